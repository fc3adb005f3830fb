import type * as pulumi from "@pulumi/pulumi";
import type { Entry, ProfileArgs } from "../core";
import {
  canonical,
  definePart,
  field,
  fixedNames,
  goneError,
  partKeys,
  resourceClass,
  revokingAnyway,
  UnconfirmedWriteError,
} from "../core";
import { vendor } from "./client";
import { CUSTOM, entriesOf, grantKeys, toWire, typeOf } from "./permission-grants";
import { isExpressible, permissionsField } from "./permission-schema";
import type { Permissions } from "./permission-types";
import { numericId, type WirePermissions } from "./wire";

export interface PolicyPermissionArgs extends ProfileArgs {
  policyId: pulumi.Input<string | number>;
  /**
   * Every grant of each type that is named; `[]` empties a type. Other types are left alone.
   * @example { SegmentFolder: [{ operation: "view", id: 498708 }], Databases: [{ operation: "query", ids: [12, 34] }] }
   */
  permissions: pulumi.Input<Permissions>;
  /**
   * Empties every type that `permissions` does not name. The preview lists what goes.
   * @default false
   */
  exclusive?: pulumi.Input<boolean>;
}

const NAME = "PolicyPermission";

const keysIn = (permissions: WirePermissions, type: string) => grantKeys(type, permissions[type] ?? []);

function entriesIn(permissions: WirePermissions): Entry[] {
  return Object.entries(permissions).map(([type, entries]) => {
    const keys = grantKeys(type, entries ?? []);
    const names: Entry["names"] = isExpressible(type, entriesOf(type, keys))
      ? [type, CUSTOM + type]
      : [CUSTOM + type, type];
    return { id: type, names, grants: field.grantSet(keys) };
  });
}

/** Changes only the types whose grants differ, so an empty type is sent only if the policy has it. */
function withTypes(permissions: WirePermissions, types: [string, string[]][]): WirePermissions {
  const changed = types.flatMap(([type, keys]) => {
    const held = permissions[type] ?? [];
    return canonical(grantKeys(type, held)) === canonical(keys.toSorted())
      ? []
      : [[type, toWire(type, keys, held)] as const];
  });
  return { ...permissions, ...Object.fromEntries(changed) };
}

/** The ways in which an account may store something else than it was sent, as a read-back reports them. */
const REWRITES: [RegExp, string][] = [
  [
    /missing: (Sources|Destinations) full/,
    'Newer accounts store "full" on Sources and Destinations as "restricted": write "restricted".',
  ],
  [/not wanted: \w+ view\b/, 'If the account adds "view" to "edit" by itself, declare both.'],
  [/missing: Databases \w+ ids=/, "Check that the databases exist: treasuredata.getDatabase({ name }) gives an id."],
];

function explained(error: UnconfirmedWriteError): UnconfirmedWriteError {
  const advice = REWRITES.flatMap(([sign, text]) => (sign.test(error.message) ? text : []));
  return advice.length === 0 ? error : new UnconfirmedWriteError([error.message, ...advice].join("\n"));
}

/** @internal */
export const policyPermission = definePart({
  vendor,
  name: NAME,
  noun: "policy",
  fields: {
    policyId: field.required(field.referring(["Policy"], field.value(numericId))),
    permissions: field.required(permissionsField),
  },
  idField: "policyId",
  entriesField: "permissions",
  shared: true,
  resolver: fixedNames((key) => ({ id: typeOf(key), names: [typeOf(key), CUSTOM + typeOf(key)] })),

  claims: ({ policyId, permissions = {} }) =>
    Object.keys(permissions).flatMap((key) =>
      policyId === undefined || key === typeOf(key)
        ? []
        : { key: partKeys.entry(NAME, policyId, typeOf(key)), what: `${typeOf(key)} for policy ${policyId}` },
    ),

  parents: async (api) => (await api.policies.get()).map(({ id }) => id),
  async read(api, id, fresh) {
    const permissions = await api.permissions(id).read(fresh);
    return permissions ? entriesIn(permissions) : undefined;
  },

  async write({ api }, id, { wanted, drop }) {
    const document = api.permissions(id);
    const types = new Map([
      ...drop.map(({ id: type }): [string, string[]] => [type, []]),
      ...wanted.map(({ id: type, grants }): [string, string[]] => [type, Object.keys(grants)]),
    ]);
    const before = (await document.read()) ?? {};
    const whole = document.edit({
      action: `set the permissions of policy ${id}`,
      apply(permissions) {
        if (!permissions && wanted.length > 0) throw goneError(vendor.title, "policy", id);
        return permissions && withTypes(permissions, [...types]);
      },
    });
    const revoke = (type: string, key: string) =>
      document.edit({
        action: `take ${type} ${key} from policy ${id}`,
        apply: (permissions) =>
          permissions && withTypes(permissions, [[type, keysIn(permissions, type).filter((held) => held !== key)]]),
      });
    try {
      await revokingAnyway(whole, () =>
        [...types].flatMap(([type, keys]) =>
          keysIn(before, type).flatMap((key) => (keys.includes(key) ? [] : revoke(type, key))),
        ),
      );
      return new Map();
    } catch (error) {
      throw error instanceof UnconfirmedWriteError ? explained(error) : error;
    }
  },
});

/**
 * The permissions of some types on a policy. Several can share a policy if they name different types.
 * Its import id is the policy's id.
 *
 * @example
 * new treasuredata.PolicyPermission("folders", {
 *   policyId: marketers.id,
 *   permissions: { SegmentAllFolders: [{ operation: "view", audienceId: 143856 }] },
 * });
 */
export class PolicyPermission extends resourceClass<PolicyPermissionArgs, { readonly policyId: pulumi.Output<string> }>(
  policyPermission,
) {}
