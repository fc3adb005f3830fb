import { type Context, PartialWriteError, type State } from "../../description";
import {
  HalfMadeError,
  isRefusal,
  messageOf,
  PostponedError,
  type Problem,
  RbacError,
  UnsureError,
} from "../../errors";
import { keepingSpelling, type Values } from "../../fields";
import { existsError, importLine, MAX_SENDS } from "../writing";
import { inPlay, type Kind } from "./kind";
import { observe } from "./observe";
import { converge, update } from "./update";

function exists(kind: Kind, spec: Values, id: string): RbacError {
  const { vendor, noun, idField = "" } = kind.definition;
  return existsError(vendor.title, noun, spec[idField] === id ? id : (kind.nameOf(spec) ?? id), id);
}

export async function collisions(kind: Kind, context: Context, spec: Values, vacated?: string): Promise<Problem[]> {
  const property = kind.definition.nameField ?? "";
  // Existing twins can be imported where the vendor allows them, but we make none: a lost reply is traced by name.
  for (const claim of kind.nameClaims(spec)) {
    const rival = await context.claims.rival(claim);
    if (rival) return [{ property, reason: `${rival} also has ${claim.what}. Give one of them another.` }];
  }
  const id = await kind.existing(context, spec, false);
  return id === undefined || id === vacated ? [] : [{ property, reason: exists(kind, spec, id).message }];
}

function untraced({ definition }: Kind, cause: unknown): RbacError {
  return new RbacError(
    `${messageOf(cause)}\nThe ${definition.noun} may have been made all the same. ` +
      `Run \`pulumi up\` again; if it exists, add ${importLine("<its id>")} to the resource's options.`,
  );
}

/** Sends the create. After one that got no clear answer, it looks for the object before it sends another. */
async function make(kind: Kind, context: Context, spec: Values): Promise<string> {
  const { create: send, shared, uniqueNames, idField, noun } = kind.definition;
  if (!send) throw new RbacError(`A ${noun} cannot be created.`);
  const existing = await kind.existing(context, spec, !uniqueNames);
  if (existing !== undefined) throw exists(kind, spec, existing);
  const find = () => kind.existing(context, spec, true);
  let lost = false;
  for (let sends = 1; ; sends++) {
    try {
      return await send(context, spec);
    } catch (error) {
      if (error instanceof HalfMadeError) throw error;
      if (error instanceof UnsureError && shared && idField) throw new HalfMadeError(String(spec[idField]), error);
      const clash = isRefusal(error, 409) ? await find() : undefined;
      if (clash !== undefined && lost) return clash;
      if (clash !== undefined) throw exists(kind, spec, clash);
      if (!(error instanceof UnsureError)) throw lost ? untraced(kind, error) : error;
      lost ||= !(error instanceof PostponedError);
      const id = lost
        ? await context.patience.until(find, Boolean).catch(() => Promise.reject(untraced(kind, error)))
        : undefined;
      if (id !== undefined) return id;
      if (sends >= MAX_SENDS) throw error;
    }
  }
}

async function makeWhole(kind: Kind, context: Context, spec: Values): Promise<string> {
  const { adopt, shared, noun, vendor } = kind.definition;
  if (adopt) {
    const id = await adopt(context.api);
    // Deleting what was adopted only forgets it, so a failure leaves nothing to remember.
    await update(kind, context, id, spec).catch((error: unknown) => {
      throw error instanceof PartialWriteError ? new RbacError(error.message) : error;
    });
    return id;
  }
  const id = await make(kind, context, spec);
  if (shared) return id;
  try {
    const made = await context.patience.until(() => kind.read(context, id, true, inPlay(spec)), Boolean);
    if (!made)
      throw new RbacError(`${vendor.title} made ${noun} ${id} but does not show it.\nRun \`pulumi up --refresh\`.`);
    await converge(kind, context, made, spec);
  } catch (error) {
    throw new HalfMadeError(id, error);
  }
  return id;
}

export async function create(kind: Kind, context: Context, spec: Values): Promise<{ id: string; state: State }> {
  try {
    return { id: await makeWhole(kind, context, spec), state: { spec } };
  } catch (error) {
    if (!(error instanceof HalfMadeError)) throw error;
    const held = await observe(kind, context, error.id, { spec }, true).catch(() => undefined);
    const state = { spec: { ...spec, ...keepingSpelling(kind.fields, held?.spec ?? {}, spec) } };
    throw new PartialWriteError(error, error.id, state, held !== undefined);
  }
}
