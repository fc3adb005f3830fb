import { STATUS_CODES } from "node:http";
import { codeOf, messageOf } from "../base/errors";
import { parseJson } from "../base/json";
import { printable } from "../base/messages";

const MESSAGE_KEYS = ["errors", "message", "error_description", "detail", "errorMessage", "error", "title", "text"];

function messagesIn(body: unknown): string[] {
  if (typeof body === "string") return body ? [body] : [];
  if (Array.isArray(body)) return body.flatMap(messagesIn);
  if (typeof body !== "object" || body === null) return [];
  const fields = new Map(Object.entries(body));
  return MESSAGE_KEYS.map((key) => messagesIn(fields.get(key))).find((found) => found.length > 0) ?? [];
}

function pageTitle(html: string): string {
  return /<(?:title|h1)[^>]*>([^<]+)/i.exec(html)?.[1] ?? "an HTML page";
}

/** The vendor's own words in an error reply, as one short line. */
export function reasonOf({ status, text }: { status: number; text: string }, hide: (text: string) => string): string {
  const words = /^\s*</.test(text) ? pageTitle(text) : messagesIn(parseJson(text)).join("; ") || text;
  // A body that we do not understand may contain other people's keys.
  const masked = hide(words)
    .replace(/("\w*(?:key|token|secret|password)\w*"\s*:\s*")[^"]*/gi, "$1[hidden]")
    .replace(/[A-Za-z\d]{64,}/g, "[hidden]");
  const line = printable(masked).replace(/\s+/g, " ").trim().replace(/\.$/, "");
  return (line.length > 400 ? `${line.slice(0, 400)}…` : line) || (STATUS_CODES[status] ?? "no reason given");
}

/** What went wrong when there was no whole reply. */
export function networkReason(error: unknown, url: URL, timeoutMs: number): string {
  switch (codeOf(error)) {
    case "ETIMEDOUT":
      return `${url.host} did not answer within ${timeoutMs / 1000} s`;
    case "ECONNRESET":
    case "EPIPE":
      return `the connection to ${url.host} was dropped`;
    case "ECONNREFUSED":
      return `the connection to ${url.host} was refused`;
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `the host ${url.hostname} was not found`;
    default:
      return `${messageOf(error)} (${url.host})`;
  }
}
