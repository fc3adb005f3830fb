// Warns of powerful access that someone newly gets: by a grant, by a binding, or because a restriction is lifted.
import { indented, listing, quote } from "../base/messages";
import { changesBetween, type Fact, grantsIn } from "../fields/changes";
import type { Values } from "../fields/field";
import type { Context, PlannedWrite, ResourceType } from "../resource/resource-type";
import { powerOf, type PowerfulTable } from "./powerful";
import { outlookOf, type RoleOutlook } from "./role-outlook";
import type { VendorModule } from "./vendor-module";

interface Planned extends PlannedWrite {
  vendorModule: VendorModule;
  type: ResourceType;
  context: Context;
  spec: Values;
  unknownFields: string[];
  /** Absent while the resource is yet to be made. */
  id?: string;
}

/** A line for each row of the table that these grants match. */
function powersIn(table: PowerfulTable, grants: string[]): string[] {
  const rows = grants.map((grant) => powerOf(table, "grant", grant));
  return [...new Set(rows)].flatMap((row) => {
    const matching = grants.filter((_, at) => rows[at] === row);
    return row ? `${listing(matching, 5)} (${row.power}: ${row.why})` : [];
  });
}

function title({ name }: RoleOutlook): string {
  return name === undefined ? "a role" : `the role ${quote(name)}`;
}

/** The roles that a field names and that this run is yet to make. */
async function unmadeRoles({ vendorModule, context, unknownFields }: Planned, field: string): Promise<RoleOutlook[]> {
  const placeholders = field === "id" || unknownFields.includes(field) ? await context.claims.placeholders(field) : [];
  return placeholders.map((placeholder) => {
    const role = outlookOf(vendorModule, context, placeholder);
    role.startEmpty(vendorModule.resources);
    return role;
  });
}

/** The role that a resource is, or is a part of. */
async function roleOf(planned: Planned): Promise<RoleOutlook | undefined> {
  const { vendorModule, type, context, spec } = planned;
  if (type.shape === "object" && !vendorModule.people.roleClasses.includes(type.name)) return undefined;
  const field = type.shape === "object" ? "id" : (type.idField ?? "");
  const id = planned.id ?? spec[field];
  return typeof id === "string" ? outlookOf(vendorModule, context, id) : (await unmadeRoles(planned, field))[0];
}

/** A policy's permissions may be planned after its binding, so a grant names those who are known to be joining. */
async function byGrants(planned: Planned, added: string[], removed: string[]): Promise<string[]> {
  const { vendorModule, type, spec } = planned;
  const role = await roleOf(planned);
  const name = spec[type.nameField ?? ""];
  role?.plan(added, removed);
  if (role && typeof name === "string") role.name = name;
  const powers = powersIn(vendorModule.powerful, added);
  if (!role?.newcomers.length) return powers;
  return powers.map((power) => `${title(role)} for ${listing(role.newcomers, 5)}, with ${power}`);
}

async function byJoining({ vendorModule: { powerful }, context }: Planned, role: RoleOutlook, to: string[]) {
  role.newcomers.push(...to);
  const grants = await role.grants(context);
  const row = role.builtIn ? powerOf(powerful, "role", role.name ?? "") : undefined;
  const given = `${title(role)} for ${listing(to, 5)}`;
  if (row) return [`${given} (${row.power}: ${row.why})`];
  return powersIn(powerful, grants).map((power) => `${given}, with ${power}`);
}

async function byOwnRoles(planned: Planned, rolesField: string, added: Fact[]): Promise<string[]> {
  const { vendorModule, type, context, spec } = planned;
  const name = spec[type.nameField ?? ""];
  const ids = added.flatMap(({ field, grant = [] }) => (field === rolesField ? grant : []));
  const roles = [...ids.map((id) => outlookOf(vendorModule, context, id)), ...(await unmadeRoles(planned, rolesField))];
  const to = [typeof name === "string" ? name : "this user"];
  return (await Promise.all(roles.map((role) => byJoining(planned, role, to)))).flat();
}

/** No vendor says whether the strictest of someone's roles wins. */
async function warnOfLeaving({ vendorModule, context }: Planned, role: RoleOutlook, leavers: string[]): Promise<void> {
  const { restrictions } = vendorModule.powerful;
  const restricting = restrictions ? (await role.grants(context)).filter((one) => restrictions.restricts(one)) : [];
  if (restricting.length === 0) return;
  context.warn(
    `${listing(leavers, 5)} may see more through other roles once ${title(role)} no longer restricts them: ${listing(restricting, 5)}.`,
  );
}

async function byBinding(planned: Planned, added: Fact[], removed: Fact[]): Promise<string[]> {
  const subjects = (facts: Fact[]) =>
    facts.flatMap(({ field, grant = [] }) => (field === planned.type.entriesField ? grant : []));
  const [role, joiners, leavers] = [await roleOf(planned), subjects(added), subjects(removed)];
  if (role && leavers.length > 0) await warnOfLeaving(planned, role, leavers);
  return role && joiners.length > 0 ? byJoining(planned, role, joiners) : [];
}

async function warnOfPowers(planned: Planned): Promise<void> {
  const { vendorModule, type, context, before, after, unknownFields } = planned;
  const { people, powerful } = vendorModule;
  const { added, removed } = changesBetween(type.fields, before, after);
  const grants = (facts: Fact[]) => facts.flatMap(({ grant, text }) => (grant ? text : []));
  const powers =
    type.shape === "binding"
      ? await byBinding(planned, added, removed)
      : type.name === people.userClass?.name
        ? await byOwnRoles(planned, people.userClass.rolesField, added)
        : await byGrants(planned, grants(added), grants(removed));
  if (powers.length > 0) context.warn(`this newly gives powerful access:${indented(powers)}`);

  const lifted = powerful.restrictions?.lifted(grantsIn(type.fields, before), grantsIn(type.fields, after)) ?? [];
  const proviso = unknownFields.length > 0 ? ", unless a value that is not known yet keeps them" : "";
  if (lifted.length > 0) context.warn(`this lifts restrictions${proviso}:${indented(lifted)}`);
}

/** The vendor's resources, each with a plan that warns. */
export function withPowerfulGrantWarning(vendorModule: VendorModule): ResourceType[] {
  return vendorModule.resources.map((type) => ({
    ...type,
    async plan(context, spec, unknownFields, id, state) {
      const plan = await type.plan(context, spec, unknownFields, id, state);
      await warnOfPowers({ ...plan, vendorModule, type, context, spec, unknownFields, id });
      return plan;
    },
    async create(context, spec, replaced) {
      const made = await type.create(context, spec, replaced);
      if (!vendorModule.people.roleClasses.includes(type.name)) return made;
      const role = outlookOf(vendorModule, context, made.id);
      role.name = String(spec[type.nameField ?? ""]);
      role.startEmpty([type]);
      role.plan(grantsIn(type.fields, spec), []);
      return made;
    },
  }));
}
