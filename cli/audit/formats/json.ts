import { differenceJson } from "../../access/difference";
import { jsonText } from "../../messages";
import type { Report } from "../report";

export function json({ changes, ...report }: Report): string {
  return jsonText({ ...report, labels: undefined, changes: changes && { ...changes, ...differenceJson(changes) } });
}
