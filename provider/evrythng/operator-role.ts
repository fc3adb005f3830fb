import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { canonical, defineResource, field, type HeldArgs, type InputList, type SpecOf, warnAbout } from "../core";
import type { Evrythng } from "./client";
import { changedText, commonFields, postRole, putRole, roleOfKind, unknownProjects } from "./roles";
import { childrenWithoutParent, projectsIn, readSwitches, switchesField, writeSwitches } from "./switches";
import type { WireRole } from "./wire";

/** A switch that is left out is off. */
export interface OperatorPermissions {
  /** Read everything. */
  globalRead?: pulumi.Input<boolean>;
  /** Change resources anywhere. A child of `globalRead`. */
  glResourceUpdate?: pulumi.Input<boolean>;
  /** Change any project. A child of `globalRead`. */
  glProjectUpdate?: pulumi.Input<boolean>;
  /** Read these projects, by id. */
  projectRead?: InputList<string>;
  /** Change these projects. A child of `projectRead`. */
  projectUpdate?: InputList<string>;
  /** Change resources in these projects. A child of `projectRead`. */
  projectResourceUpdate?: InputList<string>;
}

export interface OperatorRoleArgs extends HeldArgs {
  /** Unique among the account's roles of both kinds, and not `admin` or `none`. */
  name: pulumi.Input<string>;
  /** @default left as it is */
  description?: pulumi.Input<string>;
  /**
   * @default left as they are
   * @example { projectRead: [project.id], projectResourceUpdate: [project.id] }
   */
  permissions?: pulumi.Input<OperatorPermissions>;
  /**
   * The dashboard pages that the role may open.
   * @default left as they are
   * @example ["app"]
   */
  enabledStates?: InputList<string>;
  /**
   * Every custom field but `enabledStates`.
   * @default left as they are
   */
  customFields?: pulumi.Input<Record<string, unknown>>;
}

const { name, description, customFields } = commonFields;
const fields = { name, description, permissions: switchesField, enabledStates: field.set(), customFields };
type Role = SpecOf<typeof fields>;

async function specOf(api: Evrythng, role: WireRole): Promise<Role> {
  const { enabledStates, ...others } = role.customFields ?? {};
  return {
    name: role.name,
    description: role.description ?? "",
    permissions: await readSwitches(api, role),
    enabledStates: z.array(z.string()).safeParse(enabledStates).data ?? [],
    customFields: others,
  };
}

/** `enabledStates` lives inside `customFields`, which a write replaces whole. */
function customFieldsOf({ customFields: others, enabledStates = [] }: Partial<Role>) {
  return { ...others, ...(enabledStates.length > 0 && { enabledStates: enabledStates.toSorted() }) };
}

/** @internal */
export const operatorRole = defineResource({
  ...roleOfKind("operator", specOf),
  fields,

  rules: (role) =>
    role.customFields && "enabledStates" in role.customFields
      ? [
          {
            property: "customFields",
            reason: "customFields cannot hold enabledStates. Use the enabledStates argument.",
          },
        ]
      : [],
  validate(context, role, old) {
    for (const warning of childrenWithoutParent(role.permissions)) warnAbout(context, ["permissions"], warning);
    return unknownProjects(context.api, "permissions", projectsIn(role.permissions), projectsIn(old?.permissions));
  },

  create: ({ api }, role) =>
    postRole(api, { name: role.name, description: role.description, customFields: customFieldsOf(role) }),

  async update({ api }, id, wanted, held) {
    const custom = customFieldsOf({ ...held, ...wanted });
    const changed = canonical(custom) !== canonical(customFieldsOf(held));
    await putRole(api, id, held.name, { ...changedText(wanted, held), customFields: changed ? custom : undefined });
    if (wanted.permissions && !field.sameValue(switchesField, wanted.permissions, held.permissions)) {
      await writeSwitches(api, id, wanted.permissions, held.permissions ?? {});
    }
  },
});
