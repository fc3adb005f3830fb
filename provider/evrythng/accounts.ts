// How a binding's subjects are tied to EVRYTHNG's operators and applications.
import { bareOf, type Directory, isRefusal, type Member } from "../core";
import type { Evrythng } from "./client";
import { holderLike, holdersOf, kindOfSubject } from "./holders";

/** The operators, each under its address as far as that is known. */
async function withAddresses(api: Evrythng): Promise<Member[]> {
  return (await holdersOf(api, "operator", false)).map((holder) => {
    const email = api.addresses.known.get(bareOf(holder.id));
    return email ? { ...holder, names: [`user:${email}`, holder.id] } : holder;
  });
}

const kindOf = (subject: string) => (kindOfSubject(subject) === "operator" ? "operator" : undefined);

export const directory: Directory<Evrythng> = {
  async accounts({ api }, subjects, fresh) {
    const [first = ""] = subjects;
    const holders = await holdersOf(api, kindOfSubject(first), fresh);
    if (!first.startsWith("user:")) return holders;
    await api.addresses.scan(subjects.map(bareOf));
    return withAddresses(api);
  },
  async standing(api, roleId, member) {
    const holder = await holderLike(api, member);
    return holder && { member: holder, holds: holder.roleId === roleId };
  },
  unknown: (name, suggestion) =>
    `the account has no ${name}. ${suggestion ?? "evrythng.getOperators and getApplication give subjects; operators are invited in the dashboard."}`,
  hidden: {
    kindOf,
    unreadError: (api) => api.addresses.unreadError(),
    async named(api, ids) {
      if (!ids.some(kindOf)) return [];
      await api.addresses.scan().catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
      });
      return withAddresses(api);
    },
  },
};
