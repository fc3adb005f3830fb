// The people who will get a binding's fallback role when their end date passes.
import { byCodePoint, type Gain } from "../../provider/core";
import { escalationsOf } from "../access/difference";
import type { AccountPlan } from "./account-plan";
import type { Pending } from "./pending";

/** A reviewer reads it in the same form as a role that somebody is waiting for. */
export type Fallback = Pending & Required<Pick<Pending, "insteadOf">>;

/** Only those that this change sets up or brings forward. `apply` needs each one's gain to hold it back. */
export function fallbacksIn({ id: account, outcomes, shown: [, after] }: AccountPlan): [Fallback, Gain][] {
  const all = outcomes.flatMap(({ shown: effect }) =>
    (effect?.laterFallbacks ?? []).map(({ id, names: [name], roleId, until }): [Fallback, Gain] => {
      const role = after.roles.get(roleId) ?? { name: roleId, builtIn: false, grants: [] };
      const fallback = {
        who: after.holders.get(id)?.who ?? name.replace(/^user:/, ""),
        account,
        role: role.name,
        grants: role.grants,
        powerful: escalationsOf(after, role),
        until: null,
        isNew: true,
        insteadOf: { role: after.roles.get(effect?.id ?? "")?.name ?? effect?.id ?? "", until },
      };
      return [fallback, { kind: "later fallback", roleId, what: id }];
    }),
  );
  return all.sort(([a], [b]) => byCodePoint(a.who, b.who));
}
