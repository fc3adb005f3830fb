import { factsOf } from "../../provider/core/changes";
import type { Description, Found } from "../../provider/core/description";
import type { Values } from "../../provider/core/fields";
import { byCodePoint } from "../../provider/core/grants";
import type { Oversight } from "../../provider/core/oversight/oversight";
import type { Holder } from "../../provider/core/oversight/people";
import { type Powerful, powerOf } from "../../provider/core/oversight/powerful";
import { listedIn } from "../../provider/core/state";
import type { RoleName } from "./report";

export interface Role extends RoleName {
  builtIn: boolean;
  grants: string[];
  /** By grant. */
  powerful: Map<string, Powerful>;
  /** The row of a built-in role that is powerful as a whole. */
  standing?: Powerful;
  holders: Member[];
}

export interface Member extends Holder {
  roles: Role[];
}

/** Everything that one tenant of one vendor holds. */
export interface Account {
  oversight: Oversight;
  api: unknown;
  /** By class name. Users are left out: they are among the members. */
  inventories: Map<string, Found[]>;
  roles: Map<string, Role>;
  members: Member[];
  /** Under every spelling. */
  bySubject: Map<string, Member>;
  tellsHolders: boolean;
  limits: string[];
}

export function grantsIn({ fields }: Description, spec: Values): string[] {
  return factsOf(fields, spec).flatMap(({ grant, text }) => (grant ? text : []));
}

export function nameOf({ nameField = "" }: Description, { id, spec }: Found): string {
  const name = spec[nameField];
  return typeof name === "string" ? name : id;
}

/** Whether a resource's id is a role's. An object without a name is a built-in role that a class of its own edits. */
export function isAboutRole({ people }: Oversight, { shape, name, nameField }: Description): boolean {
  return shape !== "object" || people.roleClasses.includes(name) || nameField === undefined;
}

type Inventory = [Description, Found[]];

function rolesIn({ people, powerful }: Oversight, inventories: Inventory[]): Map<string, Role> {
  const roles = new Map<string, Role>();
  for (const [description, all] of inventories.filter(([{ name }]) => people.roleClasses.includes(name))) {
    for (const found of all) {
      const { id, builtIn = false, spec } = found;
      const name = nameOf(description, found);
      const standing = builtIn ? powerOf(powerful, "role", name) : undefined;
      roles.set(id, {
        id,
        name,
        builtIn,
        standing,
        grants: grantsIn(description, spec),
        powerful: new Map(),
        holders: [],
      });
    }
  }
  for (const [description, all] of inventories.filter(([{ shape }]) => shape === "part")) {
    for (const { id, spec } of all) roles.get(id)?.grants.push(...grantsIn(description, spec));
  }
  for (const role of roles.values()) {
    for (const grant of role.grants.sort()) {
      const row = powerOf(powerful, "grant", grant);
      if (row) role.powerful.set(grant, row);
    }
  }
  return new Map([...roles].sort(([, a], [, b]) => byCodePoint(a.name, b.name) || byCodePoint(a.id, b.id)));
}

function membersIn(roles: Map<string, Role>, holders: Holder[], inventories: Inventory[]) {
  const members: Member[] = [];
  const bySubject = new Map<string, Member>();
  const enrol = (holder: Holder): Member => {
    const member = { ...holder, roles: [] };
    members.push(member);
    for (const name of member.names) bySubject.set(name, member);
    return member;
  };
  const give = (member: Member, roleId: string) => {
    const role = roles.get(roleId);
    if (!role) return;
    role.holders.push(member);
    member.roles.push(role);
  };
  for (const member of holders.map(enrol)) for (const roleId of member.unboundRoleIds ?? []) give(member, roleId);
  for (const [description, all] of inventories.filter(([{ shape }]) => shape === "binding")) {
    for (const { id, spec } of all) {
      for (const subject of listedIn(description, spec) ?? [])
        give(bySubject.get(subject) ?? enrol({ names: [subject] }), id);
    }
  }
  for (const member of members) member.roles.sort((a, b) => byCodePoint(a.name, b.name));
  for (const role of roles.values()) role.holders.sort((a, b) => byCodePoint(a.names[0], b.names[0]));
  return { members: members.sort((a, b) => byCodePoint(a.names[0], b.names[0])), bySubject };
}

/** A vendor may keep a whole field of grants from this credential. That must not read as "none". */
function withheld(inventories: Inventory[]): string[] {
  return inventories.flatMap(([{ fields, vendor }, all]) =>
    Object.entries(fields)
      .filter(([name, { kind }]) => kind === "grants" && all.some(({ spec }) => spec[name] === undefined))
      .map(([name]) => `${vendor.title} did not show ${name} to this credential.`),
  );
}

/** Objects that are not roles matter only when they are held against a stack. */
export async function readAccount(oversight: Oversight, api: unknown, withOtherObjects: boolean): Promise<Account> {
  const { resources, people } = oversight;
  const wanted = resources.filter(
    ({ name, shape }) =>
      shape !== "object" || people.roleClasses.includes(name) || (withOtherObjects && name !== people.userClass?.name),
  );
  const [holders = [], ...inventories] = await Promise.all([
    people.list?.(api),
    ...wanted.map(async (description): Promise<Inventory> => [description, await description.inventory(api)]),
  ]);
  const roles = rolesIn(oversight, inventories);
  return {
    oversight,
    api,
    inventories: new Map(inventories.map(([{ name }, all]) => [name, all])),
    roles,
    ...membersIn(roles, holders, inventories),
    tellsHolders: people.subject !== undefined,
    limits: [...people.limits, ...withheld(inventories)],
  };
}
