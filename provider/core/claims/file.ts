// The program and the provider are two processes, and the engine does not show the provider the resources outside
// `--target`. So constructors append their claims to a file that is named after the run's two ports.
import * as fs from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, RbacError } from "../base/errors";
import { parseJson } from "../base/json";
import { type ClaimRecord, claimRecordSchema } from "./claim";

/** Names a second file for the claims. `saas-rbac plan` learns from it what a preview does not show. */
export const CLAIMS_COPY = "SAAS_RBAC_CLAIMS_COPY";

const KEEP_MS = 24 * 60 * 60_000;

/** The port of an address on this machine, such as `dns:127.0.0.1:41234`. */
export function portOf(address: string | undefined): string | undefined {
  return /(?:^|[:/])(?:127\.0\.0\.1|localhost):(\d+)$/.exec(address ?? "")?.[1];
}

function folder(): string {
  const user = process.getuid?.();
  const path = join(tmpdir(), `pulumi-saas-rbac-claims-${user ?? "user"}`);
  try {
    fs.mkdirSync(path, { recursive: true, mode: 0o700 });
    const stats = fs.lstatSync(path);
    if (!stats.isDirectory() || (user !== undefined && stats.uid !== user))
      throw new Error("it is not this user's folder");
    return path;
  } catch (error) {
    throw new RbacError(
      `pulumi-saas-rbac cannot use ${path}: ${messageOf(error)}.\nRemove it, or point TMPDIR at a writable folder.`,
    );
  }
}

/** The program's end. */
export function claimWriter(enginePort: string, monitorPort: string): (entry: ClaimRecord) => void {
  const path = folder();
  for (const file of fs.readdirSync(path).map((name) => join(path, name))) {
    const changedAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (changedAt < Date.now() - KEEP_MS) fs.rmSync(file, { force: true });
  }
  const files = [join(path, `${enginePort}-${monitorPort}`), process.env[CLAIMS_COPY] ?? []].flat();
  return (entry) => files.forEach((file) => fs.appendFileSync(file, `${JSON.stringify(entry)}\n`));
}

export function claimsIn(lines: string): ClaimRecord[] {
  return lines.split("\n").flatMap((line) => claimRecordSchema.safeParse(parseJson(line)).data ?? []);
}

/** Why a provider that was started with these arguments may hear nothing from its program. */
export function channelFault(args: string[]): string {
  return args.some(portOf)
    ? `the program left no claims in ${folder()}, so it has another TMPDIR, user or machine than the engine`
    : "the engine is not on this machine's loopback address";
}

function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1");
    const answer = (listening: boolean) => () => {
      socket.destroy();
      resolve(listening);
    };
    socket.once("connect", answer(true)).once("error", answer(false));
  });
}

/** The provider's end. Each call gives the entries written since the last. */
export function claimReader(enginePort: string): () => Promise<ClaimRecord[]> {
  let descriptor: number | undefined;
  let position = 0;

  // An earlier run may have had the same engine port, but its monitor is gone.
  async function open(): Promise<void> {
    const path = folder();
    for (const name of fs.readdirSync(path).filter((file) => file.startsWith(`${enginePort}-`))) {
      if (await isListening(Number(name.split("-")[1]))) descriptor ??= fs.openSync(join(path, name), "r");
    }
  }

  return async () => {
    if (descriptor === undefined) await open();
    if (descriptor === undefined) return [];
    const buffer = Buffer.alloc(fs.fstatSync(descriptor).size - position);
    fs.readSync(descriptor, buffer, 0, buffer.length, position);
    const wholeLines = buffer.subarray(0, buffer.lastIndexOf("\n") + 1);
    position += wholeLines.length;
    return claimsIn(wholeLines.toString());
  };
}
