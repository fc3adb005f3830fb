import { spawn } from "node:child_process";

/** Names a piece of work, and shows that it is still going while it is silent. */
export async function step(title, work) {
  console.error(`> ${title}`);
  const started = Date.now();
  const ticker = setInterval(() => console.error(`  ${Math.round((Date.now() - started) / 1000)} s: ${title}`), 15_000);
  try {
    return await work();
  } finally {
    clearInterval(ticker);
  }
}

/** Runs a program on this terminal, and rejects unless it succeeds. */
export function run(program, args, options) {
  return new Promise((resolve, reject) => {
    spawn(program, args, { stdio: "inherit", ...options })
      .on("error", reject)
      .on("close", (code, signal) => {
        if (code === 0) resolve();
        else reject(new Error(`\`${[program, ...args].join(" ")}\` failed (${signal ?? `exit code ${code}`}).`));
      });
  });
}
