import { z } from "zod";
import { RbacError } from "../core/errors";
import { quote } from "../core/wording";
import { type Adobe, rolePath, type WireSubject } from "./client";

/** Adobe's word for each kind of subject, by ours. */
const KINDS = new Map([
  ["user", "user"],
  ["api-integration", "api-integration"],
  ["group", "ims-group"],
]);

/** Adobe states no limit for one request. */
const BATCH = 250;

/** IMS ids have an @ too, but end in no domain, or start with 24 letters and digits. */
function isEmail(id: string): boolean {
  return /@.+\.[a-z]{2,}$/i.test(id) && !/^[A-Z\d]{24}@|^[a-f\d]{24}@|@techacct\.adobe\.com$/.test(id);
}

export const subjectSchema = z.string().superRefine((subject, context) => {
  const [, kind = "", id = ""] = /^([^:]+):(\S+)$/.exec(subject) ?? [];
  const address = id || subject;
  const fault = isEmail(address)
    ? `is an email, and Adobe knows users only by their IMS id. Use the subject from adobe.getUser({ email: ${quote(address)} })`
    : !KINDS.has(kind) &&
      `cannot be ${quote(subject)}. Write "user:<IMS id>", "api-integration:<technical account id>" or "group:<id>"`;
  if (fault) context.addIssue({ code: "custom", message: fault });
});

export function subjectOf({ subjectType, subjectId }: WireSubject): string {
  return `${[...KINDS].find(([, theirs]) => theirs === subjectType)?.[0] ?? subjectType}:${subjectId}`;
}

export function isKnownKind(subject: string): boolean {
  return KINDS.has(subject.slice(0, subject.indexOf(":")));
}

export function ownSubject({ settings: { technicalAccountId } }: Adobe): string | undefined {
  return technicalAccountId && `api-integration:${technicalAccountId}`;
}

/** Never `replace`, which might drop every other member. */
export async function patchSubjects(
  api: Adobe,
  roleId: string,
  op: "add" | "remove",
  subjects: string[],
): Promise<void> {
  const operations = subjects.map((subject) => {
    const colon = subject.indexOf(":");
    return { op, path: `/${KINDS.get(subject.slice(0, colon))}`, value: subject.slice(colon + 1) };
  });
  for (let from = 0; from < operations.length; from += BATCH) {
    const json = operations.slice(from, from + BATCH);
    await api.http.call({
      action: `${op} members of role ${roleId}`,
      method: "PATCH",
      path: `${rolePath(roleId)}/subjects`,
      json,
    });
  }
}

/** Not even `forceDestroy` takes a role from the credential in use. */
export async function protectOwnRole(api: Adobe, roleId: string, name: string): Promise<void> {
  const self = ownSubject(api);
  if (self === undefined || !(await api.subjects(roleId))?.some((subject) => subjectOf(subject) === self)) return;
  throw new RbacError(
    `Adobe role ${quote(name)} was not deleted: the credential in use holds it, and could lock itself out.\nMake this change with another credential.`,
  );
}
