/** Behaviour that all vendors share. */
export interface SharedOptions {
  /** Added to every request, half before it is carried out and half after. Default 0. */
  latencyMs: number;
  /** Return lists in a different order each time, wherever the vendor promises no order. Default false. */
  shuffle: boolean;
  /** Reads show the state as it was before the API writes of the last so many milliseconds. Default 0. */
  readLagMs: number;
  /** Keep the text of each answer in `requests`. Default false. */
  recordReplies: boolean;
}

export type SwitchValue = string | number | boolean;

/** The values that each switch can take, the default first. A numeric switch takes any number from 0 up. */
export type Switches<Options> = { readonly [Name in keyof Options]: readonly [Options[Name], ...Options[Name][]] };

/** What `startEmulator` takes for one vendor. */
export type VendorStart<Options, Credentials> = Partial<Options> & { credentials?: Partial<Credentials> };

export const sharedSwitches: Switches<SharedOptions> = {
  latencyMs: [0],
  shuffle: [false, true],
  readLagMs: [0],
  recordReplies: [false, true],
};

/** Fills in the defaults. A misspelt switch is refused, or a test would pass under the wrong reading. */
export function chooseOptions<Options>(owner: string, switches: Switches<Options>, given: object): Options {
  const table = new Map(Object.entries(switches as Record<string, readonly SwitchValue[]>));
  const chosen: Record<string, unknown> = Object.fromEntries([...table].map(([name, values]) => [name, values[0]]));
  for (const [name, value] of Object.entries(given) as [string, SwitchValue | undefined][]) {
    if (value === undefined) continue;
    const values = table.get(name);
    if (!values) throw new Error(`${owner} has no switch "${name}". It has: ${[...table.keys()].join(", ")}.`);
    const numeric = typeof values[0] === "number";
    if (numeric ? !(typeof value === "number" && value >= 0) : !values.includes(value)) {
      const wanted = numeric ? "a number from 0 up" : `one of: ${values.join(", ")}`;
      throw new Error(`${owner} switch "${name}" is "${String(value)}", but must be ${wanted}.`);
    }
    chosen[name] = value;
  }
  return chosen as Options;
}
