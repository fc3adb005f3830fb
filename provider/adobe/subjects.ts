import { z } from "zod";
import { inBatches, type Member, quote } from "../core";
import { type Adobe, isTechnicalAccountEmail, rolePath, type WireSubject, WRITE_THE_ID } from "./client";
import type { DirectoryGroup, DirectoryUser } from "./directory";

/** Maps our name for each kind of subject to Adobe's. */
const KINDS = new Map([
  ["user", "user"],
  ["api-integration", "api-integration"],
  ["group", "ims-group"],
]);

/** The most members in one request. Adobe documents no limit. */
export const BATCH = 250;

/** IMS ids have an @ too, but end in no domain, or start with 24 letters and digits. */
function isEmail(id: string): boolean {
  return /@.+\.[a-z]{2,}$/i.test(id) && !/^[A-Z\d]{24}@|^[a-f\d]{24}@|@techacct\.adobe\.com$/.test(id);
}

/** Whether a subject is an id, and not an address or a group's name. */
export function isId(subject: string): boolean {
  const [kind, rest] = partsOf(subject);
  return kind === "user" ? !isEmail(rest) : kind !== "group" || /^\d+$/.test(rest);
}

function faultIn(subject: string): string | undefined {
  const [kind, rest] = partsOf(subject);
  if (kind !== "group" && (isTechnicalAccountEmail(rest) || (kind === "api-integration" && isEmail(rest))))
    return `has the technical account's email. ${WRITE_THE_ID}`;
  if (/^((user|api-integration):\S+|group:\S(.*\S)?)$/.test(subject)) return undefined;
  return `cannot be ${quote(subject)}. Write "user:<email or IMS id>", "api-integration:<technical account id>" or "group:<name or id>"`;
}

export const subjectSchema = z
  .string()
  .superRefine((subject, context) => {
    const message = faultIn(subject);
    if (message) context.addIssue({ code: "custom", message });
  })
  .transform((subject) => (subject.startsWith("user:") && !isId(subject) ? subject.toLowerCase() : subject));

/** A name that would be mistaken for an id is left out. */
function namedMember(id: string, name: string): Member {
  return { id, names: isId(name) || faultIn(name) ? [id] : [name, id] };
}

export const userMemberOf = ({ id, email }: DirectoryUser) => namedMember(`user:${id}`, `user:${email?.toLowerCase()}`);
export const groupMemberOf = ({ id, name }: DirectoryGroup) => namedMember(`group:${id}`, `group:${name}`);

export function subjectOf({ subjectType, subjectId }: WireSubject): string {
  return `${[...KINDS].find(([, theirs]) => theirs === subjectType)?.[0] ?? subjectType}:${subjectId}`;
}

function partsOf(subject: string): [kind: string, id: string] {
  const colon = subject.indexOf(":");
  return [subject.slice(0, colon), subject.slice(colon + 1)];
}

export function isKnownKind(subject: string): boolean {
  return KINDS.has(partsOf(subject)[0]);
}

export const memberOf = (id: string): Member => ({ id, names: [id] });

/** The subjects of the credential in use. Call this after a request, so that there is a token. */
export function ownSubjects({ settings: { technicalAccountId }, tokenAccount, toolkit }: Adobe): Promise<string[]> {
  if (technicalAccountId && tokenAccount && technicalAccountId !== tokenAccount) {
    toolkit.warn(
      `adobe:technicalAccountId is ${technicalAccountId}, but the token is for ${tokenAccount}. Both are protected from losing their roles. Correct the setting.`,
    );
  }
  return Promise.resolve([technicalAccountId, tokenAccount].flatMap((id) => (id ? `api-integration:${id}` : [])));
}

/** This never uses `replace`, which might drop every other member. */
export function patchSubjects(api: Adobe, roleId: string, op: "add" | "remove", subjects: string[]): Promise<void> {
  return api.withLock(roleId, () =>
    api.http.call({
      action: `${op} ${subjects.length === 1 ? subjects.join() : "members"} ${op === "add" ? "to" : "from"} role ${roleId}`,
      method: "PATCH",
      path: `${rolePath(roleId)}/subjects`,
      json: subjects.map((subject) => {
        const [kind, id] = partsOf(subject);
        return { op, path: `/${KINDS.get(kind)}`, value: id };
      }),
      advice: {
        400: "Check the user, group or credential in the Admin Console. A user may need an Experience Platform product profile first.",
      },
    }),
  );
}

export async function removeAll(api: Adobe, roleId: string, holders: Member[]): Promise<void> {
  const members = holders.filter(({ id }) => isKnownKind(id));
  const failures = await inBatches(members, BATCH, (batch) => patchSubjects(api, roleId, "remove", idsOf(batch)));
  for (const error of failures.values()) throw error;
}

export const idsOf = (members: { id: string }[]) => members.map(({ id }) => id);
