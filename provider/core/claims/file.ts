// The program and the provider are two processes, and the engine does not show the provider the resources outside
// `--target`. So constructors append their claims to a file that is named after the run's two ports. Ports are reused,
// and several processes of one run may write, so each line also says who wrote it and when.
import * as fs from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { codeOf, messageOf, RbacError } from "../base/errors";
import { parseJson } from "../base/json";
import { memoize } from "../base/memoize";
import { type ClaimRecord, claimRecordSchema } from "./claim";
import { engineStart } from "./command";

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

/** Returns the function with which the program writes its claims. */
export function claimWriter(enginePort: string, monitorPort: string): (entry: ClaimRecord) => void {
  const path = folder();
  for (const file of fs.readdirSync(path).map((name) => join(path, name))) {
    const changedAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (changedAt < Date.now() - KEEP_MS) fs.rmSync(file, { force: true });
  }
  const files = [join(path, `${enginePort}-${monitorPort}`), process.env[CLAIMS_COPY] ?? []].flat();
  return (entry) => {
    const line = JSON.stringify({ ...entry, pid: process.pid, writtenAt: Date.now() });
    for (const file of files) fs.appendFileSync(file, `${line}\n`);
  };
}

/** These fields are optional, because a program may also use a copy of an older release, which does not write them. */
const originSchema = z.object({ pid: z.number().optional(), writtenAt: z.number().optional() });
type Origin = z.infer<typeof originSchema>;

export function claimsIn(lines: string, counts: (origin: Origin) => boolean = () => true): ClaimRecord[] {
  return lines.split("\n").flatMap((line) => {
    const json = parseJson(line);
    const entry = claimRecordSchema.safeParse(json).data;
    return entry && counts(originSchema.safeParse(json).data ?? {}) ? entry : [];
  });
}

/** Explains why a provider that was started with these arguments may not receive the program's claims. */
export function missingClaimsReason(args: string[]): string {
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

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/**
 * Returns the function with which the provider reads the claims. Each call returns this run's entries that were written
 * since the last call.
 */
export function claimReader(enginePort: string, startOfRun = engineStart): () => Promise<ClaimRecord[]> {
  const startedAt = startOfRun();
  const wasRunning = memoize((pid) => isRunning(Number(pid)));
  let file: { descriptor: number; position: number } | undefined;

  function readOn(from: NonNullable<typeof file>): ClaimRecord[] {
    const { size, mtimeMs } = fs.fstatSync(from.descriptor);
    const buffer = Buffer.alloc(size - from.position);
    fs.readSync(from.descriptor, buffer, 0, buffer.length, from.position);
    const wholeLines = buffer.subarray(0, buffer.lastIndexOf("\n") + 1);
    from.position += wholeLines.length;
    // If the engine's start time is unknown, an entry counts if its writer is still running. A program keeps running
    // until its run's last deletion.
    return claimsIn(wholeLines.toString(), ({ pid, writtenAt = mtimeMs }) =>
      startedAt === undefined ? pid === undefined || wasRunning(String(pid)) : writtenAt >= startedAt,
    );
  }

  /** Looks for the file that has entries of this run. */
  async function open(): Promise<ClaimRecord[]> {
    const path = folder();
    for (const name of fs.readdirSync(path).filter((other) => other.startsWith(`${enginePort}-`))) {
      // The preview that precedes an update has the same engine, and may have had its port, but its monitor is gone.
      if (!(await isListening(Number(name.split("-")[1]))) || file) continue;
      const candidate = { descriptor: fs.openSync(join(path, name), "r"), position: 0 };
      const entries = readOn(candidate);
      if (entries.length > 0) file = candidate;
      if (file) return entries;
      fs.closeSync(candidate.descriptor);
    }
    return file ? readOn(file) : [];
  }

  return () => (file ? Promise.resolve(readOn(file)) : open());
}
