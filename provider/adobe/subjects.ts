import { z } from "zod";
import { inBatches, type Member, quote } from "../core";
import { type Adobe, rolePath, type WireSubject } from "./client";

/** Adobe's word for each kind of subject, by ours. */
const KINDS = new Map([
  ["user", "user"],
  ["api-integration", "api-integration"],
  ["group", "ims-group"],
]);

/** Adobe states no limit for one request. */
export const BATCH = 250;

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

function partsOf(subject: string): [kind: string, id: string] {
  const colon = subject.indexOf(":");
  return [subject.slice(0, colon), subject.slice(colon + 1)];
}

export function isKnownKind(subject: string): boolean {
  return KINDS.has(partsOf(subject)[0]);
}

export const memberOf = (id: string): Member => ({ id, names: [id] });

/** Call it after a request, so that there is a token. */
export function ownSubjects({ settings: { technicalAccountId }, tokenAccount, toolkit }: Adobe): Promise<string[]> {
  if (technicalAccountId && tokenAccount && technicalAccountId !== tokenAccount) {
    toolkit.warn(
      `adobe:technicalAccountId is ${technicalAccountId}, but the token is for ${tokenAccount}. Both keep their roles; correct the setting.`,
    );
  }
  return Promise.resolve([technicalAccountId, tokenAccount].flatMap((id) => (id ? `api-integration:${id}` : [])));
}

/** Never `replace`, which might drop every other member. */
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
      advice: { 400: "Check the id in the Admin Console. adobe.getUser({ email }) gives a user's." },
    }),
  );
}

export async function removeAll(api: Adobe, roleId: string, holders: Member[]): Promise<void> {
  const members = holders.filter(({ id }) => isKnownKind(id));
  const failures = await inBatches(members, BATCH, (batch) => patchSubjects(api, roleId, "remove", idsOf(batch)));
  for (const error of failures.values()) throw error;
}

export const idsOf = (members: { id: string }[]) => members.map(({ id }) => id);
