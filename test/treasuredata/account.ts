// Short ways to declare Treasure Data resources, and to read the emulator's account.
import { declare } from "../support/declaration";
import { belowEngine } from "../support/fixtures";

export const ANALYST = "analyst@example.com";
export const ENGINEER = "engineer@example.com";

export const policy = (args = {}, opts?) => declare("treasuredata:Policy", { name: "Marketers", ...args }, opts);
export const group = (args = {}, opts?) => declare("treasuredata:PolicyGroup", { name: "Marketing", ...args }, opts);
export const permission = (policyId, permissions, args = {}, opts?) =>
  declare("treasuredata:PolicyPermission", { policyId, permissions, ...args }, opts);
export const binding = (roleId, users: (string | number)[], args = {}, opts?) =>
  declare("treasuredata:RoleSubjectBinding", { roleId, subjects: users.map((one) => `user:${one}`), ...args }, opts);

/** A stack below the engine, and a policy that was made in the console. */
export async function withPolicy(treasuredata = {}, fields = {}) {
  const { emulator, stack } = await belowEngine({ shuffle: true, treasuredata });
  const held = emulator.treasuredata.addPolicy({ name: "By hand", ...JSON.parse(JSON.stringify(fields)) });
  return { emulator, stack, held, id: String(held.id) };
}

/** A policy's grants, such as `Databases query 201`, with each list taken apart. */
export const grantsOf = (wire) =>
  wire &&
  Object.entries<{ operation: string }[]>(wire.permissions)
    .flatMap(([type, entries]) =>
      entries.flatMap(({ operation, ...target }) =>
        Object.values(target)
          .join()
          .split(",")
          .map((one) => `${type} ${operation} ${one}`.trim()),
      ),
    )
    .sort();

export const holdersOf = (account, key) =>
  account
    .policy(key)
    ?.user_ids.map((id) => account.user(id).email)
    .sort();
