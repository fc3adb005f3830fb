import { idKey, importKey } from "../../claims/claim";
import type { Context, Found, State } from "../../description";
import { isRefusal, RbacError, UnsureError } from "../../errors";
import { listing } from "../../wording";
import { writeAndReadBack } from "../writing";
import type { Kind } from "./kind";

async function refuseHeld(kind: Kind, { api }: Context, held: Found): Promise<void> {
  const holders = (await kind.definition.holders?.(api, held.id)) ?? [];
  if (holders.length === 0) return;
  throw new RbacError(
    `${kind.definition.vendor.title} ${kind.title(held)} was not deleted, because it is still held by ${listing(holders.toSorted())}.\n` +
      "Take it from them first. Or put the resource back with `forceDestroy: true`, run `pulumi up`, and then remove it.",
  );
}

export async function remove(kind: Kind, context: Context, id: string, { spec }: State): Promise<void> {
  const { remove: send, shared, name, noun, vendor } = kind.definition;
  if (!send) return;
  const keeper = await context.claims.keeper([importKey(name, id), idKey(name, id)]);
  if (keeper) return context.warn(`${noun} ${id} is kept, because ${keeper} now manages it.`);
  await context.claims.warnIfBlind(`${noun} ${id}`);
  if (shared) return send(context, id, spec);

  const read = () => kind.read(context, id, true, []);
  const held = await read();
  if (!held) return;
  kind.refuseBuiltIn(held);
  if (!spec.forceDestroy) await refuseHeld(kind, context, held);
  const step = {
    unmet: (left: Found | undefined) => (left ? [id] : []),
    // Only a read can tell whether a 404 means that it is gone.
    send: () =>
      send(context, id, spec).catch((error: Error) =>
        Promise.reject(isRefusal(error, 404) ? new UnsureError(error.message) : error),
      ),
  };
  const left = await writeAndReadBack<Found | undefined>(context.patience, held, {
    read,
    prepare: () => Promise.resolve(step),
  });
  if (left.length === 0) return;
  throw new RbacError(
    `${vendor.title} accepted the deletion of ${kind.title(held)} but still has it.\nCheck the ${noun} in the console, then try again.`,
  );
}
