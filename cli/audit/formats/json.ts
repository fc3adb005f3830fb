import { differenceJson } from "../../access/difference";
import { jsonText } from "../../messages";
import type { Report } from "../report";

export function json({ changes, ...report }: Report): string {
  return jsonText({ ...report, changes: changes && { ...changes, ...differenceJson(changes) } });
}
