import { type Emulator, type EmulatorOptions, startEmulator } from "../../emulator";

const running: Emulator[] = [];
afterEach(() => Promise.all(running.splice(0).map((emulator) => emulator.close())));

/** An emulator that is closed after the test. */
export async function start(options: EmulatorOptions = {}) {
  const emulator = await startEmulator(options);
  running.push(emulator);
  return emulator;
}

/** Plain fetch under one base URL. A string body is sent as it is; a header set to `undefined` is left out. */
export function caller(base: string, usual = {}) {
  const send =
    (method: string) =>
    async (path: string, body?, extra = {}) => {
      const given = Object.entries<string>({ "content-type": "application/json", ...usual, ...extra });
      const response = await fetch(base + path, {
        method,
        headers: given.filter(([, value]) => value !== undefined),
        body: typeof body === "string" ? body : JSON.stringify(body),
      });
      const text = await response.text();
      return {
        status: response.status,
        headers: response.headers,
        text,
        get body() {
          return JSON.parse(text);
        },
      };
    };
  return { get: send("GET"), post: send("POST"), put: send("PUT"), patch: send("PATCH"), delete: send("DELETE") };
}

export const times = <Item>(count: number, make: (at: number) => Item) =>
  Array.from({ length: count }, (_, at) => make(at));

/** Moves the emulator's clock, and nothing else's timers. */
export function passTime(ms: number) {
  const then = Date.now() + ms;
  jest.spyOn(Date, "now").mockReturnValue(then);
}
afterEach(() => jest.restoreAllMocks());
