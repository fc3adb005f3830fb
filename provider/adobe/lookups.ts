import { byCodePoint, field, type IdOrNameArgs, lookUp, type LookupArgs, lookUpOne, outputForm } from "../core";
import { onlyOne, RbacError } from "../core";
import { vendor } from "./client";
import { fromWire } from "./custom-role";

export type GetRoleArgs = IdOrNameArgs;

export interface GetRoleResult {
  id: string;
  name: string;
  description: string;
  /** `user-defined` or `system-defined`. */
  roleType: string;
  permissionSets: string[];
  sandboxes: string[];
  labels: string[];
}

/** A custom or system role, by id or by name. A name that several roles have is an error. */
export function getRole(args: GetRoleArgs): Promise<GetRoleResult> {
  return lookUpOne(vendor, "getRole", args, {
    list: (api, fresh) => api.roles.get(fresh),
    result: (role) => ({ id: role.id, roleType: role.roleType ?? "user-defined", ...fromWire(role).spec }),
  });
}
export const getRoleOutput = outputForm(getRole);

export interface PermissionSet {
  /** What goes in a role's `permissionSets`. */
  id: string;
  name: string;
  category: string;
}

/** Every permission set that this organisation can put in a role. */
export function getPermissionSets(args: LookupArgs = {}): Promise<{ permissionSets: PermissionSet[] }> {
  return lookUp(vendor, "getPermissionSets", {}, args, async (api) => {
    const sets = (await api.catalogues.permissionSets.get()).map(({ id, name, category }) => ({
      id,
      name: name ?? id,
      category: category ?? "",
    }));
    return { permissionSets: sets.sort((a, b) => byCodePoint(a.id, b.id)) };
  });
}
export const getPermissionSetsOutput = outputForm(getPermissionSets);

export interface GetUserArgs extends LookupArgs {
  email: string;
}

export interface GetUserResult {
  /** The IMS id. */
  id: string;
  email: string;
  /** The value to put in a `RoleSubjectBinding`'s `subjects`. */
  subject: string;
}

/**
 * A user, by email, from the User Management API. The look-up runs in every preview. A binding does not need it,
 * because it accepts `user:<email>`.
 */
export function getUser(args: GetUserArgs): Promise<GetUserResult> {
  return lookUp(
    vendor,
    "getUser",
    { email: field.required(field.text(field.visibleText.pipe(field.nonEmpty))) },
    args,
    async (api, { email }) => {
      const address = email.toLowerCase();
      const listed = (await api.directory.usersWith([address])).filter((one) => one.email?.toLowerCase() === address);
      // The list does not include technical accounts.
      const matches = listed.length === 1 ? listed : await api.directory.lookUp(address);
      const user = onlyOne(vendor, `user ${email}`, matches, "Use one of these ids.");
      if (!user) {
        const other = api.directory.seenWithUserName(address)?.email;
        const advice = other
          ? `That is the user name of ${other}. If you mean that person, write that address.`
          : "Check the address. Users are added in the Admin Console, or with adobe.User.";
        throw new RbacError(`Adobe could not find the user ${email}.\n${advice}`);
      }
      return { id: user.id, email: user.email ?? email, subject: `user:${user.id}` };
    },
  );
}
export const getUserOutput = outputForm(getUser);
