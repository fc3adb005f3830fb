import { z } from "zod";
import type { Namespace } from "./read";
import { positive } from "./schemas";

/** A timer of more than 2³¹ ms, just under 25 days, fires at once. */
const MAX_SECONDS = 24 * 24 * 60 * 60;
const seconds = positive.transform((value) => Math.min(value, MAX_SECONDS));

/** The settings that belong to no vendor. Times are in seconds. */
export const packageSettings = {
  name: "saas-rbac",
  title: "saas-rbac",
  secrets: ["lockUrl"],
  settings: z.object({
    lockUrl: z
      .string()
      .regex(/^postgres(ql)?:\/\//, "must be a postgres:// URL")
      .optional(),
    lockDir: z.string().optional(),
    lockTimeout: seconds.default(300),
    requestTimeout: seconds.default(30),
    readBackTimeout: seconds.default(15),
  }),
} satisfies Namespace;
