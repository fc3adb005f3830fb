import { z } from "zod";
import { type Api, refuse } from "../core/api";
import type { TreasureDataColumnPermission, TreasureDataPolicy, TreasureDataState } from "./state";
import { acl, body, type Context, findPolicy } from "./wire";

const columns = z.object({
  column_permissions: z.array(
    z.strictObject({ tags: z.array(z.string()), except: z.boolean().nullish(), masking: z.literal("hash").nullish() }),
  ),
});

export function columnRoutes(api: Api<TreasureDataState>): void {
  const rules = `${acl}/policies/:policy/column_permissions`;

  api.get(rules, (c) =>
    c.json(c.env.mix(show(c, findPolicy(c))).map((rule) => ({ ...rule, tags: c.env.mix(rule.tags) }))),
  );

  api.patch(rules, (c) => {
    const { emptyColumnRules } = c.env.state.options;
    const policy = findPolicy(c);
    const sent = body(c, columns).column_permissions;
    if (sent.length > 0 || emptyColumnRules === "accepted") policy.column_permissions = sent;
    else if (emptyColumnRules === "refused") refuse(422, "column_permissions can't be blank");
    return c.json(show(c, policy));
  });
}

function show(c: Context, { column_permissions: stored }: TreasureDataPolicy): TreasureDataColumnPermission[] {
  const opensColumns = stored.some(({ tags, except }) => tags.length > 0 || except);
  if (opensColumns) return stored;
  return { asSent: stored, empty: [], rule: [{ tags: [] }] }[c.env.state.options.noColumnsReadsBack];
}
