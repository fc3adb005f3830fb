import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";

export type Command = "up" | "destroy";

const COMMANDS = new Map<string, Command>([
  ["up", "up"],
  ["update", "up"],
  ["destroy", "destroy"],
  ["down", "destroy"],
  ["dn", "destroy"],
]);

function processInfo(pid: number): { parent: number; words: string[] } {
  if (existsSync(`/proc/${pid}/status`)) {
    const parent = /^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    return { parent: Number(parent), words: readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0") };
  }
  const line = execFileSync("ps", ["-o", "ppid=,args=", "-p", String(pid)], { encoding: "utf8", stdio: "pipe" });
  const [parent, ...words] = line.trim().split(/\s+/);
  return { parent: Number(parent), words };
}

/**
 * The Pulumi command that started this provider, where the system tells. To a provider, `destroy --run-program`
 * looks the same as an `up` that targets only deletions, yet claims count in one and not in the other.
 */
export function engineCommand(): Command | undefined {
  try {
    // A shell script may stand between the engine and us.
    for (let pid = process.ppid, depth = 0; depth < 3; depth++) {
      const { parent, words } = processInfo(pid);
      if (basename(words[0] ?? "") === "pulumi") return words.map((word) => COMMANDS.get(word)).find(Boolean);
      pid = parent;
    }
  } catch {
    // Windows has neither /proc nor ps.
  }
  return undefined;
}
