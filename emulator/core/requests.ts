/** A request that the emulator saw, with its answer. */
export interface RecordedRequest {
  vendor: string;
  method: string;
  /** Without the vendor's prefix and the query. */
  path: string;
  query: Record<string, string>;
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** Parsed JSON or form fields; the text if it is neither; `undefined` if empty. */
  body: unknown;
  /** The status that was sent: 0 until then, and for a dropped or hung connection. */
  status: number;
  /** Whether it asked for a change. False for reads, token requests and dry runs. */
  write: boolean;
  /** The text of the answer, kept only while `options.recordReplies` is on. */
  reply?: string;
}

export function parseBody(text: string, contentType = ""): unknown {
  if (text === "") return undefined;
  try {
    return JSON.parse(text);
  } catch {
    const isForm = contentType.startsWith("application/x-www-form-urlencoded");
    return isForm ? Object.fromEntries(new URLSearchParams(text)) : text;
  }
}
