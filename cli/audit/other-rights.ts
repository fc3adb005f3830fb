// Access that no role shows: the roles that a delegated admin can hand out, and grants that are set on a user.
import { byCodePoint, type Delegation, listing, type OtherRights, powerOf, quote } from "../../provider/core";
import type { Account } from "../access/account";
import type { AccountFinding } from "./report";
import { powersOf } from "./risks";

const nameIn = ({ bySubject }: Account, id: string) => bySubject.get(id)?.names[0] ?? id;

function ofDelegation(account: Account, { subject: id, roleIds, remarks }: Delegation): AccountFinding {
  const subject = nameIn(account, id);
  const given = roleIds
    .flatMap((roleId) => account.roles.get(roleId) ?? [])
    .sort((a, b) => byCodePoint(a.name, b.name));
  const roles = given.map((role) => ({ id: role.id, name: role.name, powers: powersOf(role) }));
  const powers = [...new Set(roles.flatMap((role) => role.powers))].sort();
  const names = roles
    .toSorted((a, b) => b.powers.length - a.powers.length)
    .map((role) => quote(role.name) + (role.powers.length > 0 ? ` (powerful: ${role.powers.join(", ")})` : ""));
  const sentences = [
    roles.length > 0 ? `${subject} can hand out ${listing(names)}.` : `${subject} is not known to hand out anything.`,
    ...(roles.length > 0 && powers.length === 0 ? ["None of that is powerful."] : []),
    ...remarks,
  ];
  return { kind: "delegated-admin", subject, roles, powers, message: sentences.join(" ") };
}

function ofUnexplained(account: Account, { subject: id, grants }: OtherRights["unexplained"][0]): AccountFinding {
  const subject = nameIn(account, id);
  const rows = grants.map((grant) => powerOf(account.vendorModule.powerful, "grant", grant));
  const shown = grants.map((grant, at) => (rows[at] ? `${grant} (powerful: ${rows[at].why})` : grant));
  return {
    kind: "unexplained-grant",
    subject,
    grants,
    powers: [...new Set(rows.flatMap((row) => row?.power ?? []))].sort(),
    message: `${subject} has ${listing(shown)}, which none of their roles gives. It may be set on the user directly.`,
  };
}

export async function otherRightsIn(account: Account, api: unknown) {
  const grantsOf = (subject: string) => account.bySubject.get(subject)?.roles.flatMap(({ grants }) => grants) ?? [];
  const {
    delegations = [],
    unexplained = [],
    limits = [],
  } = (await account.vendorModule.people.otherRights?.(api, grantsOf)) ?? {};
  const findings = [
    ...delegations.map((one) => ofDelegation(account, one)),
    ...unexplained.map((one) => ofUnexplained(account, one)),
  ];
  return { findings, limits };
}
