import { Command, InvalidArgumentError } from "commander";

type VendorSwitches = Record<string, Record<string, string | number | boolean>>;

interface Flags {
  port?: number;
  latency?: number;
  readLag?: number;
  shuffle?: boolean;
  switch?: VendorSwitches;
  listSwitches?: boolean;
}

export function emulatorCommand(): Command {
  return new Command("emulator")
    .description("run a local imitation of the vendors' APIs, and print the environment variables to use it")
    .option("--port <number>", "listen on this port of 127.0.0.1 (default: any free port)", wholeNumber)
    .option("--latency <ms>", "delay every request by this many milliseconds", wholeNumber)
    .option("--read-lag <ms>", "hide each write from reads for this many milliseconds", wholeNumber)
    .option("--shuffle", "return lists in a different order each time")
    .option(
      "--switch <vendor.name=value>",
      "choose how a vendor behaves, such as mparticle.version=enforced; may be repeated",
      addSwitch,
    )
    .option("--list-switches", "list every switch and its values, with the default first")
    .action((flags: Flags) => (flags.listSwitches ? listSwitches() : serve(flags)));
}

async function listSwitches(): Promise<void> {
  const { vendors } = await import("../emulator/vendors.js");
  for (const [vendor, { switches }] of Object.entries(vendors)) {
    for (const [name, values] of Object.entries<readonly unknown[]>(switches)) {
      process.stdout.write(`${vendor}.${name}=${values.join("|")}\n`);
    }
  }
}

async function serve({ port, latency, readLag, shuffle, switch: switches = {} }: Flags): Promise<void> {
  const { startEmulator } = await import("../emulator/index.js");
  const { vendors } = await import("../emulator/vendors.js");
  const unknownVendor = Object.keys(switches).find((vendor) => !Object.hasOwn(vendors, vendor));
  if (unknownVendor)
    throw new Error(`There is no vendor "${unknownVendor}". Use one of: ${Object.keys(vendors).join(", ")}.`);

  const emulator = await startEmulator({ port, latencyMs: latency, readLagMs: readLag, shuffle, ...switches }).catch(
    (error: NodeJS.ErrnoException) => {
      if (error.code !== "EADDRINUSE") throw error;
      throw new Error(`Port ${port} is in use. Choose another with --port, or leave it out for a free one.`);
    },
  );
  // Nobody can read the log of a separate process, so it would only grow.
  setInterval(() => (emulator.requests = []), 10_000).unref();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void emulator.close());

  const lines = Object.entries(emulator.env).map(([name, value]) => `export ${name}=${value}\n`);
  process.stdout.write(lines.join(""));
  process.stderr.write(`The emulator is at ${emulator.url}, with its state in memory. Stop it with Ctrl+C.\n`);
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

function addSwitch(text: string, switches: VendorSwitches = {}): VendorSwitches {
  const [, vendor, name, value] = /^(\w+)\.(\w+)=(.+)$/.exec(text) ?? [];
  if (!vendor || !name || !value) throw new InvalidArgumentError("Write it like mparticle.version=enforced.");
  const typed = /^(true|false)$/.test(value) ? value === "true" : /^\d+$/.test(value) ? Number(value) : value;
  return { ...switches, [vendor]: { ...switches[vendor], [name]: typed } };
}
