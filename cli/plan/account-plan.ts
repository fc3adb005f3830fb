// One account before and after the steps. Where its directory is dear, the stack's state names people first.
import { messageOf, type Principal, RbacError } from "../../provider/core";
import { moduleOf } from "../../provider/vendors";
import { accountOf, readInventories, readRoll, type Roll } from "../access/account";
import { differenceOf } from "../access/difference";
import { accessOf, type AccountAccess, isAddress, keyOf, rolesHeld } from "../access/model";
import { type AccountRef, contextOf } from "../access/targets";
import { applied, type Refusal } from "./apply";
import type { Outcome } from "./outcomes";
import type { PlanStep } from "./steps";

function principalsIn(steps: PlanStep[], outcomes: Outcome[]): Principal[] {
  const pairs = [
    ...steps.flatMap(({ type, state }) => (type.shape === "binding" ? (state?.listed ?? []) : [])),
    ...outcomes.flatMap(({ effect }) => effect?.given.map(({ id, names: [name] }) => ({ id, name })) ?? []),
  ];
  const names = new Map(pairs.flatMap(({ name, id = name }) => (name === id ? [] : [[id, name] as const])));
  return [...names].map(([id, name]) => ({ names: [name, id], email: /^user:(.*)/.exec(name)?.[1] }));
}

export class AccountPlan {
  before!: AccountAccess;
  after!: AccountAccess;
  refused: Refusal[] = [];
  /** Why some people could not be listed or named. */
  gaps: string[] = [];
  private readonly vendorModule;
  private readonly api;
  private readonly inventories;
  private readonly asked = new Set<string>();

  private constructor(
    private readonly id: string,
    target: AccountRef,
    private readonly steps: PlanStep[],
    private readonly outcomes: Promise<Outcome[]>,
  ) {
    this.vendorModule = moduleOf(target.vendor);
    this.api = contextOf(target).api;
    this.inventories = readInventories(this.vendorModule, this.api, false);
  }

  static async read(
    id: string,
    target: AccountRef,
    steps: PlanStep[],
    outcomes: Promise<Outcome[]>,
  ): Promise<AccountPlan> {
    const plan = new AccountPlan(id, target, steps, outcomes);
    const { vendorModule, api, inventories } = plan;
    const { isDear, subject } = vendorModule.people;
    // Where holders are not told, the users matter only to a leaver.
    const [roll] = await Promise.all([isDear || !subject ? undefined : readRoll(vendorModule, api), inventories]);
    await plan.work(roll ?? { principals: [], gaps: [] });
    if (isDear) await plan.name(plan.affectedStrangers());
    return plan;
  }

  /** Makes sure that whatever these people hold is seen. */
  async lookFor(addresses: string[]): Promise<void> {
    const { isDear, subject } = this.vendorModule.people;
    if (!subject) return this.work(await readRoll(this.vendorModule, this.api));
    const named = new Set([...this.before.holders.values()].map(({ who }) => who));
    const mayBeStranger = addresses.some((address) => !named.has(address));
    if (isDear) await this.name(this.strangers().filter((key) => mayBeStranger || isGroup(key)));
  }

  /** The holders that stand for people whom we cannot name. */
  private strangers(): string[] {
    const { isPerson } = this.vendorModule.people;
    return [...this.after.holders].flatMap(([key, holder]) => {
      const holds = [this.before, this.after].some(
        (access) => rolesHeld(access, access.holders.get(key) ?? holder).length > 0,
      );
      return holds && (isGroup(key) || (!isAddress(holder.who) && (isPerson?.(key) ?? true))) ? key : [];
    });
  }

  /** Those whose access changes or who stop a deletion, and the groups through which someone may keep, or already have, what changes. */
  private affectedStrangers(): string[] {
    const { before, after } = this;
    const { people, roles } = differenceOf([[before, after]]);
    const changing = new Set(people.map(({ who }) => who));
    const changes = [...new Set(people.flatMap((person) => person.changes))];
    const atStake = new Set([
      ...changes.flatMap((one) => [...one.rolesGained, ...one.rolesLost, ...one.gains, ...one.loses]),
      // A group's members count among the holders of a role that is listed.
      ...roles.map(({ name, formerName = name }) => formerName),
    ]);
    const overlaps = (key: string) =>
      [...(before.holders.get(key)?.roleIds ?? [])]
        .flatMap((id) => before.roles.get(id) ?? [])
        .some(({ name, grants }) => [name, ...grants].some((text) => atStake.has(text)));
    const refusedUrns = new Set(this.refused.map(({ urn }) => urn));
    const undeleted = this.steps.filter(
      ({ op, urn, type }) => op === "delete" && type.shape === "object" && refusedUrns.has(urn),
    );
    const blocks = (key: string) => undeleted.some(({ id }) => after.holders.get(key)?.roleIds.has(id));
    return this.strangers().filter(
      (key) => changing.has(after.holders.get(key)?.who ?? "") || blocks(key) || (isGroup(key) && overlaps(key)),
    );
  }

  /** Whether people are hidden behind a group that could not be read. */
  get hidesMembers(): boolean {
    return this.gaps.length > 0 && [...this.asked].some(isGroup);
  }

  private async name(strangers: string[]): Promise<void> {
    if (strangers.every((key) => this.asked.has(key))) return;
    for (const key of strangers) this.asked.add(key);
    await this.work(await readRoll(this.vendorModule, this.api, [...this.asked]));
  }

  private async work({ principals, gaps }: Roll): Promise<void> {
    const outcomes = await this.outcomes;
    for (const { error } of outcomes) if (error !== undefined) throw new RbacError(messageOf(error));
    const fromState = this.vendorModule.people.isDear ? principalsIn(this.steps, outcomes) : [];
    const known = new Map([...principals, ...fromState].map((one) => [keyOf(one), one]));
    for (const one of principals) if (one.email ?? one.names[1]) known.set(keyOf(one), one);
    this.before = accessOf(
      this.id,
      accountOf(this.vendorModule, await this.inventories, { principals: [...known.values()], gaps }),
    );
    ({ access: this.after, refused: this.refused } = await applied(this.before, outcomes));
    this.gaps = gaps;
  }
}

function isGroup(subject: string): boolean {
  return subject.startsWith("group:");
}
