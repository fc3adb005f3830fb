import { listing, quote } from "../../provider/core";
import { type Account, type AccountMember, isUnnamed } from "../access/account";
import type { AccountFinding, Unchecked } from "./report";

function holdings({ tellsHolders }: Account, { roles, flags = [] }: AccountMember): string {
  const held = [...roles.map(({ name }) => quote(name)), ...flags];
  if (!tellsHolders) return "has an account; role unknown";
  return held.length > 0 ? `holds ${listing(held, 5)}` : "has an account with no role";
}

export function notOnStaff(account: Account, staff: Set<string>): AccountFinding[] {
  return account.members.flatMap((member) => {
    const email = member.email?.toLowerCase();
    if (email === undefined || staff.has(email)) return [];
    const message = `${email} is not on the staff list, and ${holdings(account, member)}.`;
    return { kind: "not-on-staff", subject: member.names[0], message };
  });
}

export function uncheckedIn({ vendorModule, members, gaps }: Account): Omit<Unchecked, "account">[] {
  const unnamed = members.filter((member) => isUnnamed(vendorModule, member));
  return [
    ...gaps.map((reason) => ({ reason })),
    ...unnamed.map(({ names: [subject] }) => ({ subject, reason: "its address cannot be told" })),
  ];
}
