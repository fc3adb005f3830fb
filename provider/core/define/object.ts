import { z } from "zod";
import { mismatches } from "../changes";
import { type Claim, idKey, importKey, nameKey } from "../claims/claim";
import type { Context, Description, Found, Hooks, State } from "../description";
import { HalfMadeError, isRefusal, messageOf, PostponedError, RbacError, UnsureError } from "../errors";
import { type Fields, loadAll, option, pick, type SpecOf, storeAll, type Values } from "../fields";
import { profileName } from "../settings";
import type { Vendor } from "../vendor";
import { lines, listing, quote } from "../wording";
import { goneError, MAX_SENDS } from "./writing";

/** A whole thing at the vendor, such as a role. With `fresh`, a read must not come from earlier in the run. */
export interface ObjectDefinition<Api, F extends Fields, Spec = SpecOf<F>>
  extends Hooks<Api, Spec>, Pick<Description, "name" | "noun" | "derived" | "defaultId"> {
  vendor: Vendor<Api>;
  fields: F;
  /** Only where the caller chooses the id. */
  idField?: keyof F & string;
  nameField?: keyof F & string;
  /** The vendor refuses a second object of the same name. */
  uniqueNames?: boolean;
  /** Its writes go through a shared document, which guards them and reads them back. */
  shared?: boolean;
  /** A write sends undeclared fields too, so those are read back as well. */
  writesWhole?: boolean;

  /** `undefined` only when it is certainly gone. With `only`, a field that costs a request is needed only if named. */
  read(api: Api, id: string, fresh: boolean, only?: string[]): Promise<Found<Spec> | undefined>;
  /** Adds the declared entries that the vendor implies and `read` leaves out, so that they are no drift. */
  asDeclared?(api: Api, held: Spec, declared: Partial<Spec>): Promise<Spec>;
  list(api: Api): Promise<Found<Spec>[]>;
  /** The id of the object that a create would collide with. */
  find?(api: Api, spec: Partial<Spec>, fresh: boolean): Promise<string | undefined>;
  /** Makes the object with one request. `update` then sets whatever did not come with it. */
  create?(this: void, context: Context<Api>, spec: Spec): Promise<string>;
  /** In place of `create` and `remove`, for something that always exists: its id. */
  adopt?(this: void, api: Api): Promise<string>;
  /** `wanted` has the fields to set, emptied ones included. Each try gets a fresh `held`. */
  update(context: Context<Api>, id: string, wanted: Partial<Spec>, held: Spec): Promise<void>;
  remove?(this: void, context: Context<Api>, id: string, spec: Partial<Spec>): Promise<void>;
  /** Who holds it, for people to read. Giving this adds the `forceDestroy` argument. */
  holders?(api: Api, id: string): Promise<string[]>;
  /** The last word on what an update sets. */
  adjust?(
    context: Context<Api>,
    id: string,
    wanted: Partial<Spec>,
    held: Spec,
    declared: Partial<Spec>,
  ): Promise<Partial<Spec>>;
  /** Asks the vendor whether it would accept the write, without making it. */
  rehearse?(context: Context<Api>, wanted: Partial<Spec>, existing?: Found<Spec>): Promise<void>;
}

function importLine(id: string): string {
  return `{ import: ${quote(id)} }`;
}

/** Promise 5: nothing is taken over silently. */
export function existsError(title: string, noun: string, name: string, id: string): RbacError {
  return new RbacError(
    `${title} already has ${noun} ${quote(name)} (id ${id}), and nothing is taken over silently.\n` +
      `If you renamed this resource, add { aliases: [{ name: "<its old name>" }] } to its options.\n` +
      `To manage the existing ${noun}, add ${importLine(id)}.`,
  );
}

/** The fields that are declared now or were before. */
function inPlay(spec: Values, state?: State): string[] {
  return Object.keys({ ...state?.spec, ...spec });
}

class ObjectSteps {
  constructor(
    private readonly definition: ObjectDefinition<unknown, Fields, Values>,
    private readonly fields: Fields,
  ) {}

  claims(spec: Values): Claim[] {
    const { name, idField, uniqueNames } = this.definition;
    const id = idField && spec[idField];
    return [
      ...(typeof id === "string" ? [{ key: idKey(name, id), what: `${idField} ${quote(id)}` }] : []),
      ...this.nameClaim(spec).map((claim) => ({ ...claim, shared: !uniqueNames })),
      ...(this.definition.adopt ? [{ key: name, what: `the ${this.definition.noun}` }] : []),
      ...(this.definition.claims?.(spec) ?? []),
    ];
  }

  async collisions(context: Context, spec: Values, vacated?: string) {
    const property = this.definition.nameField ?? "";
    // Existing twins can be imported where the vendor allows them, but we make none: a lost reply is traced by name.
    for (const claim of this.nameClaim(spec)) {
      const rival = await context.claims.rival(claim);
      if (rival) return [{ property, reason: `${rival} also has ${claim.what}. Give one of them another.` }];
    }
    const id = await this.existing(context, spec, false);
    return id === undefined || id === vacated ? [] : [{ property, reason: this.exists(spec, id).message }];
  }

  async plan(context: Context, spec: Values, open: string[], knownId?: string, state?: State) {
    const id = knownId ?? (await this.definition.adopt?.(context.api));
    const complete = !open.some((name) => this.fields[name]?.required);
    const settled = (values: Values) => pick(this.fields, values, (_, name) => !open.includes(name));
    if (id === undefined) {
      if (complete) await this.definition.rehearse?.(context, settled(spec));
      return { before: {}, after: spec };
    }
    const held = await this.changeable(context, id, false, [...inPlay(spec, state), ...open]);
    await this.refuseTakenName(context, held, spec);
    const wanted = await this.wanted(context, held, spec, state);
    if (complete && this.unmet(held, settled(wanted)).length > 0)
      await this.definition.rehearse?.(context, settled(wanted), held);
    const touched = (values: Values) =>
      pick(this.fields, values, ({ kind }, name) => (open.includes(name) ? kind === "grants" : name in wanted));
    return { before: touched(held.spec), after: touched(wanted) };
  }

  async observe({ api }: Context, id: string, state?: State, fresh = false): Promise<Found | undefined> {
    const found = await this.read(api, id, fresh, state && inPlay({}, state));
    if (!found || !state) return found;
    const spec = (await this.definition.asDeclared?.(api, found.spec, state.spec)) ?? found.spec;
    return { ...found, spec: pick(this.fields, spec, (_, name) => name in state.spec) };
  }

  async inventory(api: unknown): Promise<Found[]> {
    return (await this.definition.list(api)).map((found) => this.tidy(found));
  }

  async create(context: Context, spec: Values): Promise<string> {
    const { adopt, shared, noun, vendor } = this.definition;
    if (adopt) {
      const id = await adopt(context.api);
      await this.update(context, id, spec);
      return id;
    }
    const id = await this.make(context, spec);
    if (shared) return id;
    try {
      const made = await context.patience.until(() => this.read(context.api, id, true, inPlay(spec)), Boolean);
      if (!made)
        throw new RbacError(`${vendor.title} made ${noun} ${id} but does not show it.\nRun \`pulumi up --refresh\`.`);
      await this.converge(context, made, spec);
    } catch (error) {
      throw new HalfMadeError(id, error);
    }
    return id;
  }

  async update(context: Context, id: string, spec: Values, state?: State): Promise<void> {
    const held = await this.changeable(context, id, !this.definition.shared, inPlay(spec, state));
    if (!this.definition.shared) return this.converge(context, held, spec, state);
    await this.definition.update(context, id, await this.wanted(context, held, spec, state), held.spec);
  }

  async remove(context: Context, id: string, { spec }: State): Promise<void> {
    const { remove, shared, name, noun, vendor } = this.definition;
    if (!remove) return;
    const keeper =
      (await context.claims.keeper([importKey(name, id)])) ??
      (await context.claims.keeper([idKey(name, id)], { othersOnly: true }));
    if (keeper) return context.warn(`${noun} ${id} is kept, because ${keeper} now manages it.`);
    if (shared) return remove(context, id, spec);

    const read = () => this.read(context.api, id, true, []);
    const held = await read();
    if (!held) return;
    await this.refuseDeletion(context, held, spec);
    for (let sends = 1; ; sends++) {
      try {
        await remove(context, id, spec);
      } catch (error) {
        if (!(error instanceof UnsureError) && !isRefusal(error, 404)) throw error;
        if (!(await context.patience.until(read, (left) => !left, context.patience.lagMs / 5))) return;
        if (sends < MAX_SENDS && error instanceof UnsureError) continue;
        throw error;
      }
      if (!(await context.patience.until(read, (left) => !left))) return;
      throw new RbacError(
        `${vendor.title} accepted the deletion of ${this.title(held)} but still has it.\nCheck the ${noun} in the console, then try again.`,
      );
    }
  }

  private async refuseTakenName(context: Context, held: Found, spec: Values): Promise<void> {
    const { vendor, noun, nameField = "" } = this.definition;
    const name = this.nameOf(spec);
    if (name === undefined || name === this.nameOf(held.spec)) return;
    const other = await this.existing(context, { [nameField]: name }, false);
    if (other === undefined || other === held.id) return;
    throw new RbacError(
      `${vendor.title} already has ${noun} ${quote(name)} (id ${other}).\n` +
        `Choose another ${nameField}, or rename that ${noun} in an earlier \`up\`.`,
    );
  }

  private async refuseDeletion({ api }: Context, held: Found, spec: Values): Promise<void> {
    if (held.builtIn) throw this.builtInError(held);
    const holders = spec.forceDestroy ? [] : ((await this.definition.holders?.(api, held.id)) ?? []);
    if (holders.length === 0) return;
    throw new RbacError(
      `${this.definition.vendor.title} ${this.title(held)} was not deleted, because it is still held by ${listing(holders.toSorted())}.\n` +
        "Take it from them first. Or put the resource back with `forceDestroy: true`, run `pulumi up`, and then remove it.",
    );
  }

  private async make(context: Context, spec: Values): Promise<string> {
    const { create, shared, uniqueNames, idField } = this.definition;
    if (!create) throw new RbacError(`A ${this.definition.noun} cannot be created.`);
    const existing = await this.existing(context, spec, !uniqueNames);
    if (existing !== undefined) throw this.exists(spec, existing);
    let lost = false;
    for (let sends = 1; ; sends++) {
      try {
        return await create(context, spec);
      } catch (error) {
        if (error instanceof HalfMadeError) throw error;
        if (error instanceof UnsureError && shared && idField) throw new HalfMadeError(String(spec[idField]), error);
        if (isRefusal(error, 409)) {
          const id = await this.definition.find?.(context.api, spec, true);
          if (id !== undefined && lost) return id;
          if (id !== undefined) throw this.exists(spec, id);
        }
        if (!(error instanceof UnsureError)) throw lost ? this.untraced(error) : error;
        lost ||= !(error instanceof PostponedError);
        const id = lost ? await this.trace(context, spec, error) : undefined;
        if (id !== undefined) return id;
        if (sends >= MAX_SENDS) throw error;
      }
    }
  }

  /** Looks for an object whose create got no clear answer. */
  private async trace(context: Context, spec: Values, cause: unknown): Promise<string | undefined> {
    try {
      return await context.patience.until(async () => this.definition.find?.(context.api, spec, true), Boolean);
    } catch {
      throw this.untraced(cause);
    }
  }

  private untraced(cause: unknown): RbacError {
    return new RbacError(
      `${messageOf(cause)}\nThe ${this.definition.noun} may have been made all the same. ` +
        `Run \`pulumi up\` again; if it exists, add ${importLine("<its id>")} to the resource's options.`,
    );
  }

  private async converge(context: Context, first: Found, spec: Values, state?: State): Promise<void> {
    const read = () => this.changeable(context, first.id, true, inPlay(spec, state));
    let held = first;
    for (let sends = 1; ; sends++) {
      const wanted = await this.wanted(context, held, spec, state);
      const expected = this.definition.writesWhole ? { ...first.spec, ...wanted } : wanted;
      const met = (found: Found) => this.unmet(found, expected).length === 0;
      if (met(held)) return;
      try {
        await this.definition.update(context, held.id, expected, held.spec);
      } catch (error) {
        if (!(error instanceof UnsureError) || sends >= MAX_SENDS) throw error;
        held = await context.patience.until(read, met, context.patience.lagMs / 5);
        continue;
      }
      held = await context.patience.until(read, met);
      if (met(held)) return;
      throw new RbacError(
        `${this.definition.vendor.title} accepted the change to ${this.title(held)} but does not hold what was sent:` +
          `${lines(this.unmet(held, expected))}\nPut it right in the console or change the program, then run \`pulumi up --refresh\`.`,
      );
    }
  }

  /** The declared fields, and an empty value for each that was declared and no longer is. */
  private async wanted(context: Context, held: Found, spec: Values, state?: State): Promise<Values> {
    const cleared = Object.fromEntries(Object.keys(state?.spec ?? {}).map((name) => [name, this.fields[name]?.empty]));
    const wanted = pick(this.fields, { ...cleared, ...spec }, ({ kind }) => kind !== "option");
    return (await this.definition.adjust?.(context, held.id, wanted, held.spec, spec)) ?? wanted;
  }

  private unmet(held: Found, wanted: Values): string[] {
    return mismatches(
      this.fields,
      pick(this.fields, held.spec, (_, name) => name in wanted),
      wanted,
    );
  }

  private async read(api: unknown, id: string, fresh: boolean, only?: string[]): Promise<Found | undefined> {
    const found = await this.definition.read(api, id, fresh, only);
    return found && this.tidy(found);
  }

  private tidy(found: Found): Found {
    return { ...found, spec: loadAll(this.fields, storeAll(this.fields, found.spec)) };
  }

  private async changeable({ api }: Context, id: string, fresh: boolean, only: string[]): Promise<Found> {
    const held = await this.read(api, id, fresh, only);
    if (!held) throw goneError(this.definition.vendor.title, this.definition.noun, id);
    if (held.builtIn) throw this.builtInError(held);
    return held;
  }

  private async existing({ api }: Context, spec: Values, fresh: boolean): Promise<string | undefined> {
    const id = await this.definition.find?.(api, spec, fresh);
    // What an earlier read showed may have been renamed or deleted since.
    return id === undefined || fresh ? id : this.definition.find?.(api, spec, true);
  }

  private nameOf(spec: Values): string | undefined {
    const name = spec[this.definition.nameField ?? ""];
    return typeof name === "string" ? name : undefined;
  }

  private nameClaim(spec: Values): Claim[] {
    const { name: className, nameField = "" } = this.definition;
    const name = this.nameOf(spec);
    if (name === undefined) return [];
    const folded = this.fields[nameField]?.fold?.(name) as string | undefined;
    return [{ key: nameKey(className, folded ?? name), what: `the ${nameField} ${quote(name)}` }];
  }

  private title({ id, spec }: Found): string {
    return `${this.definition.noun} ${quote(this.nameOf(spec) ?? id)}`;
  }

  private exists(spec: Values, id: string): RbacError {
    const { vendor, noun, idField = "" } = this.definition;
    return existsError(vendor.title, noun, spec[idField] === id ? id : (this.nameOf(spec) ?? id), id);
  }

  private builtInError(held: Found): RbacError {
    return new RbacError(
      `${this.definition.vendor.title} ${this.title(held)} is built in. It can be looked up and bound, but not managed.`,
    );
  }
}

export function defineResource<Api, F extends Fields>(given: ObjectDefinition<Api, F>): Description {
  const definition = given as unknown as ObjectDefinition<unknown, Fields, Values>;
  const fields: Fields = {
    ...definition.fields,
    ...(definition.holders && { forceDestroy: option(z.boolean()) }),
    profile: option(profileName),
  };
  const steps = new ObjectSteps(definition, fields);
  return {
    ...definition,
    shape: "object",
    fields,
    claims: steps.claims.bind(steps),
    collisions: steps.collisions.bind(steps),
    plan: steps.plan.bind(steps),
    observe: steps.observe.bind(steps),
    create: steps.create.bind(steps),
    update: steps.update.bind(steps),
    remove: steps.remove.bind(steps),
    inventory: steps.inventory.bind(steps),
  };
}
