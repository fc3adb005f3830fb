import { changesBetween, type Fact } from "../changes";
import type { Description } from "../description";
import { unlessRefused } from "../errors";
import type { Values } from "../fields";
import { lines, listing, quote } from "../wording";
import type { Oversight } from "./oversight";
import { powerOf } from "./powerful";

/** The roles that a change hands out, and to whom. */
function rolesGiven({ people }: Oversight, description: Description, spec: Values, added: Fact[]) {
  const entries = (name?: string) => added.flatMap(({ field, grant }) => (field === name && grant ? grant : []));
  if (description.name === people.userClass?.name) {
    const name = spec[description.nameField ?? ""];
    const to = [typeof name === "string" ? name : "this user"];
    return entries(people.userClass.rolesField).map((roleId) => ({ roleId, to }));
  }
  const roleId = spec[description.idField ?? ""];
  const to = entries(description.entriesField);
  return description.shape === "binding" && typeof roleId === "string" && to.length > 0 ? [{ roleId, to }] : [];
}

async function newPowers(oversight: Oversight, description: Description, api: unknown, spec: Values, added: Fact[]) {
  const { powerful } = oversight;
  const found = added.flatMap(({ text, grant }) => {
    const row = grant && powerOf(powerful, "grant", text);
    return row ? `${text} (${row.power}: ${row.why})` : [];
  });
  for (const { roleId, to } of rolesGiven(oversight, description, spec, added)) {
    // A credential that may bind a role but not list them loses only this warning.
    const name = await unlessRefused(Promise.resolve(powerful.builtInName?.(api, roleId)), 403, 404);
    const row = name !== undefined && powerOf(powerful, "role", name);
    if (row) found.push(`the role ${quote(row.name)} for ${listing(to, 5)} (${row.power}: ${row.why})`);
  }
  return found;
}

/** The vendor's resources, each with a plan that warns once if it gives something powerful that was not held. */
export function warningOfPower(oversight: Oversight): Description[] {
  return oversight.resources.map((description) => ({
    ...description,
    async plan(context, spec, ...rest) {
      const plan = await description.plan(context, spec, ...rest);

      const { added } = changesBetween(description.fields, plan.before, plan.after);
      const powers = await newPowers(oversight, description, context.api, spec, added);
      if (powers.length > 0) context.warn(`this newly gives powerful access:${lines(powers)}`);
      return plan;
    },
  }));
}
