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
 * A folder, a stack or a message may be called `update` too. `exact` is false where the arguments were split at
 * spaces, so that a word's place proves nothing.
 */
export function commandIn(args: string[], exact: boolean): Command | undefined {
  const [only, ...others] = new Set(args.flatMap((word) => COMMANDS.get(word) ?? []));
  const command = others.length === 0 ? only : exact ? COMMANDS.get(firstPositional(args) ?? "") : undefined;
  return command === "up" && args.some((word) => /^(-t|--(target|exclude))/.test(word)) ? "targeted up" : command;
}

function processInfo(pid: number): { parent: number; words: string[]; exact: boolean } {
  if (existsSync(`/proc/${pid}/status`)) {
    const parent = /^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    return { parent: Number(parent), words: readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0"), exact: true };
  }
  const line = execFileSync("ps", ["-o", "ppid=,args=", "-p", String(pid)], { encoding: "utf8", stdio: "pipe" });
  const [parent, ...words] = line.trim().split(/\s+/);
  return { parent: Number(parent), words, exact: false };
}

/**
 * The Pulumi command that started this provider, where the system tells. To a provider, `destroy --run-program`
 * looks the same as an `up` that targets only deletions, yet claims count in one and not in the other.
 */
export function engineCommand(): Command | undefined {
  try {
    // A shell script may stand between the engine and us.
    for (let pid = process.ppid, depth = 0; depth < 3; depth++) {
      const { parent, words, exact } = processInfo(pid);
      if (basename(words[0] ?? "") === "pulumi") return commandIn(words.slice(1), exact);
      pid = parent;
    }
  } catch {
    // Windows has neither /proc nor ps.
  }
  return undefined;
}
