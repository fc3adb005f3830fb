// A column rule has two forms: what users and the vendor write, and a key in state such as `all but ["pii"]`.
import { z } from "zod";
import { field, isRecord, parseJson } from "../core";

export interface ColumnRule {
  tags: string[];
  except?: boolean | null;
  masking?: string | null;
}

/** Such as `all but ["pii"] masked by hash`. */
export function ruleKey({ tags, except, masking }: ColumnRule): string {
  return `${except ? "all but" : "only"} ${JSON.stringify([...new Set(tags)].sort())}${masking ? ` masked by ${masking}` : ""}`;
}

export function ruleFromKey(key: string): ColumnRule {
  const [, scope, tags = "", masking] = /^(all but|only) (\[.*\])(?: masked by (\w+))?$/s.exec(key) ?? [];
  return {
    tags: parseJson(tags) as string[],
    ...(scope === "all but" && { except: true }),
    ...(masking && { masking }),
  };
}

/** A rule with no tags and no `except` shows no column. The vendor uses it to mean "no rule". */
export function withoutEmptyRules<Rule extends ColumnRule>(rules: Rule[]): Rule[] {
  return rules.filter(({ tags, except }) => tags.length > 0 || except);
}

export const columnRulesField = {
  ...field.grants<ColumnRule[]>({
    schema: z.array(
      z.strictObject({
        tags: z.array(field.nonEmpty),
        except: z.boolean().nullish(),
        masking: z.literal("hash").nullish(),
      }),
    ),
    empty: [],
    indivisible: true,
    store: (rules) => field.grantSet(rules.map(ruleKey)),
    load: (stored) => (isRecord(stored) && !("tags" in stored) ? Object.keys(stored).map(ruleFromKey) : stored),
  }),
  fold: withoutEmptyRules<ColumnRule>,
};
