// Warns of powerful access that someone newly gets: by a grant, by a binding, or because a restriction is lifted.
import { indented, listing, quote } from "../base/messages";
import { grantsIn } from "../fields/changes";
import type { Values } from "../fields/field";
import { type Effect, grantsAfter, grantTexts, lostBy, takenBy } from "../resource/effect";
import type { Context, ResourceType } from "../resource/resource-type";
import { powerOf, type PowerfulTable } from "./powerful";
import { outlookOf, type RoleOutlook } from "./role-outlook";
import type { VendorModule } from "./vendor-module";

/** One resource's write, and its effect. */
export interface Predicted {
  vendorModule: VendorModule;
  type: ResourceType;
  context: Context;
  effect: Effect;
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

/** The role that a resource is, or is a part of. */
function roleOf({ vendorModule, type, context, effect }: Predicted): RoleOutlook | undefined {
  if (type.shape === "object" && !vendorModule.people.roleClasses.includes(type.name)) return undefined;
  return effect.id === undefined ? undefined : outlookOf(vendorModule, context, effect.id);
}

/** A policy's permissions may be planned after its binding, so a grant names those who are known to be joining. */
function byGrants(predicted: Predicted): string[] {
  const { vendorModule, effect } = predicted;
  const role = roleOf(predicted);
  const added = grantTexts(effect.gained);
  role?.plan(added, grantTexts(lostBy(effect)));
  if (role && effect.name !== undefined) role.name = effect.name;
  const powers = powersIn(vendorModule.powerful, added);
  if (!role?.newcomers.length) return powers;
  return powers.map((power) => `${title(role)} for ${listing(role.newcomers, 5)}, with ${power}`);
}

async function byJoining({ vendorModule: { powerful }, context }: Predicted, role: RoleOutlook, to: string[]) {
  role.newcomers.push(...to);
  const grants = await role.grants(context);
  const row = role.builtIn ? powerOf(powerful, "role", role.name ?? "") : undefined;
  const given = `${title(role)} for ${listing(to, 5)}`;
  if (row) return [`${given} (${row.power}: ${row.why})`];
  return powersIn(powerful, grants).map((power) => `${given}, with ${power}`);
}

async function byOwnRoles(predicted: Predicted, rolesField: string | undefined): Promise<string[]> {
  const { vendorModule, context, effect } = predicted;
  const ids = effect.gained.flatMap(({ field, grant = [] }) => (field === rolesField ? grant : []));
  const roles = ids.map((id) => outlookOf(vendorModule, context, id));
  return (await Promise.all(roles.map((role) => byJoining(predicted, role, [effect.name ?? "this user"])))).flat();
}

/** No vendor says whether the strictest of someone's roles wins. */
async function warnOfLeaving({ vendorModule, context }: Predicted, role: RoleOutlook, leavers: string[]) {
  const { restrictions } = vendorModule.powerful;
  const restricting = restrictions ? (await role.grants(context)).filter((one) => restrictions.restricts(one)) : [];
  if (restricting.length === 0) return;
  context.warn(
    `${listing(leavers, 5)} may see more through other roles once ${title(role)} no longer restricts them: ${listing(restricting, 5)}.`,
  );
}

async function byBinding(predicted: Predicted): Promise<string[]> {
  const role = roleOf(predicted);
  const [joiners = [], leavers = []] = [predicted.effect.given, takenBy(predicted.effect)].map((members) =>
    members.map(({ names }) => names[0]).sort(),
  );
  joiners.push(...(predicted.effect.startsWaiting ?? []).map(({ name }) => `${name} (once the account exists)`));
  if (role && leavers.length > 0) await warnOfLeaving(predicted, role, leavers);
  return role && joiners.length > 0 ? byJoining(predicted, role, joiners) : [];
}

export async function warnOfPowers(predicted: Predicted): Promise<void> {
  const { vendorModule, type, context, effect } = predicted;
  const { people, powerful } = vendorModule;
  const powers =
    type.shape === "binding"
      ? await byBinding(predicted)
      : type.name === people.userClass?.name
        ? await byOwnRoles(predicted, people.userClass.rolesField)
        : byGrants(predicted);
  if (powers.length > 0) context.warn(`this newly gives powerful access:${indented(powers)}`);

  const lifted = powerful.restrictions?.lifted(effect.grantsBefore, grantsAfter(effect)) ?? [];
  const proviso = effect.unknownFields.length > 0 ? ", unless a value that is not known yet keeps them" : "";
  if (lifted.length > 0) context.warn(`this lifts restrictions${proviso}:${indented(lifted)}`);
}

/** Notes what a role that was just created grants, so that its bindings need not ask the vendor. */
export function noteNewRole(
  { vendorModule, type, context }: Omit<Predicted, "effect">,
  id: string,
  spec: Values,
): void {
  if (!vendorModule.people.roleClasses.includes(type.name)) return;
  const role = outlookOf(vendorModule, context, id);
  role.name = String(spec[type.nameField ?? ""]);
  role.startEmpty([type]);
  role.plan(grantsIn(type.fields, spec), []);
}
