// Finds the operators and applications that a binding's subjects stand for.
import { bareOf, type Directory, isRefusal, type Member } from "../core";
import type { Evrythng } from "./client";
import { findHolder, holdersOf, kindOfSubject } from "./holders";

/** The operators, each with its address if that is known. */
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
  async readMember(api, roleId, member) {
    const holder = await findHolder(api, member);
    return holder && { member: holder, holds: holder.roleId === roleId };
  },
  unknown: (name, suggestion) =>
    `the account has no ${name}. ${suggestion ?? "Invite a new operator in the dashboard, or find the subject with evrythng.getOperators or evrythng.getApplication."}`,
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
