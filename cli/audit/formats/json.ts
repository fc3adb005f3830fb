import type { Report } from "../report";

/** JSON escapes only the first 32 control codes. The others can steer a terminal too. */
export function json(report: Report): string {
  const escape = (code: string) => `\\u${code.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(report, null, 2).replace(/[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, escape)}\n`;
}
