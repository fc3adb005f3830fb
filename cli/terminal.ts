import { createInterface } from "node:readline/promises";
import { printable, RbacError } from "../provider/core";

const CLEAR_LINE = "\r\x1b[K";

/** A line on stderr that the next one replaces. Shown only on a terminal; call it with nothing to clear it. */
export function progress(text = ""): void {
  if (process.stderr.isTTY)
    process.stderr.write(
      CLEAR_LINE +
        printable(text)
          .replaceAll("\n", " ")
          .slice(0, (process.stderr.columns || 80) - 1),
    );
}

/** A line on stderr that stays. */
export function say(text: string): void {
  progress();
  process.stderr.write(`${printable(text)}\n`);
}

/** Counts the seconds on a terminal. Elsewhere it says what it waits for at the start, and then twice a minute. */
export async function whileShowing<T>(what: string, work: Promise<T>, announce = true): Promise<T> {
  const { isTTY } = process.stderr;
  const started = Date.now();
  const show = () => (isTTY ? progress : say)(`${what}… ${Math.round((Date.now() - started) / 1000)} s`);
  if (announce && !isTTY) say(`${what}…`);
  const timer = setInterval(show, isTTY ? 1000 : 30_000);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    progress();
  }
}

export async function confirm(question: string): Promise<boolean> {
  progress();
  if (!process.stdin.isTTY)
    throw new RbacError(`${question} This needs your confirmation, but there is no terminal. To continue, add --yes.`);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return /^y(es)?$/i.test((await terminal.question(`${question} [y/N] `).catch(() => "")).trim());
  } finally {
    terminal.close();
  }
}
