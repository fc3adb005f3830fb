import { mismatches } from "../../changes";
import type { Claim } from "../../claims/claim";
import type { Context, Found, State } from "../../description";
import { HalfMadeError, RbacError, UnsureError } from "../../errors";
import type { Field, Fields, Values } from "../../fields";
import { canonical, type GrantTree } from "../../grants";
import { perKey } from "../../shared-read";
import { lines, listing } from "../../wording";
import { goneError, writeAndReadBack } from "../writing";
import { type Change, type Entry, type PartDefinition, partKeys } from "./definition";

/** What a write should leave behind. */
interface Aim {
  wanted: GrantTree;
  /** The keys that this resource managed until now. */
  previous: Set<string>;
  exclusive: boolean;
  spec: Values;
}

/** The entries under the spellings that the program uses, and with `strangers` the others too. */
function spelled(held: Entry[], listed: (name: string) => boolean, strangers: boolean): GrantTree {
  return Object.fromEntries(
    held.flatMap(({ names, grants }) => {
      const used = names.filter(listed);
      return (used.length > 0 || !strangers ? used : [names[0]]).map((name) => [name, grants] as const);
    }),
  );
}

function hasMembers(entries: GrantTree): boolean {
  return Object.values(entries).includes(true);
}

/** The lifecycle of a part. */
export class PartSteps {
  private readonly entries: Field;
  /** The writes under way that may drop something, by the id of their object. */
  private readonly dropping = perKey(() => new Set<Promise<void>>());

  constructor(private readonly definition: PartDefinition<unknown, Fields, Entry, Values>) {
    this.entries = definition.fields[definition.entriesField] as Field;
  }

  claims(spec: Values): Claim[] {
    const { name, noun, idField, single } = this.definition;
    const id = spec[idField];
    const keys = Object.keys(this.tree(spec));
    const claims: Claim[] = keys.map((key) => ({
      key: partKeys.anywhere(name, key),
      what: `${key}, which can hold only one ${noun}`,
      shared: !single,
    }));
    if (typeof id === "string") {
      claims.push({
        key: partKeys.whole(name, id),
        what: `${noun} ${id}, while one of them is exclusive`,
        shared: !spec.exclusive,
      });
      if (!single)
        for (const key of keys) claims.push({ key: partKeys.entry(name, id, key), what: `${key} for ${noun} ${id}` });
    }
    return [...claims, ...(this.definition.claims?.(spec) ?? [])];
  }

  async plan(context: Context, spec: Values, open: string[], knownId?: string, state?: State) {
    const id = knownId ?? spec[this.definition.idField];
    if (typeof id !== "string") {
      return { before: {}, after: this.values(this.tree(spec)) };
    }
    const aim = this.aim(spec, state);
    const held = await this.readExisting(context, id, false);
    const { drop } = await this.change(context, id, held, aim, true);
    this.noteHandOvers(context, id, aim, drop);
    if (drop.length > 0 && open.length === 0) await this.definition.vetDrop?.(context, id, drop, aim.spec);
    const listed = (name: string) => name in aim.wanted || aim.previous.has(name);
    const dropped = new Set(drop);
    const kept = held.filter((entry) => !dropped.has(entry));
    return {
      before: this.values(spelled(held, listed, true)),
      after: this.values({ ...spelled(kept, listed, true), ...aim.wanted }),
    };
  }

  async observe({ api }: Context, id: string, state?: State, fresh = false): Promise<Found | undefined> {
    const held = await this.definition.read(api, id, fresh);
    if (!held) return undefined;
    const declared = this.tree(state?.spec ?? {});
    const listed = new Set(state?.listed ?? Object.keys(declared));
    // An entry that is a set stays managed when it is empty.
    const emptied = [...listed]
      .filter((key) => key in declared && declared[key] !== true)
      .map((key) => [key, {}] as const);
    const seen = spelled(held, (name) => listed.has(name), !state || Boolean(state.spec.exclusive));
    return { id, spec: { [this.definition.idField]: id, ...this.values({ ...Object.fromEntries(emptied), ...seen }) } };
  }

  async inventory(api: unknown): Promise<Found[]> {
    const { idField } = this.definition;
    const found = (await this.definition.parents(api)).map(async (id) => {
      const held = await this.definition.read(api, id, false);
      return held?.length ? [{ id, spec: { [idField]: id, ...this.values(spelled(held, () => false, true)) } }] : [];
    });
    return (await Promise.all(found)).flat();
  }

  async create(context: Context, spec: Values): Promise<string> {
    const id = String(spec[this.definition.idField]);
    const aim = this.aim(spec);
    const before = await this.readForWrite(context, id, aim);
    try {
      await this.converge(context, id, before, aim);
    } catch (error) {
      const after = await this.definition.read(context.api, id, true).catch(() => undefined);
      const listed = (held: Entry[]) => canonical(spelled(held, (name) => name in aim.wanted, false));
      // A shared document is unsure only if a write may have landed, whatever a lagging read shows.
      const granted =
        (error instanceof UnsureError && (this.definition.shared || !after)) ||
        (after && listed(after) !== listed(before));
      // Another binding may have let go of a member for this one, and then no other state lists it.
      const holdsMembers = hasMembers(spelled(before, (name) => name in aim.wanted, false));
      throw granted || holdsMembers ? new HalfMadeError(id, error) : error;
    }
    return id;
  }

  async update(context: Context, id: string, spec: Values, state: State): Promise<void> {
    const aim = this.aim(spec, state);
    const writing = this.converge(context, id, await this.readForWrite(context, id, aim), aim);
    const mayDrop = aim.exclusive || [...aim.previous].some((key) => !(key in aim.wanted));
    if (mayDrop) this.dropping(id).add(writing);
    await writing.finally(() => this.dropping(id).delete(writing));
  }

  async remove(context: Context, id: string, { spec, listed }: State): Promise<void> {
    const held = await this.definition.read(context.api, id, !this.definition.shared);
    const previous = new Set(listed ?? Object.keys(this.tree(spec)));
    if (held) await this.converge(context, id, held, { wanted: {}, previous, exclusive: false, spec });
  }

  /** A member who is there is not added again, so one who is just being removed must be gone before we look. */
  private async readForWrite(context: Context, id: string, { wanted }: Aim): Promise<Entry[]> {
    if (hasMembers(wanted)) await Promise.allSettled(this.dropping(id));
    return this.readExisting(context, id, !this.definition.shared);
  }

  private async converge(context: Context, id: string, first: Entry[], aim: Aim): Promise<void> {
    const { shared, vendor, noun, fields } = this.definition;
    const prepare = async (held: Entry[]) => {
      const change = await this.change(context, id, held, aim, false);
      if (change.drop.length > 0) await this.definition.vetDrop?.(context, id, change.drop, aim.spec);
      const dropped = new Set(change.drop.map(({ names }) => names[0]));
      const unmet = (entries: Entry[]) => {
        const seen = spelled(entries, (name) => name in aim.wanted || dropped.has(name), false);
        return mismatches(fields, this.values(seen), this.values(aim.wanted));
      };
      return { unmet, send: () => this.definition.write(context, id, change, aim.spec) };
    };
    if (shared) return (await prepare(first)).send();
    const read = () => this.readExisting(context, id, true);
    const left = await writeAndReadBack(context.patience, first, { read, prepare });
    if (left.length === 0) return;
    throw new RbacError(
      `${vendor.title} accepted the change to ${noun} ${id} but does not hold what was sent:${lines(left)}\n` +
        "Check these in the console, then run `pulumi up --refresh`.",
    );
  }

  /** Promise 4: what another declared resource claims is never dropped. */
  private async change(
    context: Context,
    id: string,
    held: Entry[],
    aim: Aim,
    explain: boolean,
  ): Promise<Change<Entry>> {
    const { name: className, idField, entriesField, single } = this.definition;
    const unwanted = held.filter(
      ({ names }) =>
        !names.some((name) => name in aim.wanted) && (aim.exclusive || names.some((name) => aim.previous.has(name))),
    );
    const anywhere = ({ names }: Entry) => names.map((name) => partKeys.anywhere(className, name));
    const undecided =
      unwanted.length === 0
        ? []
        : await context.claims.undecided({
            [entriesField]: unwanted.flatMap(anywhere),
            ...(!single && { [idField]: [partKeys.whole(className, id)] }),
          });
    const drop: Entry[] = [];
    for (const entry of unwanted) {
      if (this.definition.stays?.(id, entry, aim.spec)) continue;
      const keeper = await context.claims.keeper(this.keysOf(id, entry.names));
      if (!keeper) drop.push(entry);
      else if (explain) context.warn(`${entry.names[0]} is not revoked here, because ${keeper} declares it.`);
    }
    if (drop.length > 0 && undecided.length > 0) {
      context.warn(
        `there may be a gap in access for ${listing(drop.map(({ names }) => names[0]))}: what ${listing(undecided)} ` +
          "declares is not known yet. If it is moving there, give that resource plain values.",
      );
    }
    return { wanted: aim.wanted, missing: this.missing(held, aim), drop };
  }

  /** The keys under which another resource would claim an entry. */
  private keysOf(id: string, names: string[]): string[] {
    const { name: className, single } = this.definition;
    return names.map((name) => (single ? partKeys.anywhere(className, name) : partKeys.entry(className, id, name)));
  }

  /** A resource that is declared after an `await`, or inside an `apply`, can claim an entry too late to keep it. */
  private noteHandOvers(context: Context, id: string, { wanted }: Aim, drop: Entry[]): void {
    for (const key of Object.keys(wanted)) {
      const releaser = this.keysOf(id, [key])
        .map((claim) => context.claims.releaser(claim))
        .find(Boolean);
      if (releaser)
        context.warn(
          `there may be a gap in access for ${key}: ${releaser} can remove it before this resource is declared. Declare the two together.`,
        );
    }
    context.claims.release(drop.flatMap(({ names }) => this.keysOf(id, names)));
  }

  private missing(held: Entry[], { wanted }: Aim): string[] {
    const seen = spelled(held, (name) => name in wanted, false);
    return Object.keys(wanted).filter((key) => canonical(seen[key] ?? {}) !== canonical(wanted[key]));
  }

  private aim(spec: Values, state?: State): Aim {
    const previous = new Set([...Object.keys(this.tree(state?.spec ?? {})), ...(state?.listed ?? [])]);
    return { wanted: this.tree(spec), previous, exclusive: Boolean(spec.exclusive), spec };
  }

  private tree(spec: Values): GrantTree {
    const given = spec[this.definition.entriesField];
    return given === undefined ? {} : (this.entries.store(given) as GrantTree);
  }

  private values(tree: GrantTree): Values {
    return { [this.definition.entriesField]: this.entries.load(tree) };
  }

  private async readExisting({ api }: Context, id: string, fresh: boolean): Promise<Entry[]> {
    const held = await this.definition.read(api, id, fresh);
    if (!held) throw goneError(this.definition.vendor.title, this.definition.noun, id);
    return held;
  }
}
