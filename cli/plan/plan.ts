import { mapValues, messageOf, type Vendor } from "../../provider/core";
import { vendors } from "../../provider/vendors";
import { differenceOf, holdingsByWho } from "../access/difference";
import { isAddress } from "../access/model";
import { distinct, idOf, isSameAccount, reach, type Reached } from "../access/reach";
import type { Source } from "../access/targets";
import { isCounted } from "../access/wording";
import { hasCredentials, leftOutOf, noCredentialsNote } from "../choice";
import { AccountPlan } from "./account-plan";
import { leaversAmong, withHoldings } from "./leavers";
import { judgeLosses, type Limit } from "./limit";
import { isOpaque, isWrite, type Outcome, outcomesOf, type Untold } from "./outcomes";
import type { Preview } from "./preview";
import type { Plan } from "./result";
import { hasHiddenSames, type PlanStep, stepsOf } from "./steps";

export interface PlanOptions {
  stack: string;
  limit?: Limit;
  onReading?(vendors: Vendor[]): void;
}

/** One account, and the steps that are in it. */
interface Place extends Reached {
  id: string;
  steps: PlanStep[];
  plan?: AccountPlan;
}

/** Sends a request only to a vendor whose settings do not tell the tenant. */
async function placesAt(vendor: Vendor, source: Source, steps: PlanStep[]): Promise<Place[]> {
  const own = steps.filter(({ type }) => type.vendor === vendor);
  const profiles = new Set([
    ...(hasCredentials(source.session, vendor) ? [undefined] : []),
    ...own.map(({ profile }) => profile),
  ]);
  const managed = source.managed.filter(({ type }) => type.vendor === vendor);
  const all = await Promise.all(
    [...profiles].map((profile) =>
      reach({ vendor, source, profile, managed: managed.filter(({ state }) => state.spec.profile === profile) }),
    ),
  );
  const accounts = distinct(all);
  return accounts.map((one) => {
    const reaching = all.filter((other) => isSameAccount(one, other)).map(({ target }) => target.profile);
    return { ...one, id: idOf(one, accounts), steps: own.filter(({ profile }) => reaching.includes(profile)) };
  });
}

/** An account that cannot be read whole has no plan. */
async function read(place: Place, outcomes: Promise<Outcome[]>, leavers?: string[]): Promise<void> {
  const { id, target, steps } = place;
  if (place.error !== undefined) return;
  try {
    const own = new Set(steps);
    const inPlace = outcomes.then((all) => all.filter(({ step }) => own.has(step)));
    place.plan ??= await AccountPlan.read(id, target, steps, inPlace);
    if (leavers) await place.plan.lookFor(leavers);
  } catch (error) {
    [place.plan, place.error] = [undefined, error];
  }
}

const plansIn = (places: Place[]) => places.flatMap(({ plan }) => plan ?? []);
const differenceIn = (places: Place[]) => differenceOf(plansIn(places).map(({ before, after }) => [before, after]));

function untoldIn(places: Place[], outcomes: Outcome[], stackUrn: string, lacksSames: boolean): Untold[] {
  const removes = outcomes.some(({ effect }) => effect && effect.taken.length + effect.lost.length > 0);
  const reason = "the preview was saved without --show-sames, so an unchanged resource may keep what is shown as lost.";
  return [
    ...outcomes.flatMap(({ untold }) => untold ?? []),
    ...(lacksSames && removes ? [{ urn: stackUrn, reason, mayRemove: false }] : []),
    ...places.flatMap((place) => {
      const writes = place.steps.filter((step) => isWrite(step) && !isOpaque(step));
      if (!place.plan)
        return writes.map(({ urn }) => ({ urn, reason: `${place.id} could not be read.`, mayRemove: false }));
      if (!place.plan.hidesMembers) return [];
      const losing = differenceIn([place]).people.filter((one) => !isCounted(one));
      const mayRemove = losing.some(({ changes }) => changes.some(({ rolesLost }) => rolesLost.length > 0));
      return {
        urn: writes[0]?.urn ?? stackUrn,
        reason: `who is in the groups at ${place.id} cannot be told.`,
        mayRemove,
      };
    }),
  ];
}

function holderCount(places: Place[]): number {
  const holders = plansIn(places).flatMap(({ before }) =>
    [...holdingsByWho(before)].flatMap(([who, { roleIds }]) =>
      roleIds.length > 0 && isCounted({ who }) ? (isAddress(who) ? who : `${before.account}/${who}`) : [],
    ),
  );
  return new Set(holders).size;
}

function notesOn(places: Place[], { roles }: Pick<Plan, "roles">): string[] {
  return places.flatMap(({ id, target: { vendor }, plan }) => {
    const changed = roles.filter(({ account, holderCount }) => account === id && holderCount === null);
    const deletes = changed.some(({ change }) => change === "deleted")
      ? " It refuses to delete a role that someone holds."
      : "";
    const byRole = `${vendor.title} does not tell who holds a role, so its changes are shown by role.${deletes}`;
    return [...(changed.length > 0 ? [byRole] : []), ...(plan?.gaps ?? [])];
  });
}

/** Goes over every text in a plan. Thousands of people share their changes, and those stay shared. */
function cleaned(plan: Plan, clean: (text: string) => string): Plan {
  const done = new Map<unknown, unknown>();
  const visit = (value: unknown): unknown => {
    if (typeof value === "string") return clean(value);
    if (typeof value !== "object" || value === null) return value;
    if (!done.has(value)) done.set(value, Array.isArray(value) ? value.map(visit) : mapValues({ ...value }, visit));
    return done.get(value);
  };
  return visit(plan) as Plan;
}

/** Only reads. */
export async function planOf(source: Source, preview: Preview, options: PlanOptions): Promise<Plan> {
  const { session, managed } = source;
  const steps = stepsOf(preview, managed);
  const isTouching = (step: PlanStep) => isWrite(step) && !isOpaque(step);
  const touched = vendors.filter((vendor) => steps.some((step) => step.type.vendor === vendor && isTouching(step)));
  if (touched.length > 0) options.onReading?.(touched);
  const outcomes = outcomesOf(session, preview, steps, managed);
  const known = (await Promise.all(touched.map((vendor) => placesAt(vendor, source, steps)))).flat();
  let places = known.filter((place) => place.steps.some(isTouching));
  await Promise.all([outcomes, ...places.map((place) => read(place, outcomes))]);

  const placeOf = new Map(places.flatMap((place) => place.steps.map((step) => [step, place])));
  const whoIs = (step: PlanStep, subject: string) =>
    placeOf.get(step)?.plan?.after.holders.get(subject)?.who ??
    placeOf.get(step)?.plan?.before.holders.get(subject)?.who;
  const leavers = leaversAmong(differenceIn(places).people, steps, whoIs);
  if (leavers.length > 0) {
    const others = await Promise.all(
      vendors.map(async (vendor) =>
        touched.includes(vendor)
          ? known.filter(({ target }) => target.vendor === vendor)
          : placesAt(vendor, source, steps),
      ),
    );
    const more = others.flat().filter((place) => !places.includes(place));
    if (more.length > 0) options.onReading?.([...new Set(more.map(({ target }) => target.vendor))]);
    places = others.flat();
    await Promise.all(places.map((place) => read(place, outcomes, leavers)));
  }

  const difference = differenceIn(places);
  const untold = untoldIn(
    places,
    await outcomes,
    preview.steps?.[0]?.urn ?? "",
    hasHiddenSames(preview) && !source.stack,
  );
  const losing = difference.people.filter(
    (one) => isCounted(one) && one.changes.some(({ rolesLost }) => rolesLost.length > 0),
  );
  const unsearched =
    leavers.length > 0
      ? leftOutOf(
          places.map(({ target }) => target.vendor),
          [],
        )
      : [];
  const plan: Plan = {
    stack: options.stack,
    accounts: places.map(({ id, target, tenant, plan, error }) => ({
      id,
      vendor: target.vendor.name,
      tenant,
      ...(plan ? { status: "read" } : { status: "failed", error: messageOf(error) }),
    })),
    ...difference,
    leavers: withHoldings(
      leavers,
      plansIn(places).map(({ after }) => after),
    ),
    refused: plansIn(places).flatMap(({ refused }) => refused),
    unknown: [...new Map(untold.map(({ urn, reason }) => [urn + reason, { urn, reason }])).values()],
    losses: judgeLosses(
      losing.length,
      holderCount(places),
      untold.filter(({ mayRemove }) => mayRemove).length,
      options.limit,
    ),
    notes: [
      ...notesOn(places, difference),
      ...noCredentialsNote(unsearched).map((note) => `Leavers were not looked for everywhere. ${note}`),
    ],
  };
  return cleaned(plan, (text) => session.clean(text));
}
