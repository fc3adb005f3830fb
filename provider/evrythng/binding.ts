import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { defineBinding, subjectProblems } from "../core/define/binding";
import { type Problem, RbacError } from "../core/errors";
import { nonEmpty, option, referring } from "../core/fields";
import { resourceClass } from "../core/program/resource";
import type { BindingArgs, InputList } from "../core/program/types";
import { didYouMean, listing, quote } from "../core/wording";
import { type Evrythng, vendor } from "./client";
import { assign, type Holder, holdersOf, type Kind, kindOfRole, kindOfSubject } from "./holders";
import type { WireRole } from "./wire";

export interface RoleSubjectBindingArgs extends BindingArgs {
  /** A role's id, or one of the built-in `admin`, `none` and `base_app_user`. */
  roleId: pulumi.Input<string>;
  /**
   * Who holds the role: `operator:<id>` for an operator role, or `application:<project id>/<id>` for an
   * application-user role, which every user of that application then gets. Each gives up the role that it had.
   */
  subjects: InputList<string>;
  /**
   * The role that a removed subject gets. Removing an application needs it, because the vendor's default,
   * `base_app_user`, lets every user see the whole project.
   * @default "none" for operators
   */
  fallbackRoleId?: pulumi.Input<string>;
}

const ROLE_CLASSES = ["OperatorRole", "AppUserRole"];

const subject = z.string().regex(/^(operator:[^\s/@]+|application:[^\s/]+\/[^\s/]+)$/, {
  error: ({ input }) =>
    `cannot be ${quote(String(input))}. Write "operator:<id>" (see evrythng.getOperators) or "application:<project id>/<id>" (see evrythng.getApplication)`,
});

async function roleById(api: Evrythng, id: string | undefined, fresh = false): Promise<WireRole | undefined> {
  if (id === undefined) return undefined;
  return (fresh ? undefined : (await api.roles.get()).find((role) => role.id === id)) ?? api.role(id);
}

function fallbackFor({ names }: Holder, fallbackRoleId: string | undefined): string | undefined {
  return fallbackRoleId ?? (kindOfSubject(names[0]) === "operator" ? "none" : undefined);
}

/** Why these holders must not be given another role, if there is a reason. */
async function demotionFault(api: Evrythng, leaving: Holder[], everyone: Holder[]): Promise<string | undefined> {
  const self = `operator:${(await api.caller.get()).actor.id}`;
  const subjects = leaving.map(({ names }) => names[0]);
  if (subjects.includes(self))
    return `${self} is the key's own operator, and could lock itself out. Make this change with another admin's key.`;
  const admins = everyone.filter(({ roleId }) => roleId === "admin").map(({ names }) => names[0]);
  if (admins.length === 0 || admins.some((admin) => !subjects.includes(admin))) return undefined;
  return `${listing(admins)} is the last admin, and the account must keep one. Make someone else an admin in an earlier \`up\`.`;
}

/** Gives a role to those of the subjects that `due` picks from a fresh list. */
function reassign(api: Evrythng, subjects: string[], roleId: string, due: (holder: Holder) => boolean): Promise<void> {
  return api.inTurn(async () => {
    const kinds = [...new Set(subjects.map(kindOfSubject))];
    const everyone = (await Promise.all(kinds.map((kind) => holdersOf(api, kind, true)))).flat();
    const named = new Set(subjects);
    const leaving = everyone.filter((holder) => named.has(holder.names[0]) && due(holder));
    const fault = roleId === "admin" ? undefined : await demotionFault(api, leaving, everyone);
    if (fault) throw new RbacError(`EVRYTHNG role ${roleId} was not given: ${fault}`);
    for (const holder of leaving) await assign(api, holder, roleId);
  });
}

async function fallbackProblems(
  api: Evrythng,
  fallbackRoleId: string | undefined,
  kind: Kind | undefined,
): Promise<Problem[]> {
  if (fallbackRoleId === undefined) return [];
  const fallback = await roleById(api, fallbackRoleId);
  if (fallback && (kind === undefined || kindOfRole(fallback) === kind)) return [];
  const reason = fallback ? `is not a role for an ${kind}` : "is not a role's id";
  return [
    {
      property: "fallbackRoleId",
      reason: `fallbackRoleId ${quote(fallbackRoleId)} ${reason}. evrythng.getRole({ name }) gives one.`,
    },
  ];
}

/** @internal */
export const binding = defineBinding({
  vendor,
  noun: "role",
  roleClasses: ROLE_CLASSES,
  subject,
  extraFields: { fallbackRoleId: referring(ROLE_CLASSES, option(nonEmpty)) },
  single: true,

  rules: ({ subjects = [] }) =>
    new Set(subjects.map(kindOfSubject)).size > 1
      ? [
          {
            property: "subjects",
            reason: "subjects mixes operators and applications, which hold different kinds of role. Use two bindings.",
          },
        ]
      : [],

  async validate(context, spec, old) {
    const { api } = context;
    const role = await roleById(api, spec.roleId);
    const [first] = spec.subjects ?? [];
    const kind = role ? kindOfRole(role) : first === undefined ? undefined : kindOfSubject(first);
    const problems = await subjectProblems(spec, old?.roleId === spec.roleId ? old : undefined, async (name) => {
      if (role && kindOfSubject(name) !== kind)
        return `${name} cannot hold ${quote(role.name)}, which is a role for an ${kind}.`;
      const everyone = await holdersOf(api, kindOfSubject(name), false);
      const holder = everyone.find(({ names }) => names[0] === name);
      const advice = "evrythng.getOperators and getApplication give subjects; operators are invited in the dashboard.";
      if (!holder)
        return `the account has no ${name}. ${didYouMean(
          name,
          everyone.map(({ names }) => names[0]),
          advice,
        )}`;
      if (holder.roleId === spec.roleId) return undefined;
      const fault = spec.roleId === "admin" ? undefined : await demotionFault(api, [holder], everyone);
      const former = (await roleById(api, holder.roleId))?.name ?? holder.roleId;
      if (!fault && holder.roleId !== "none")
        context.warn(`${name} holds one role at a time, and so loses ${quote(former)}.`);
      return fault;
    });
    return [...problems, ...(await fallbackProblems(api, spec.fallbackRoleId, kind))];
  },

  self: async (api) => `operator:${(await api.caller.get()).actor.id}`,
  roles: async (api) => (await api.roles.get()).map(({ id }) => id),

  async list(api, roleId, fresh) {
    const role = await roleById(api, roleId, fresh);
    return role && (await holdersOf(api, kindOfRole(role), fresh)).filter((holder) => holder.roleId === roleId);
  },

  add: ({ api }, roleId, subjects) => reassign(api, subjects, roleId, (holder) => holder.roleId !== roleId),

  stays: (roleId, holder, { fallbackRoleId }) => fallbackFor(holder, fallbackRoleId) === roleId,

  async vetRemoval(context, roleId, holders, { fallbackRoleId }) {
    const subjects = listing(holders.map(({ names }) => names[0]));
    if (holders.some((holder) => fallbackFor(holder, fallbackRoleId) === undefined)) {
      throw new RbacError(
        `EVRYTHNG role ${roleId} was not taken from ${subjects}: an application always has a role, and the vendor's default, base_app_user, widens every user's access.\n` +
          "Set `fallbackRoleId` on the binding. If you are deleting it, put it back with that argument and run `pulumi up` first.",
      );
    }
    const fault =
      roleId === "admin" &&
      (await demotionFault(context.api, holders, await holdersOf(context.api, "operator", false)));
    if (fault) throw new RbacError(`EVRYTHNG role ${roleId} was not taken away: ${fault}`);
    if (fallbackRoleId !== undefined && fallbackRoleId !== "none")
      context.warn(`${subjects} will hold role ${fallbackRoleId} instead.`);
  },

  // A subject that has meanwhile been given another role keeps it.
  remove: ({ api }, roleId, holders, { fallbackRoleId = "none" }) =>
    reassign(
      api,
      holders.map(({ names }) => names[0]),
      fallbackRoleId,
      (holder) => holder.roleId === roleId,
    ),
});

/**
 * Gives a role to operators or applications, and leaves its other holders alone unless it is `exclusive`.
 * Its import id is the role's id.
 *
 * @example
 * new evrythng.RoleSubjectBinding("auditors", { roleId: auditors.id, subjects: ["operator:UGByEXMEq9QBE8aRaYNeYnkb"] });
 */
export class RoleSubjectBinding extends resourceClass<RoleSubjectBindingArgs>(binding) {}
