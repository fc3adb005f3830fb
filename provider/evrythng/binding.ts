import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { defineBinding } from "../core/define/binding";
import type { Context } from "../core/description";
import { type Problem, RbacError } from "../core/errors";
import { nonEmpty, option, referring } from "../core/fields";
import { resourceClass } from "../core/program/resource";
import type { BindingArgs, InputList } from "../core/program/types";
import { listing, quote } from "../core/wording";
import { type Evrythng, vendor } from "./client";
import { assign, type Holder, holdersOf, type Kind, kindOfRole, kindOfSubject, ownSubject } from "./holders";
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

/** What an operator and an application hold before anyone gives them a role. */
const STARTING_ROLES = ["none", "base_app_user"];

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

const subjectsOf = (holders: Holder[]) => holders.map(({ names }) => names[0]);

/** Every holder of the same kind as one of these subjects. */
async function holdersLike(api: Evrythng, subjects: string[], fresh: boolean): Promise<Holder[]> {
  const kinds = [...new Set(subjects.map(kindOfSubject))];
  return (await Promise.all(kinds.map((kind) => holdersOf(api, kind, fresh)))).flat();
}

/** Why these holders must not be given another role, if there is a reason. */
async function demotionFault(api: Evrythng, leaving: Holder[], everyone: Holder[]): Promise<string | undefined> {
  const self = await ownSubject(api);
  const subjects = new Set(subjectsOf(leaving));
  if (subjects.has(self))
    return `${self} is the key's own operator, and could lock itself out. Make this change with another admin's key.`;
  const admins = subjectsOf(everyone.filter(({ roleId }) => roleId === "admin"));
  if (admins.length === 0 || admins.some((admin) => !subjects.has(admin))) return undefined;
  return `${listing(admins)} ${admins.length > 1 ? "are the last admins" : "is the last admin"}, and the account must keep one. Make someone else an admin in an earlier \`up\`.`;
}

/** Gives a role to those of the subjects that `due` picks from a fresh list. */
function reassign(api: Evrythng, subjects: string[], roleId: string, due: (holder: Holder) => boolean): Promise<void> {
  return api.inTurn(async () => {
    const everyone = await holdersLike(api, subjects, true);
    const named = new Set(subjects);
    const leaving = everyone.filter((holder) => named.has(holder.names[0]) && due(holder));
    const fault = roleId === "admin" ? undefined : await demotionFault(api, leaving, everyone);
    if (fault) throw new RbacError(`EVRYTHNG role ${roleId} was not given: ${fault}`);
    for (const holder of leaving) await assign(api, holder, roleId);
  });
}

/** Why these subjects cannot be given the role, which may not be made yet. Warns of the roles that they give up. */
async function arrivalFaults(
  context: Context<Evrythng>,
  subjects: string[],
  roleId: string | undefined,
  role: WireRole | undefined,
): Promise<string[]> {
  const { api } = context;
  const misfits = role ? subjects.filter((name) => kindOfSubject(name) !== kindOfRole(role)) : [];
  if (role && misfits.length > 0)
    return [`${listing(misfits)} cannot hold ${quote(role.name)}, which is a role for an ${kindOfRole(role)}.`];

  const everyone = await holdersLike(api, subjects, false);
  const bySubject = new Map(everyone.map((holder) => [holder.names[0], holder]));
  const unknown = subjects.filter((name) => !bySubject.has(name));
  const leaving = subjects.flatMap((name) => bySubject.get(name) ?? []).filter((holder) => holder.roleId !== roleId);
  const fault = roleId === "admin" ? undefined : await demotionFault(api, leaving, everyone);
  for (const former of fault ? [] : new Set(leaving.map((holder) => holder.roleId))) {
    if (former === "none") continue;
    const losers = listing(subjectsOf(leaving.filter((holder) => holder.roleId === former)));
    const name = (await roleById(api, former))?.name ?? former;
    context.warn(`${losers} will lose ${quote(name)}, because a subject holds one role at a time.`);
  }
  const advice = "evrythng.getOperators and getApplication give subjects; operators are invited in the dashboard.";
  return [
    ...(unknown.length > 0 ? [`the account has no ${listing(unknown)}. ${advice}`] : []),
    ...(fault ? [fault] : []),
  ];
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

  rules({ roleId, subjects = [], fallbackRoleId }) {
    const problems: Problem[] = [];
    if (new Set(subjects.map(kindOfSubject)).size > 1) {
      const reason = "subjects mixes operators and applications, which hold different kinds of role. Use two bindings.";
      problems.push({ property: "subjects", reason });
    }
    if (roleId !== undefined && fallbackRoleId === roleId && !STARTING_ROLES.includes(roleId)) {
      const reason = "fallbackRoleId is the binding's own role, so a removed subject would keep it. Name another role.";
      problems.push({ property: "fallbackRoleId", reason });
    }
    return problems;
  },

  async validate(context, spec, old) {
    const { api } = context;
    const role = await roleById(api, spec.roleId);
    const had = new Set(old?.roleId === spec.roleId ? old?.subjects : []);
    const added = (spec.subjects ?? []).filter((name) => !had.has(name));
    const [first] = spec.subjects ?? [];
    const kind = role ? kindOfRole(role) : first === undefined ? undefined : kindOfSubject(first);
    const faults = await arrivalFaults(context, added, spec.roleId, role);
    return [
      ...faults.map((fault) => ({ property: "subjects", reason: `subjects: ${fault}` })),
      ...(await fallbackProblems(api, spec.fallbackRoleId, kind)),
    ];
  },

  self: ownSubject,
  roles: async (api) => (await api.roles.get()).map(({ id }) => id),

  async list(api, roleId, fresh) {
    const role = await roleById(api, roleId, fresh);
    return role && (await holdersOf(api, kindOfRole(role), fresh)).filter((holder) => holder.roleId === roleId);
  },

  add: ({ api }, roleId, subjects) => reassign(api, subjects, roleId, (holder) => holder.roleId !== roleId),

  stays: (roleId, holder, { fallbackRoleId }) => fallbackFor(holder, fallbackRoleId) === roleId,

  async vetRemoval(context, roleId, holders, { subjects: listed, fallbackRoleId }) {
    const subjects = listing(subjectsOf(holders));
    if (holders.some((holder) => fallbackFor(holder, fallbackRoleId) === undefined)) {
      throw new RbacError(
        `EVRYTHNG role ${roleId} was not taken from ${subjects}: an application always has a role, and the vendor's default, base_app_user, widens every user's access.\n` +
          "Set `fallbackRoleId` on the binding. If you are deleting it, put it back with that argument and run `pulumi up` first.",
      );
    }
    if (roleId === "admin") {
      // A successor whom this binding lists is made an admin first.
      const successors = new Set(listed);
      const everyone = (await holdersOf(context.api, "operator", false)).map((holder) =>
        successors.has(holder.names[0]) ? { ...holder, roleId } : holder,
      );
      const fault = await demotionFault(context.api, holders, everyone);
      if (fault) throw new RbacError(`EVRYTHNG role ${roleId} was not taken away: ${fault}`);
    }
    if (fallbackRoleId !== undefined && fallbackRoleId !== "none")
      context.warn(`${subjects} will hold role ${fallbackRoleId} instead.`);
  },

  // A subject that has meanwhile been given another role keeps it.
  remove: ({ api }, roleId, holders, { fallbackRoleId = "none" }) =>
    reassign(api, subjectsOf(holders), fallbackRoleId, (holder) => holder.roleId === roleId),
});

/**
 * Gives a role to operators or applications, and leaves its other holders alone unless it is `exclusive`.
 * Its import id is the role's id.
 *
 * @example
 * new evrythng.RoleSubjectBinding("auditors", { roleId: auditors.id, subjects: ["operator:UGByEXMEq9QBE8aRaYNeYnkb"] });
 */
export class RoleSubjectBinding extends resourceClass<RoleSubjectBindingArgs>(binding) {}
