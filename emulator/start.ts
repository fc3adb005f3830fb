import type { Fault } from "./core/faults";
import { chooseOptions, type SharedOptions, sharedSwitches, type VendorStart } from "./core/options";
import type { RecordedRequest } from "./core/requests";
import { Server } from "./core/server";
import { Service } from "./core/service";
import { vendors } from "./vendors";

export type VendorName = keyof typeof vendors;

type States = { readonly [Name in VendorName]: ReturnType<(typeof vendors)[Name]["create"]> };

export type EmulatorOptions = Partial<SharedOptions> & {
  /** Default: any free port. */
  port?: number;
} & { [Name in VendorName]?: VendorStart<States[Name]["options"], States[Name]["credentials"]> };

export interface Emulator extends States {
  /** Such as `http://127.0.0.1:49152`. Each vendor is under `/<name>`. */
  readonly url: string;
  /** The environment variables that point the package here, with the credentials as they are now. */
  readonly env: Record<string, string>;
  /** May be changed while running. */
  readonly options: SharedOptions;
  /** Every request so far, in order of arrival. May be emptied. */
  requests: RecordedRequest[];
  inject(fault: Fault): void;
  clearFaults(): void;
  /** Calls the listener after each API write that was carried out. Returns a function that stops it. */
  afterWrite(listener: (request: RecordedRequest) => void): () => void;
  /** Also ends hung connections. Rejects with the first error that a hook or listener threw. */
  close(): Promise<void>;
}

/**
 * Starts the vendors' APIs on loopback, with their state in memory.
 *
 * @example
 * const emulator = await startEmulator({ mparticle: { version: "enforced" } });
 * Object.assign(process.env, emulator.env);
 */
export async function startEmulator({ port = 0, ...given }: EmulatorOptions = {}): Promise<Emulator> {
  const shared = Object.fromEntries(Object.entries(given).filter(([key]) => !(key in vendors)));
  const options = chooseOptions("The emulator", sharedSwitches, shared);
  const services = new Map(
    (Object.keys(vendors) as VendorName[]).map((name) => [
      name,
      new Service(name, vendors[name], given[name] ?? {}, options),
    ]),
  );
  const server = new Server(services, options);
  const url = await server.listen(port);

  return {
    ...(Object.fromEntries([...services].map(([name, service]) => [name, service.state])) as States),
    url,
    options,
    get env() {
      return Object.fromEntries([...services.values()].flatMap((service) => Object.entries(service.env(url))));
    },
    get requests() {
      return server.requests;
    },
    set requests(requests) {
      server.requests = requests;
    },
    inject: (fault) => server.faults.add(fault),
    clearFaults: () => server.faults.clear(),
    afterWrite(listener) {
      server.writeListeners.add(listener);
      return () => void server.writeListeners.delete(listener);
    },
    close: () => server.close(),
  };
}
