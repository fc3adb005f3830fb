import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";

export type Command = "up" | "targeted up" | "destroy";

const COMMANDS = new Map<string, Command>([
  ["up", "up"],
  ["update", "up"],
  ["watch", "up"],
  ["destroy", "destroy"],
  ["down", "destroy"],
  ["dn", "destroy"],
]);

/** The flags without a value that may come before the command. Pulumi takes the word after any other as its value. */
const SWITCHES =
  /^(-[eQ]|--(emoji|fully-qualify-stack-names|disable-integrity-checking|logflow|logtostderr|non-interactive))$/;

function firstPositional(args: string[]): string | undefined {
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? "";
    if (!word.startsWith("-")) return word;
    if (/^(-.|--[^=]+)$/.test(word) && !SWITCHES.test(word)) at++;
  }
  return undefined;
}

/**
 * Finds the Pulumi command in a command line. A folder, a stack or a message may be called `update` too. `exact` is
 * false if the arguments were split at spaces, because a word's position then proves nothing.
 */
export function commandIn(args: string[], exact: boolean, env: NodeJS.ProcessEnv = {}): Command | undefined {
  const [only, ...others] = new Set(args.flatMap((word) => COMMANDS.get(word) ?? []));
  const command = others.length === 0 ? only : exact ? COMMANDS.get(firstPositional(args) ?? "") : undefined;
  const isTargeted = valuesOf(/^(-t|--target|--target-replace|--exclude)$/, args, env).length > 0;
  return command === "up" && isTargeted ? "targeted up" : command;
}

/** Returns the values of these flags. Any flag can also be set with a variable, such as `PULUMI_OPTION_TARGET`. */
function valuesOf(flag: RegExp, args: string[], env: NodeJS.ProcessEnv, isSwitch = false): string[] {
  const variables = Object.entries(env).flatMap(([name, value]) => {
    const words = /^PULUMI_(?:OPTION_(\w+)|(CONTINUE_ON_ERROR))$/.exec(name)?.slice(1).join("");
    return words && value ? `--${words.replaceAll("_", "-").toLowerCase()}=${value}` : [];
  });
  return [...variables, ...args].flatMap((word, at, all) => {
    const [, name = word, value] = /^(--[^=]+|-[^-])=?(.+)?$/s.exec(word) ?? [];
    return flag.test(name) ? (value ?? (isSwitch ? "true" : (all[at + 1] ?? ""))) : [];
  });
}

/** Whether a URN, which may have wildcards, can be that of a resource with this name. */
function mayName(urn: string, name: string): boolean {
  const last = urn.split("::").at(-1) ?? "";
  const pattern = last.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*");
  // Such a name may have been split, here or by `ps`.
  return /::| /.test(name) || last.includes("**") || new RegExp(`^${pattern}$`).test(name);
}

/** Whether an `up` may have meant to apply the resource with this name, and skipped it after a failure. */
export function maySkip(name: string, args: string[], env: NodeJS.ProcessEnv): boolean {
  const isOn = (flag: RegExp) => !/^(false|0)$/.test(valuesOf(flag, args, env, true).at(-1) ?? "false");
  // Otherwise a failure cancels every deletion.
  if (!isOn(/^--continue-on-error$/)) return false;
  const targets = valuesOf(/^(-t|--target|--target-replace)$/, args, env);
  if (targets.length === 0) return !valuesOf(/^--exclude$/, args, env).some((urn) => urn.endsWith(`::${name}`));
  return (
    isOn(/^--target-dependents$/) ||
    targets.flatMap((list) => [list, ...list.split(",")]).some((urn) => mayName(urn, name))
  );
}

interface ProcessInfo {
  parent: number;
  words: string[];
  exact: boolean;
  /** How long the process has run, rounded up. */
  ageMs: number;
}

/** Linux gives a process's start time in hundredths of a second since the machine started. */
function fromProc(pid: number): ProcessInfo {
  const read = (path: string) => readFileSync(`/proc/${path}`, "utf8");
  const stat = read(`${pid}/stat`);
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const ageMs = parseFloat(read("uptime")) * 1000 - Number(fields[19]) * 10 + 10;
  return { parent: Number(fields[1]), words: read(`${pid}/cmdline`).split("\0"), exact: true, ageMs };
}

/** Parses a line of `ps -o ppid=,etime=,args=`, where the age is `[[days-]hours:]minutes:seconds`. */
export function parsePsLine(line: string): ProcessInfo {
  const [parent, age = "", ...words] = line.trim().split(/\s+/);
  const [seconds = 0, minutes = 0, hours = 0, days = 0] = age.split(/[-:]/).map(Number).reverse();
  const ageMs = (((days * 24 + hours) * 60 + minutes) * 60 + seconds + 1) * 1000;
  return { parent: Number(parent), words, exact: false, ageMs };
}

function processInfo(pid: number): ProcessInfo {
  if (existsSync(`/proc/${pid}/stat`)) return fromProc(pid);
  const args = ["-o", "ppid=,etime=,args=", "-p", String(pid)];
  return parsePsLine(execFileSync("ps", args, { encoding: "utf8", stdio: "pipe" }));
}

let found: { engine?: ProcessInfo; at: number } | undefined;

/** The engine's process is looked up only once, because that may start `ps`. */
function engineProcess() {
  return (found ??= { at: performance.timeOrigin + performance.now(), engine: findEngine() });
}

function findEngine(): ProcessInfo | undefined {
  try {
    // There may be a shell script between the engine and this process.
    for (let pid = process.ppid, depth = 0; depth < 3; depth++) {
      const info = processInfo(pid);
      if (basename(info.words[0] ?? "") === "pulumi") return info;
      pid = info.parent;
    }
  } catch {
    // Windows has neither /proc nor ps.
  }
  return undefined;
}

/**
 * The Pulumi command that started this provider, where the system reports it. To a provider, `destroy --run-program`
 * looks the same as an `up` that targets only deletions, yet claims count in one and not in the other.
 */
export function engineCommand(): Command | undefined {
  const { engine } = engineProcess();
  return engine && commandIn(engine.words.slice(1), engine.exact, process.env);
}

export function engineMaySkip(name: string): boolean {
  return maySkip(name, engineProcess().engine?.words.slice(1) ?? [], process.env);
}

/** When the engine was started, or a moment earlier, where the system reports it. */
export function engineStart(): number | undefined {
  const { engine, at } = engineProcess();
  const start = at - (engine?.ageMs ?? NaN);
  // Some containers report their own uptime, which makes the engine seem younger than its child.
  return start <= performance.timeOrigin ? start : undefined;
}
