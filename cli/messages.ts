import { printable } from "../provider/core";

export function oneLine(text: string): string {
  return printable(text).replace(/[\n\u2028\u2029]/g, " ");
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}
