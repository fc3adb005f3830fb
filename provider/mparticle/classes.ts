// The classes that a program constructs. They load Pulumi's SDK, so only index.ts imports this file.
import type * as pulumi from "@pulumi/pulumi";
import { resourceClass } from "../core";
import { customRole, type CustomRoleArgs } from "./custom-role";

/**
 * A custom access role of an mParticle organisation. People are given it in mParticle's console: there is no API for
 * that. Its import id is the `roleId`.
 *
 * @example
 * new mparticle.CustomRole("marketer", { name: "Marketer", tasks: ["audiences:edit", "user_activity:view"] });
 */
export class CustomRole extends resourceClass<CustomRoleArgs, { readonly roleId: pulumi.Output<string> }>(customRole) {}
