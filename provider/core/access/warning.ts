import { unlessRefused } from "../base/errors";
import { indented, listing, quote } from "../base/messages";
import { changesBetween, type Fact } from "../fields/changes";
import type { Values } from "../fields/field";
import type { ResourceType } from "../resource/resource-type";
import { powerOf } from "./powerful";
import type { VendorModule } from "./vendor-module";

/** The roles that a change hands out, and to whom. */
function rolesGiven({ people }: VendorModule, type: ResourceType, spec: Values, added: Fact[]) {
  const entries = (name?: string) => added.flatMap(({ field, grant }) => (field === name && grant ? grant : []));
  if (type.name === people.userClass?.name) {
    const name = spec[type.nameField ?? ""];
    const to = [typeof name === "string" ? name : "this user"];
    return entries(people.userClass.rolesField).map((roleId) => ({ roleId, to }));
  }
  const roleId = spec[type.idField ?? ""];
  const to = entries(type.entriesField);
  return type.shape === "binding" && typeof roleId === "string" && to.length > 0 ? [{ roleId, to }] : [];
}

async function newPowers(vendorModule: VendorModule, type: ResourceType, api: unknown, spec: Values, added: Fact[]) {
  const { powerful } = vendorModule;
  const found = added.flatMap(({ text, grant }) => {
    const row = grant && powerOf(powerful, "grant", text);
    return row ? `${text} (${row.power}: ${row.why})` : [];
  });
  for (const { roleId, to } of rolesGiven(vendorModule, type, spec, added)) {
    // A credential that may bind a role but not list them loses only this warning.
    const name = await unlessRefused(Promise.resolve(powerful.builtInName?.(api, roleId)), 403, 404);
    const row = name !== undefined && powerOf(powerful, "role", name);
    if (row) found.push(`the role ${quote(row.name)} for ${listing(to, 5)} (${row.power}: ${row.why})`);
  }
  return found;
}

/** The vendor's resources, each with a plan that warns once if it gives something powerful that was not held. */
export function withPowerfulGrantWarning(vendorModule: VendorModule): ResourceType[] {
  return vendorModule.resources.map((type) => ({
    ...type,
    async plan(context, spec, ...rest) {
      const plan = await type.plan(context, spec, ...rest);

      const { added } = changesBetween(type.fields, plan.before, plan.after);
      const powers = await newPowers(vendorModule, type, context.api, spec, added);
      if (powers.length > 0) context.warn(`this newly gives powerful access:${indented(powers)}`);
      return plan;
    },
  }));
}
