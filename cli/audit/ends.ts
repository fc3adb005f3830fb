import { endOf, quote } from "../../provider/core";
import type { Account } from "../access/account";
import type { InStack } from "./drift";
import type { AccountFinding } from "./report";

const SOON_MS = 14 * 86_400_000;

/** Memberships that are held and whose end has passed or is near. Where several bindings give one, the last end counts. */
export function endsIn({ bySubject, roles }: Account, resources: InStack[]): AccountFinding[] {
  const memberships = resources
    .filter(({ type }) => type.shape === "binding")
    .flatMap((binding) =>
      (binding.state.listed ?? []).flatMap(({ name, id = name, until, handedOver }) => {
        const [member, role] = [bySubject.get(id), roles.get(binding.id)];
        const isHeld = member && role && member.roles.includes(role) && !member.via.has(role);
        return isHeld && !handedOver ? { binding, member, role, until, end: endOf(until) } : [];
      }),
    );
  const last = new Map(
    memberships
      .toSorted((a, b) => Number(a.end > b.end) - Number(a.end < b.end))
      .map((one) => [`${one.role.id} ${one.member.names.join()}`, one]),
  );
  const now = Date.now();
  return [...last.values()]
    .filter(({ end }) => end <= now + SOON_MS)
    .map(({ binding: { type, label, secretFields, stack, urn }, member, role: { id, name }, until, end }) => {
      const [subject, isSecret] = [member.names[0], secretFields?.includes(type.entriesField ?? "")];
      const [when, place] = [isSecret ? "a secret date" : until, `${label} in stack ${stack}`];
      const who = isSecret ? "A secret subject" : subject;
      const message =
        end <= now
          ? `${who} was to hold ${quote(name)} until ${when}, and still does (${place}). Run \`saas-rbac expire\`.`
          : `${who} holds ${quote(name)} until ${when} (${place}).`;
      return {
        kind: end <= now ? "expired" : "expiring",
        role: { id, name },
        message,
        stack,
        urn,
        ...(!isSecret && { subject, until }),
      };
    });
}
