import { z } from "zod";
import type { Namespace } from "./read";
import { positive } from "./schemas";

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
    lockTimeout: positive.default(300),
    requestTimeout: positive.default(30),
    readBackTimeout: positive.default(15),
  }),
} satisfies Namespace;
