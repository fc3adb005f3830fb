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
    .description("run the vendors' APIs on loopback and print the environment variables that point at them")
    .option("--port <number>", "port on 127.0.0.1 (default: any free one)", wholeNumber)
    .option("--latency <ms>", "delay added to every request", wholeNumber)
    .option("--read-lag <ms>", "how long a write stays invisible to reads", wholeNumber)
    .option("--shuffle", "return lists in a different order each time")
    .option("--switch <vendor.name=value>", "such as mparticle.version=enforced; may be repeated", addSwitch)
    .option("--list-switches", "print every switch with its values, the default first")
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
  const stranger = Object.keys(switches).find((vendor) => !Object.hasOwn(vendors, vendor));
  if (stranger) throw new Error(`There is no vendor "${stranger}". Use one of: ${Object.keys(vendors).join(", ")}.`);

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
