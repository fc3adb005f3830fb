import { messageOf, RbacError } from "../base/errors";
import { memoize } from "../base/memoize";
import { indented, listing } from "../base/messages";
import type { Values } from "../fields/field";
import { PartialWriteError, type ResourceType, type State } from "../resource/resource-type";

/** Enough for a team; `saas-rbac audit` has the rest. */
const MOST_NAMED = 100;

/** The error, followed by the access that should have ended and has not. Without `spec`, the step was a deletion. */
export function withRetainedAccess(type: ResourceType, error: unknown, id: string, state: State, spec?: Values): Error {
  const known = error instanceof PartialWriteError ? error : { state, confirmed: true };
  const retained = type.retained(id, known.state, spec);
  if (retained.length === 0 && error instanceof Error) return error;

  const holders = memoize<string[]>(() => []);
  for (const { holder, access } of retained) holders(access).push(holder);
  const told = [...new Set(retained.map(({ access }) => access))].map((access) => {
    const verb = known.confirmed ? (holders(access).length > 1 ? "keep" : "keeps") : "may keep";
    return `${listing(holders(access), MOST_NAMED)} ${verb} ${access}`;
  });
  const message = told.length > 0 ? `${messageOf(error)}\nNot revoked:${indented(told)}` : messageOf(error);
  return error instanceof RbacError ? new RbacError(message) : new Error(message);
}
