import { printable } from "../provider/core";

export function oneLine(text: string): string {
  return printable(text).replace(/[\n\u2028\u2029]/g, " ");
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** JSON escapes only the first 32 control codes. The others can steer a terminal too. */
export function jsonText(value: object): string {
  const escape = (code: string) => `\\u${code.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, null, 2).replace(/[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, escape)}\n`;
}
