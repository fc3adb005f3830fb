import { z } from "zod";
import { type Api, queryNumber, refuse } from "../core/api";
import { finder } from "../core/lists";
import { platformAccess } from "./memberships";
import type { AdobeState, AdobeSubject } from "./state";
import { administration, body, type Context, findRole, op, pageLimit, pageTemplate } from "./wire";

const operations = z.array(
  z.object({ op, path: z.enum(["/user", "/api-integration", "/ims-group"]), value: z.string().min(1) }),
);

export function subjectRoutes(api: Api<AdobeState>): void {
  const subjects = `${administration}/roles/:role/subjects`;

  api.get(subjects, (c) => {
    const role = findRole(c);
    const { items, next } = subjectPage(c, role.subjects);
    const counted = c.env.state.options.subjectPaging === "ignoresStart";
    // Adobe's own sample has zeros here beside three items.
    const _page = counted ? { count: items.length } : { limit: 0, count: 0, next };
    return c.json({
      items: c.env.mix(items).map((subject) => ({ roleId: role.id, ...subject })),
      _page,
      _links: links(role.id),
    });
  });

  api.patch(subjects, (c) => {
    const role = findRole(c);
    const sent = body(c, operations);
    role.subjects = subjectsAfter(c.env.state, role.subjects, sent);
    const users = sent.filter(({ path }) => path === "/user");
    if (users.length === 0) return c.body(null, 204);
    return c.json({
      subjects: [users.map(({ value }) => ({ subjectId: value, subjectType: "user" }))],
      _page: { limit: 1, count: 1 },
      _links: links(role.id),
    });
  });
}

function links(roleId: string): object {
  const href = `/roles/${roleId}/subjects`;
  return { self: { href, templated: false }, page: { href: href + pageTemplate, templated: true } };
}

function subjectPage(c: Context, all: AdobeSubject[]): { items: AdobeSubject[]; next?: string | null } {
  const { subjectPaging } = c.env.state.options;
  if (subjectPaging === "none") return { items: all };
  const limit = pageLimit(c);
  if (subjectPaging === "ignoresStart") return { items: all.slice(0, limit) };
  if (subjectPaging === "cursor") {
    const start = c.req.query("start") ?? "0";
    // Before the first page and after the last there is no cursor, so a client may send an offset.
    const from = Number(/^(?:after-)?(\d+)$/.exec(start)?.[1] ?? refuse(400, "start is not a cursor of this list"));
    return { items: all.slice(from, from + limit), next: from + limit < all.length ? `after-${from + limit}` : null };
  }
  const from = Math.max(0, queryNumber(c, "start", 0) - (subjectPaging === "oneBased" ? 1 : 0));
  return { items: all.slice(from, from + limit) };
}

/** All of the operations or none. */
function subjectsAfter(state: AdobeState, stored: AdobeSubject[], sent: z.infer<typeof operations>): AdobeSubject[] {
  const { maxSubjectOperations: most, repeatedMembership } = state.options;
  if (most > 0 && sent.length > most) refuse(400, `A request may have at most ${most} operations`);
  const key = ({ subjectType, subjectId }: AdobeSubject) => `${subjectType}/${subjectId}`;
  const accepts = subjectFilter(state);
  // Only the subjects that the request names are indexed, so that a small change to a large role stays cheap.
  const named = new Set(sent.map(({ value }) => value));
  const isNamed = ({ subjectId }: AdobeSubject) => named.has(subjectId);
  const members = new Map(stored.filter(isNamed).map((subject) => [key(subject), subject]));
  for (const { op, path, value } of sent) {
    const subject = { subjectType: path.slice(1), subjectId: value };
    // Adobe does not define replace, so this takes the reading that hurts.
    if (op === "replace") members.clear();
    if (repeatedMembership === "refused" && members.has(key(subject)) !== (op === "remove")) {
      refuse(400, `${value} is ${op === "remove" ? "not" : "already"} a subject of this role`);
    }
    if (op === "remove") members.delete(key(subject));
    else if (accepts(subject)) members.set(key(subject), members.get(key(subject)) ?? subject);
  }
  const added = new Set(members.values());
  if (sent.some(({ op }) => op === "replace")) return [...added];
  // Members who stay keep their place, which offset paging depends on.
  const kept = stored.filter((subject) => !isNamed(subject) || added.delete(subject));
  return kept.concat([...added]);
}

/** Says whether a subject is stored or dropped. It throws for one that is refused. */
function subjectFilter(state: AdobeState): (subject: AdobeSubject) => boolean {
  const { unknownSubjects, subjectsWithoutProfile, newUserDelayMs } = state.options;
  if (unknownSubjects === "kept" && subjectsWithoutProfile === "kept") return () => true;
  const findUser = finder(state.users);
  const hasProfile = platformAccess(state);
  const groupIds = new Set(state.groups.map(({ groupId }) => String(groupId)));
  const decide = (reading: typeof unknownSubjects, message: string) =>
    reading === "refused" ? refuse(400, message) : reading === "kept";
  return ({ subjectType, subjectId }) => {
    const unknown = () => decide(unknownSubjects, `Unknown ${subjectType}: ${subjectId}`);
    if (subjectType === "ims-group") return groupIds.has(subjectId) || unknown();
    if (subjectType !== "user") return state.integrations.includes(subjectId) || unknown();
    const user = findUser(subjectId);
    if (!user || state.traffic.createdWithin(subjectId, newUserDelayMs)) return unknown();
    return hasProfile(user) || decide(subjectsWithoutProfile, `${subjectId} is not a user of Experience Platform`);
  };
}
