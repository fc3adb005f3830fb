import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";

/** An up is `lenient` under `--continue-on-error`. That matters only if it is targeted too. */
export type Command = "up" | "targeted up" | "lenient targeted up" | "destroy";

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
 * A folder, a stack or a message may be called `update` too. `exact` is false where the arguments were split at
 * spaces, so that a word's place proves nothing.
 */
export function commandIn(args: string[], exact: boolean, env: NodeJS.ProcessEnv = {}): Command | undefined {
  const [only, ...others] = new Set(args.flatMap((word) => COMMANDS.get(word) ?? []));
  const command = others.length === 0 ? only : exact ? COMMANDS.get(firstPositional(args) ?? "") : undefined;
  if (command !== "up") return command;
  // Any flag can be a variable too, such as PULUMI_OPTION_TARGET.
  const variables = Object.entries(env).flatMap(([name, value]) => {
    const flag = /^PULUMI_(?:OPTION_(\w+)|(CONTINUE_ON_ERROR))$/.exec(name)?.slice(1).join("");
    return flag && value ? `--${flag.replaceAll("_", "-")}=${value}`.toLowerCase() : [];
  });
  const flags = [...variables, ...args];
  if (!flags.some((word) => /^(-t|--(target|exclude)(=|$))/.test(word))) return command;
  const lenience = flags.findLast((word) => word.startsWith("--continue-on-error"));
  return lenience && !/=(false|0)$/.test(lenience) ? "lenient targeted up" : "targeted up";
}

interface ProcessInfo {
  parent: number;
  words: string[];
  exact: boolean;
  /** How long it has run, rounded up. */
  ageMs: number;
}

/** Linux counts a process's start in hundredths of a second since the machine's. */
function fromProc(pid: number): ProcessInfo {
  const read = (path: string) => readFileSync(`/proc/${path}`, "utf8");
  const stat = read(`${pid}/stat`);
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const ageMs = parseFloat(read("uptime")) * 1000 - Number(fields[19]) * 10 + 10;
  return { parent: Number(fields[1]), words: read(`${pid}/cmdline`).split("\0"), exact: true, ageMs };
}

/** From a line of `ps -o ppid=,etime=,args=`, where the age is `[[days-]hours:]minutes:seconds`. */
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

function engineProcess(): ProcessInfo | undefined {
  try {
    // A shell script may stand between the engine and us.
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
  const engine = engineProcess();
  return engine && commandIn(engine.words.slice(1), engine.exact, process.env);
}

/** When the engine was started, or a moment earlier, where the system reports it. */
export function engineStart(): number | undefined {
  const [now, ownAgeMs] = [performance.timeOrigin + performance.now(), process.uptime() * 1000];
  const ageMs = engineProcess()?.ageMs ?? NaN;
  // Some containers report their own uptime, which makes the engine seem younger than its child.
  return ageMs >= ownAgeMs ? now - ageMs : undefined;
}
