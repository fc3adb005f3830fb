import { RbacError } from "../errors";

/** How often one write is sent when each try gets no clear answer and a read shows that it had no effect. */
export const MAX_SENDS = 5;

export function goneError(title: string, noun: string, id: string): RbacError {
  return new RbacError(
    `${title} has no ${noun} with the id ${JSON.stringify(id)}.\n` +
      "Check the id. If it was deleted outside Pulumi, run `pulumi up --refresh`.",
  );
}
