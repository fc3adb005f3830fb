import type { Context, Fact, Observed, Values } from "../../provider/core";
import { changesBetween, endOf, isRecord, labelOf, listedIn, listedNames, quote, storeAll } from "../../provider/core";
import type { Managed } from "../stack";
import { type Account, isAboutRole, isGroupBinding, nameOf } from "../access/account";
import { groupSubject } from "../access/model";
import type { AccountFinding } from "./report";

export interface InStack extends Managed {
  stack?: string;
}

type Difference = Omit<AccountFinding, "kind" | "stack" | "urn">;

/** What the stack expects. A refresh rewrites a part's entries but not `listed`, so that still tells what was meant. */
function expected({ type, state }: Managed, held: Values): Values {
  const { fields, entriesField, shape } = type;
  const { spec } = state;
  if (!entriesField) return spec;
  // `saas-rbac expire` revokes an entry whose date has passed and leaves it in state. Held or not, that is no drift.
  const ended = new Set(state.listed?.flatMap(({ name, until }) => (endOf(until) <= Date.now() ? name : [])));
  const stillHeld = ended.size > 0 ? listedIn(type, held) : [];
  const listed = listedNames(type, state).filter((name) => !ended.has(name) || stillHeld?.includes(name));
  const stored = storeAll(fields, spec)[entriesField];
  const entry = (key: string) => (shape === "binding" ? true : (isRecord(stored) && stored[key]) || {});
  return {
    ...spec,
    [entriesField]: fields[entriesField]?.load(Object.fromEntries(listed.map((key) => [key, entry(key)]))),
  };
}

/**
 * State counts someone who is gone as held. For an audit, the stack still lists them and would let them back in.
 * Someone who is pending never had the role, and so has not lost it.
 */
function withoutGone({ type: { fields, entriesField = "" } }: Managed, { spec, listed = [] }: Observed): Values {
  const gone = new Set(listed.flatMap(({ name, gone }) => (gone ? name : [])));
  const pending = listed.flatMap(({ name, pending }) => (pending ? [[name, true] as const] : []));
  if (gone.size + pending.length === 0) return spec;
  const held = Object.entries(storeAll(fields, spec)[entriesField] ?? {}).filter(([name]) => !gone.has(name));
  return { ...spec, [entriesField]: fields[entriesField]?.load(Object.fromEntries([...held, ...pending])) };
}

/** Who and which role a fact is about, if it is a membership. */
function membership({ vendorModule, bySubject }: Account, managed: Managed, { field, grant: [entry] = [] }: Fact) {
  const { type, id, state } = managed;
  const { userClass } = vendorModule.people;
  const readable = (subject: string) => bySubject.get(subject)?.names[0] ?? subject;
  if (entry === undefined) return undefined;
  if (type.shape === "binding") return { roleId: id, subject: readable(entry) };
  if (type.name !== userClass?.name || field !== userClass.rolesField) return undefined;
  return { roleId: entry, subject: subjectOfUser(managed) ?? nameOf(type, { id, spec: state.spec }) };
}

export function subjectOfUser({ type, state }: Managed): string | undefined {
  const subject = type.derived?.subject;
  return subject?.value(String(state.spec[subject.from]));
}

function differences(account: Account, managed: Managed, held: Values | undefined): Difference[] {
  const { type, id, state, metadata } = managed;
  const isSecret = (field = "") => metadata.__secret?.includes(field) ?? false;
  const roleOf = (roleId: string) => ({
    id: roleId,
    name: isGroupBinding(type) ? groupSubject(roleId) : (account.roles.get(roleId)?.name ?? roleId),
  });
  const name = isSecret(type.nameField) ? id : nameOf(type, { id, spec: state.spec });
  const isUser = type.name === account.vendorModule.people.userClass?.name;
  const role = isAboutRole(account.vendorModule, type)
    ? isGroupBinding(type)
      ? roleOf(id)
      : { id, name: account.roles.get(id)?.name ?? name }
    : undefined;
  const about = { role, subject: isUser && !isSecret(type.nameField) ? subjectOfUser(managed) : undefined };
  const title = quote(role?.name ?? name);
  if (!held) return [{ ...about, change: "deleted", message: `The ${type.noun} ${title} no longer exists` }];

  const wanted = expected(managed, held);
  const { added, removed } = changesBetween(type.fields, wanted, held);
  const ofGrant = (fact: Fact, change: "added" | "removed"): Difference => {
    // What the vendor has lost is known only from state, where it is encrypted.
    if (change === "removed" && isSecret(fact.field))
      return { ...about, change, message: `${title} lost one of its secret ${fact.field}` };
    const verb = change === "added" ? "gained" : "lost";
    const member = membership(account, managed, fact);
    if (!member) return { ...about, change, grants: [fact.text], message: `${title} ${verb} ${fact.text}` };
    const given = roleOf(member.roleId);
    return { role: given, subject: member.subject, change, message: `${member.subject} ${verb} ${quote(given.name)}` };
  };
  const ofValue = (field: string): Difference => {
    const [now, was] = [held, wanted].map((values) => JSON.stringify(values[field] ?? ""));
    const change = isSecret(field) ? "has changed" : `is ${now}, not ${was}`;
    return { ...about, change: "changed", message: `The ${field} of ${title} ${change}` };
  };
  return [
    ...added.filter(({ grant }) => grant).map((fact) => ofGrant(fact, "added")),
    ...removed.filter(({ grant }) => grant).map((fact) => ofGrant(fact, "removed")),
    ...[...new Set([...added, ...removed].flatMap(({ grant, field }) => (grant ? [] : field)))].map(ofValue),
  ];
}

/** How the vendor differs from what the stacks last stored: the same comparison that a refresh makes. */
export async function driftIn(account: Account, context: Context, resources: InStack[]): Promise<AccountFinding[]> {
  const each = resources.map(async (managed) => {
    const { type, id, state, metadata, stack, urn } = managed;
    // A warning would give away a secret subject, and the findings say as much.
    const found = await type.observe({ ...context, warn: () => {} }, id, state);
    const place = `${labelOf(type, metadata.__resource)} in stack ${stack}`;
    return differences(account, managed, found && withoutGone(managed, found)).map((difference): AccountFinding => ({
      kind: "drift",
      ...difference,
      message: `${difference.message} (${place}).`,
      stack,
      urn,
    }));
  });
  return (await Promise.all(each)).flat();
}
