import { setMaxListeners } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { LocalWorkspace, PulumiCommand, Stack } from "@pulumi/pulumi/automation";
import type {
  DestroyOptions,
  PreviewOptions,
  RefreshOptions,
  StepEventMetadata,
  UpOptions,
} from "@pulumi/pulumi/automation";
import { grpcChannelOptions } from "@pulumi/pulumi/runtime";
import { engineEnvironment, findEngine } from "../../scripts/engine/environment.cjs";
import { inline, type Env, type Program } from "./inline-program";

export type { Env, Program };
export type Config = Record<string, string | { value: string; secret?: boolean } | undefined>;
export type TestStack = Awaited<ReturnType<typeof createStack>>;

export interface Result {
  /** The engine's stdout and stderr. */
  output: string;
  /** Such as `{ create: 2 }`. What stayed the same, the root stack and providers are left out. */
  changes: Record<string, number>;
  /** The stack's outputs as plain values, secrets included. After a preview, those of the last `up`. */
  outputs: Record<string, unknown>;
}

// By default gRPC pools connections by address, so a run that gets an earlier run's port inherits its dead one.
Object.assign(grpcChannelOptions, { "grpc.use_local_subchannel_pool": 1 });

const checkout = resolve(__dirname, "../..");
const project = "test";
const secretSignature = "1b47061264138c4ac30d75fd1eb44270";

let command: Promise<PulumiCommand> | undefined;

/** Asks the engine for its version once, not for every stack. */
function pulumiCommand() {
  const bin = dirname(findEngine());
  return (command ??= PulumiCommand.get(bin.endsWith("/bin") ? { root: dirname(bin) } : {}));
}

function linkPackages(workDir: string) {
  const packages = { "pulumi-saas-rbac": checkout, "@pulumi/pulumi": join(checkout, "node_modules/@pulumi/pulumi") };
  for (const [name, target] of Object.entries(packages)) {
    const link = join(workDir, "node_modules", name);
    if (existsSync(link)) continue;
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(target, link, "junction");
  }
}

function countChanges(events) {
  const counts = { ...events.findLast((event) => event.summaryEvent)?.summaryEvent.resourceChanges, same: 0 };
  const steps = events.flatMap((event) => event.resOutputsEvent?.metadata ?? []);
  // The root stack is reported again when its outputs are set.
  for (const { type, op, urn } of new Map<string, StepEventMetadata>(
    steps.map((step) => [`${step.op} ${step.urn}`, step]),
  ).values()) {
    // The engine's own count already leaves default providers out.
    const explicitProvider = type.startsWith("pulumi:providers:") && !/::default(_\w+)?$/.test(urn);
    if (type === "pulumi:pulumi:Stack" || explicitProvider) counts[op] -= 1;
  }
  return Object.fromEntries(Object.entries<number>(counts).filter(([, count]) => count > 0));
}

/** The `+`, `-` and `~` property lines of a diff, trimmed and with the engine's padding taken out: `+ view: true`. */
export function diffLines(output: string): string[] {
  const [diff = ""] = output.split(/^(?:Resources|Diagnostics):$/m);
  return diff
    .replace(/^ *(?:--outputs:--|Outputs:)\n(?:(?! *\S* *\S+: \([a-z-]+\)).*\n)*/gm, "")
    .split("\n")
    .map((line) => line.trim().replace(/ +: /, ": "))
    .filter((line) => /^[-+~] /.test(line) && !/^. +pulumi[\w-]*:\S+: \([a-z-]+\)/.test(line));
}

/**
 * A stack on the real engine, with a backend of its own. The provider runs from dist/, so build first.
 * A `workDir` that is given keeps its own packages and is not removed.
 */
export async function createStack(options: { env?: Env; config?: Config; name?: string; workDir?: string } = {}) {
  const { name = "dev" } = options;
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "saas-rbac-stack-")));
  const workDir = options.workDir ?? join(folder, "project");
  linkPackages(workDir);

  const workspace = await LocalWorkspace.create({
    workDir,
    envVars: {
      ...engineEnvironment(folder),
      ...options.env,
    },
    pulumiCommand: await pulumiCommand(),
    projectSettings: existsSync(join(workDir, "Pulumi.yaml")) ? undefined : { name: project, runtime: "nodejs" },
  });
  const env: Env = workspace.envVars;
  const raw = await Stack.create(name, workspace);
  const projectName = (await workspace.projectSettings()).name;

  /** Reading the backend's file spares a start of the engine. */
  function storedResources() {
    const file = join(fileURLToPath(env.PULUMI_BACKEND_URL!), ".pulumi/stacks", projectName, `${name}.json`);
    return JSON.parse(readFileSync(file, "utf8")).checkpoint.latest?.resources ?? [];
  }

  async function readOutputs() {
    const stored = storedResources().find(({ type }) => type === "pulumi:pulumi:Stack")?.outputs ?? {};
    if (!JSON.stringify(stored).includes(secretSignature)) return stored;
    return Object.fromEntries(Object.entries(await raw.outputs()).map(([key, { value }]) => [key, value]));
  }

  let lastProgram: Program = () => {};
  const disposal = new AbortController();
  // The SDK adds a listener for each operation, and removes none.
  setMaxListeners(0, disposal.signal);
  const underWay: Promise<unknown>[] = [];

  /** A test that times out leaves its engine running, and with it the servers that keep Jest's worker alive. */
  async function stopEngines() {
    disposal.abort(new Error("The stack has been disposed of."));
    // At the first interrupt the engine still waits for the provider. At the second it does not.
    const again = setInterval(() => disposal.signal.dispatchEvent(new Event("abort")), 500);
    await Promise.allSettled(underWay);
    clearInterval(again);
  }

  async function operate(verb, program: Program, opts): Promise<Result> {
    disposal.signal.throwIfAborted();
    // After an operation the Automation API starts the engine up to three more times, for history and outputs.
    const lean = Object.assign(Object.create(raw), {
      workspace: Object.assign(Object.create(workspace), { program: inline(program, env) }),
      info: async () => undefined,
      outputs: async () => ({}),
    });
    const events = [];
    const printed = { onOutput: "", onError: "" };
    const collect = (stream) => (text) => {
      printed[stream] += text;
      opts[stream]?.(text);
    };
    const output = () => printed.onOutput + printed.onError;
    try {
      const operation = lean[verb]({
        ...opts,
        signal: disposal.signal,
        color: "never",
        onOutput: collect("onOutput"),
        onError: collect("onError"),
        onEvent(event) {
          events.push(event);
          opts.onEvent?.(event);
        },
      });
      underWay.push(operation);
      await operation;
    } catch (error) {
      throw new Error(output() || error.message, { cause: error });
    }
    return { output: output(), changes: countChanges(events), outputs: await readOutputs() };
  }

  const stack = {
    raw,
    workDir,
    /** Every variable that the engine is given, for running another command against this stack. */
    env,
    up: (program: Program, opts: UpOptions = {}) => operate("up", (lastProgram = program), opts),
    preview: (program: Program, opts: PreviewOptions = {}) => operate("preview", program, { ...opts, diff: true }),
    /** With `runProgram`, this and `destroy` run the program of the last `up`. */
    refresh: (opts: RefreshOptions = {}) => operate("refresh", lastProgram, opts),
    destroy: (opts: DestroyOptions = {}) => operate("destroy", lastProgram, opts),

    /** The exported deployment, `{ resources, ... }`, with its secrets decrypted. */
    async state() {
      return { resources: [], ...(await raw.exportStack()).deployment };
    },

    async urn(resourceName: string): Promise<string> {
      const urns = storedResources().flatMap(({ urn }) => (urn.endsWith(`::${resourceName}`) ? [urn] : []));
      if (urns.length !== 1) throw new Error(`The stack has ${urns.length} resources named "${resourceName}".`);
      return urns[0];
    },

    /** Adds to the variables; `undefined` unsets one. */
    setEnv(changes: Env) {
      Object.assign(env, changes);
    },

    /** Adds to the config; `undefined` removes a key. */
    async setConfig(changes: Config) {
      const entries = Object.entries(changes);
      const removed = entries.flatMap(([key, value]) => (value === undefined ? [key] : []));
      const set = entries.flatMap(([key, value]) =>
        value === undefined ? [] : [[key, typeof value === "string" ? { value } : value]],
      );
      if (removed.length > 0) await raw.removeAllConfig(removed);
      if (set.length > 0) await raw.setAllConfig(Object.fromEntries(set));
    },

    /** Ends what is running and removes the stack's files. What it made at a vendor stays. */
    async dispose() {
      await stopEngines();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await stack.setConfig(options.config ?? {});
  return stack;
}
