import { type Arguments, parseArguments } from "../arguments";
import { claimsOf, digest, digests } from "../claims/claim";
import { type Problem, RbacError } from "../errors";
import { keepingSpelling, loadAll, pick, storeAll, type Values } from "../fields";
import { canonical } from "../grants";
import { FORMAT, hiddenOf } from "../state";
import { listing } from "../wording";
import { verifyAdoption } from "./adoption";
import { formerMetadata } from "./display";
import { sayingWhoKeepsWhat } from "./retained";
import { review } from "./review";
import type { RunResource } from "./run";

function argumentsOf({ description, hidden }: RunResource, news: Values, old: Values | undefined): Arguments {
  const { fields, idField = "", defaultId } = description;
  const given = { ...news };
  if (defaultId) given[idField] ??= old?.[idField] ?? hidden.__import ?? defaultId(hidden.__resource);
  const args = parseArguments(fields, given);
  args.known = keepingSpelling(fields, args.known, old ?? {});
  Object.assign(
    args.stored,
    storeAll(
      fields,
      pick(fields, args.known, (field) => "fold" in field),
    ),
  );
  args.problems.push(...(description.rules?.(args.known, old) ?? []));
  return args;
}

/** Promise 4: two resources that would fight over one thing are an error naming both. */
async function conflicts(resource: RunResource, { known, open }: Arguments): Promise<Problem[]> {
  const { run, description, hidden, key, label, profile } = resource;
  const vendor = description.vendor.name;
  const claims = claimsOf(description, known, hidden.__import);
  run.ledger.recordCheck({
    resource: key,
    type: hidden.__type,
    label,
    profile,
    claims: digests(vendor, claims),
    open,
    waiting: false,
  });
  const found = await run.ledger.conflicts(resource.asker("plan"));
  if (found.length === 0) return [];
  // A claim that the constructor made under a stand-in for an unknown id has no words here.
  const words = new Map(claims.map((claim) => [digest(vendor, claim.key), claim.what]));
  return [...new Set(found.map(({ rival }) => rival))].map((rival) => {
    const things = found.flatMap((conflict) => (conflict.rival === rival ? (words.get(conflict.digest) ?? []) : []));
    const what =
      things.length > 0 ? listing(things) : `the same part of a new ${description.noun}, or one of them is exclusive`;
    return { property: "", reason: `${label} and ${rival} both declare ${what}. Keep it in one of them.` };
  });
}

async function askVendor(
  resource: RunResource,
  { known, open, problems }: Arguments,
  old: Values | undefined,
): Promise<void> {
  const { run, description, hidden } = resource;
  const { context } = await resource.open("plan");
  if (!old && hidden.__import !== undefined) {
    if (problems.length > 0) return;
    await verifyAdoption(description, context, hidden.__import, known, open);
    run.session.notify(
      `${resource.label}: the existing ${description.noun} ${hidden.__import} will be adopted. Nothing is written to ${description.vendor.title}.`,
    );
    return;
  }
  const conflicted = problems.some(({ property }) => property === "");
  problems.push(...((await description.validate?.(context, known, old)) ?? []));
  if (!old && !conflicted)
    problems.push(...((await description.collisions?.(context, known, run.vacating.get(resource.key))) ?? []));
  if (problems.length > 0) problems.push(...((await description.unknownEntries?.(context, known, old)) ?? []));
  if (old || problems.length > 0) return;
  const plan = await description.plan(context, known, open, undefined, run.replaced.get(resource.key));
  review(description, context, plan, { spec: known, open });
}

/** `ignoreChanges` hands a stored list back in place of the program's, secret as it was. */
function secretsOf({ description: { fields }, hidden }: RunResource, olds: Values, news: Values): string[] | undefined {
  const handedBack = (name: string) =>
    fields[name]?.kind === "grants" && canonical(news[name]) === canonical(olds[name]);
  const kept = "__type" in olds ? (hiddenOf(olds).__secret ?? []).filter(handedBack) : [];
  return kept.length > 0 ? [...new Set([...(hidden.__secret ?? []), ...kept])] : hidden.__secret;
}

/** Promise 2: finds all of a resource's mistakes, and puts its arguments in the form that previews truly. */
export async function check(
  resource: RunResource,
  olds: Values,
  news: Values,
): Promise<{ inputs: Values; failures: Problem[] }> {
  const { run, description, hidden } = resource;
  const { fields } = description;
  const old = "__type" in olds && !hiddenOf(olds).__get ? loadAll(fields, olds) : undefined;
  const args = argumentsOf(resource, news, old);
  run.checked.set(resource.key, old && olds);
  const unchanged = old && canonical(pick(fields, olds, () => true)) === canonical(args.stored);
  const reachable = !args.open.includes("profile") && !args.problems.some(({ property }) => property === "profile");
  try {
    if (reachable) args.problems.push(...(await conflicts(resource, args)));
    if (unchanged) resource.optionalConnection();
    else if (reachable) await askVendor(resource, args, old);
  } catch (error) {
    if (!(error instanceof RbacError)) throw error;
    const isSound = old && args.problems.length + args.open.length === 0;
    const id = String(old?.[description.idField ?? ""]);
    const told = isSound ? sayingWhoKeepsWhat(description, error, id, { spec: old }, args.known) : error;
    args.problems.push({ property: "", reason: told.message });
  }
  const __secret = secretsOf(resource, olds, news);
  const bookkeeping = { ...hidden, __format: FORMAT, __secret, ...(!unchanged && !__secret && formerMetadata(olds)) };
  return {
    inputs: {
      ...args.stored,
      ...Object.fromEntries(Object.entries(bookkeeping).filter(([, value]) => value !== undefined)),
    },
    failures: args.problems.map(({ property, reason }) => ({ property, reason: run.session.clean(reason) })),
  };
}
