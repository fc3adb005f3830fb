import type { Problem } from "../../base/errors";
import { isRefusal, messageOf, RbacError, RetryableWriteError, UnconfirmedWriteError } from "../../base/errors";
import { keepingSpelling, type Values } from "../../fields/field";
import { type Context, PartialWriteError, type State } from "../../resource/resource-type";
import { existsError, importLine, MAX_SENDS } from "../writing";
import { managedFields, type ObjectType } from "./object-type";
import { observe } from "./observe";
import { converge, update } from "./update";

/** A create that failed after the vendor made the object, which therefore has to stay in state. */
class PartialCreateError extends RbacError {
  constructor(
    readonly id: string,
    cause: unknown,
  ) {
    super(messageOf(cause));
  }
}

function exists(type: ObjectType, spec: Values, id: string): RbacError {
  const { vendor, noun, idField = "" } = type.definition;
  return existsError(vendor.title, noun, spec[idField] === id ? id : (type.nameOf(spec) ?? id), id);
}

export async function collisions(
  type: ObjectType,
  context: Context,
  spec: Values,
  vacated?: string,
): Promise<Problem[]> {
  const property = type.definition.nameField ?? "";
  // Existing twins can be imported where the vendor allows them, but we make none: a lost reply is traced by name.
  for (const claim of type.nameClaims(spec)) {
    const rival = await context.claims.rival(claim);
    if (rival)
      return [{ property, reason: `${rival} also has ${claim.what}. Give one of them a different ${property}.` }];
  }
  const id = await type.existing(context, spec, false);
  return id === undefined || id === vacated ? [] : [{ property, reason: exists(type, spec, id).message }];
}

function untraced({ definition }: ObjectType, cause: unknown): RbacError {
  return new RbacError(
    `${messageOf(cause)}\nThe ${definition.noun} may have been created anyway. ` +
      `Run \`pulumi up\` again; if it exists, add ${importLine("<its id>")} to the resource's options.`,
  );
}

/** Sends the create. After one that got no clear answer, it looks for the object before it sends another. */
async function make(type: ObjectType, context: Context, spec: Values): Promise<string> {
  const { create: send, shared, uniqueNames, idField, noun } = type.definition;
  if (!send) throw new RbacError(`A ${noun} cannot be created.`);
  const existing = await type.existing(context, spec, !uniqueNames);
  if (existing !== undefined) throw exists(type, spec, existing);
  const find = () => type.existing(context, spec, true);
  let lost = false;
  for (let sends = 1; ; sends++) {
    try {
      return await send(context, spec);
    } catch (error) {
      if (error instanceof PartialCreateError) throw error;
      if (error instanceof UnconfirmedWriteError && shared && idField)
        throw new PartialCreateError(String(spec[idField]), error);
      const clash = isRefusal(error, 409) ? await find() : undefined;
      if (clash !== undefined && lost) return clash;
      if (clash !== undefined) throw exists(type, spec, clash);
      if (!(error instanceof RetryableWriteError)) throw lost ? untraced(type, error) : error;
      lost ||= error instanceof UnconfirmedWriteError;
      const id = lost
        ? await context.retry.until(find, Boolean).catch(() => Promise.reject(untraced(type, error)))
        : undefined;
      if (id !== undefined) return id;
      if (sends >= MAX_SENDS) throw error;
    }
  }
}

async function makeWhole(type: ObjectType, context: Context, spec: Values): Promise<string> {
  const { adopt, shared, noun, vendor } = type.definition;
  if (adopt) {
    const id = await adopt(context.api);
    // Deleting what was adopted only forgets it, so a failure leaves nothing to remember.
    await update(type, context, id, spec).catch((error: unknown) => {
      throw error instanceof PartialWriteError ? new RbacError(error.message) : error;
    });
    return id;
  }
  const id = await make(type, context, spec);
  if (shared) return id;
  try {
    const made = await context.retry.until(() => type.read(context, id, true, managedFields(spec)), Boolean);
    if (!made)
      throw new RbacError(`${vendor.title} created ${noun} ${id} but does not show it.\nRun \`pulumi up --refresh\`.`);
    await converge(type, context, made, spec);
  } catch (error) {
    throw new PartialCreateError(id, error);
  }
  return id;
}

export async function create(type: ObjectType, context: Context, spec: Values): Promise<{ id: string; state: State }> {
  try {
    return { id: await makeWhole(type, context, spec), state: { spec } };
  } catch (error) {
    if (!(error instanceof PartialCreateError)) throw error;
    const held = await observe(type, context, error.id, { spec }, true).catch(() => undefined);
    const state = { spec: { ...spec, ...keepingSpelling(type.fields, held?.spec ?? {}, spec) } };
    throw new PartialWriteError(error, error.id, state, held !== undefined);
  }
}
