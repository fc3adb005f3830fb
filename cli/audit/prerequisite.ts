// Holders whose roles do nothing, because they lack what the vendor needs besides a role.
import { listing, messageOf, quote } from "../../provider/core";
import type { Account, AccountMember } from "../access/account";
import { keyOf } from "../access/model";
import type { AccountFinding } from "./report";

export async function missingPrerequisitesIn(
  { vendorModule, members, gaps }: Account,
  api: unknown,
): Promise<{ findings: AccountFinding[]; limits: string[] }> {
  const { prerequisite } = vendorModule.people;
  const holders = members.filter(({ email, roles }) => email !== undefined && roles.length > 0);
  // A list that has just failed is not asked for again, and the gap is among the limits already.
  if (!prerequisite || holders.length === 0 || gaps.length > 0) return { findings: [], limits: [] };
  const { name, advice } = prerequisite;
  const findingOf = ({ names: [subject], roles }: AccountMember): AccountFinding => {
    const held = listing(roles.map((role) => quote(role.name)));
    const message = `${subject} holds ${held} but has no ${name}, so they probably have no access. ${advice}`;
    return { kind: "no-product-profile", subject, message };
  };
  try {
    const lacking = new Set(await prerequisite.lacking(api, holders.map(keyOf)));
    return { findings: holders.filter((holder) => lacking.has(keyOf(holder))).map(findingOf), limits: [] };
  } catch (error) {
    return { findings: [], limits: [`Who has no ${name} is unknown. ${messageOf(error).replaceAll("\n", " ")}`] };
  }
}
