import { constants, isUtf8 } from "node:buffer";
import { open } from "node:fs/promises";
import { codeOf, messageOf, RbacError } from "../provider/core";

const MEGABYTE = 1024 * 1024;
const LONGEST_STRING_MEGABYTES = Math.floor(constants.MAX_STRING_LENGTH / MEGABYTE);

export interface TextFileOptions {
  /** Default: 100. Never more than Node can hold in a string, about 500. */
  maxMegabytes?: number;
  /** What the file should be saved as, for messages. Default: CSV. */
  format?: string;
  /** Refuses a legacy code page, where otherwise it is taken to be Windows-1252. */
  unicodeOnly?: boolean;
}

/** How a message starts: `The staff file staff.csv`. */
export function fileLabel(file: string, what: string): string {
  return `The ${what} ${file === "-" ? "on stdin" : file}`;
}

/** Reads a file that a user saved, or stdin for `-`. `what` names it in messages, such as "staff file". */
export async function readTextFile(file: string, what: string, options: TextFileOptions = {}): Promise<string> {
  const maxMegabytes = Math.min(options.maxMegabytes ?? 100, LONGEST_STRING_MEGABYTES);
  const format = options.format ?? "CSV";
  const refusal = (fault: string) => new RbacError(`${fileLabel(file, what)} ${fault}`);

  if (file === "-" && process.stdin.isTTY) throw refusal("is missing: nothing is piped in. Pipe it, or give its path.");
  const bytes = await readBytes(file, maxMegabytes * MEGABYTE).catch((error: unknown) => {
    throw refusal(readFault(error));
  });
  if (!bytes) throw refusal(`is larger than ${maxMegabytes} MB. Check that it is the right file, or export less.`);

  const foreign = foreignFormat(bytes, format);
  if (foreign) throw refusal(foreign);
  const utf16 = utf16Order(bytes);
  if (utf16 && bytes.length % 2 === 1) throw refusal(`is cut short or is not text. Save it again as ${format}.`);
  const text = decode(bytes, utf16).replace(/^\ufeff+/, "");
  if (isBinary(text)) throw refusal(`is not text, or mixes encodings. Save it as ${format}, in UTF-8.`);
  if (options.unicodeOnly && !utf16 && !isUtf8(bytes)) {
    const line =
      bytes
        .toString("latin1")
        .split("\n")
        .findIndex((one) => !isUtf8(Buffer.from(one, "latin1"))) + 1;
    throw refusal(`has a character on line ${line} that is not UTF-8, so names would be misread. Save it in UTF-8.`);
  }
  // PowerShell's >> leaves these when it adds UTF-16 to a file in another encoding.
  if (text.includes("\0")) {
    const line = text.slice(0, text.indexOf("\0")).split("\n").length;
    throw refusal(`has a NUL character on line ${line}, so it is damaged or mixes encodings. Save it again in UTF-8.`);
  }
  if (!/\S/.test(text)) throw refusal("is empty. Check the export or the command that made it.");
  return text;
}

/** `undefined` if there are more than `limit`. */
async function readBytes(file: string, limit: number): Promise<Buffer | undefined> {
  if (file === "-") return collect(process.stdin, limit);
  const handle = await open(file);
  try {
    if ((await handle.stat()).size > limit) return undefined;
    // A pipe has no size, so the bytes are counted as well.
    return await collect(handle.createReadStream({ highWaterMark: MEGABYTE, autoClose: false }), limit);
  } finally {
    await handle.close();
  }
}

async function collect(stream: AsyncIterable<Buffer>, limit: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limit) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function readFault(error: unknown): string {
  switch (codeOf(error)) {
    case "ENOENT":
    case "ENOTDIR":
      return "does not exist. Check the path.";
    case "EISDIR":
      return "is a folder. Give a file in it.";
    case "EACCES":
    case "EPERM":
      return "cannot be read: permission denied. Let this user read it, or give a copy.";
    case "EBUSY":
      return "is locked by another program. Close it there.";
    default:
      return `cannot be read: ${messageOf(error)}.`;
  }
}

function foreignFormat(bytes: Buffer, format: string): string | undefined {
  const head = bytes.toString("latin1", 0, 4096);
  const starts = (...marks: string[]) => marks.some((mark) => head.startsWith(mark));
  if (starts("PK\x03\x04", "PK\x05\x06")) {
    return /\[Content_Types\]\.xml|_rels\/|xl\/|docProps\/|opendocument\.spreadsheet/.test(head)
      ? `is a workbook or another office document (.xlsx, .ods). Save it as ${format}.`
      : `is a workbook or a zip archive. Save a workbook as ${format}; unpack an archive.`;
  }
  if (starts("\xd0\xcf\x11\xe0")) return `is a workbook (.xls, or one with a password). Save it as ${format}.`;
  if (starts("%PDF-")) return `is a PDF. Export it as ${format} instead.`;
  if (starts("{\\rtf")) return `is rich text (.rtf). Save it as plain text.`;
  if (starts("\x1f\x8b")) return "is compressed with gzip. Unpack it first.";
  if (starts("\xff\xfe\0\0", "\0\0\xfe\xff")) return "is in UTF-32. Save it in UTF-8.";
  return undefined;
}

type ByteOrder = "LE" | "BE";

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Order(bytes: Buffer): ByteOrder | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "LE";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "BE";
  const head = bytes.subarray(0, 4096);
  const zerosAt = (parity: number) => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= Math.max(head.length / 10, 4 * Math.min(even, odd))) return undefined;
  return odd > even ? "LE" : "BE";
}

function decode(bytes: Buffer, utf16: ByteOrder | undefined): string {
  if (utf16) return (utf16 === "BE" ? bytes.swap16() : bytes).toString("utf16le");
  const marked = bytes.toString("hex", 0, 3) === "efbbbf";
  if (marked || isUtf8(bytes)) return bytes.toString("utf8");
  // Unless it is streaming, the decoder of some Node versions reads this as Latin-1, and loses €, ’ and Š.
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

/** Exports do hold the odd control code, but not one in twenty. */
function isBinary(text: string): boolean {
  const head = text.slice(0, 4096);
  const controls = head.match(/(?![\t-\r])\p{Cc}/gu)?.length ?? 0;
  return controls > Math.max(2, head.length / 20);
}
