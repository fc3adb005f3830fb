import { z } from "zod";
import { isLoopback } from "../base/addresses";

export const url = z
  .string()
  .refine((text) => {
    const { protocol, hostname = "" } = URL.parse(text) ?? {};
    return protocol === "https:" || (protocol === "http:" && isLoopback(hostname));
  }, "must be an https URL (plain http is for loopback only)")
  .refine(
    (text) => !URL.parse(text)?.username && !URL.parse(text)?.password,
    "must not contain a user name or password",
  )
  .transform((text) => text.replace(/\/+$/, ""));

export const positive = z.coerce.number("must be a number").positive("must be above 0");

export const boolean = z.stringbool("must be true or false");

/** One of a few names, in any letter case. */
export function choice<const Name extends string>(names: readonly Name[]) {
  return z
    .string()
    .toLowerCase()
    .pipe(z.enum(names, `must be one of ${names.join(", ")}`));
}
