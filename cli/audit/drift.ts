import { compareWithAccount, type Comparison, type Context, type Fact, quote } from "../../provider/core";
import type { Managed } from "../stack";
import { type Account, isAboutRole, isGroupBinding, nameOf } from "../access/account";
import { groupSubject } from "../access/model";
import type { AccountFinding } from "./report";

export interface InStack extends Managed {
  stack?: string;
}

type Difference = Omit<AccountFinding, "kind" | "stack" | "urn">;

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

function differences(account: Account, managed: Managed, comparison?: Comparison): Difference[] {
  const { type, id, state, secretFields } = managed;
  const isSecret = (field = "") => secretFields?.includes(field) ?? false;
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
  if (!comparison) return [{ ...about, change: "deleted", message: `The ${type.noun} ${title} no longer exists` }];

  const { expected, actual, added, removed } = comparison;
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
    const [now, was] = [actual, expected].map((values) => JSON.stringify(values[field] ?? ""));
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
  const created = resources.filter(({ isNotCreated }) => !isNotCreated);
  const each = created.map(async (managed) => {
    const { label, stack, urn } = managed;
    const comparison = await compareWithAccount(context, managed);
    const place = `${label} in stack ${stack}`;
    return differences(account, managed, comparison).map((difference): AccountFinding => ({
      kind: "drift",
      ...difference,
      message: `${difference.message} (${place}).`,
      stack,
      urn,
    }));
  });
  return (await Promise.all(each)).flat();
}
