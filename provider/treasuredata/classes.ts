// The classes that a program constructs. They load Pulumi's SDK, so only index.ts imports this file.
import type * as pulumi from "@pulumi/pulumi";
import { type BindingOutputs, resourceClass } from "../core";
import { binding, type RoleSubjectBindingArgs } from "./binding";
import { policyGroup, type PolicyGroupArgs } from "./policy-group";
import { policyPermission, type PolicyPermissionArgs } from "./policy-permission";
import { policy, type PolicyArgs } from "./policy";

/**
 * Attaches a policy to users, and leaves its other holders alone unless it is `exclusive`.
 * Its import id is the policy's id.
 *
 * @example
 * new treasuredata.RoleSubjectBinding("marketers", { roleId: marketers.id, subjects: ["user:analyst@example.com"] });
 */
export class RoleSubjectBinding extends resourceClass<
  RoleSubjectBindingArgs,
  BindingOutputs & { readonly roleId: pulumi.Output<string> }
>(binding) {}

/**
 * A named group of policies. Its import id is the group's id.
 *
 * @example
 * new treasuredata.PolicyGroup("marketing", { name: "Marketing", policyIds: [marketers.id] });
 */
export class PolicyGroup extends resourceClass<
  PolicyGroupArgs,
  { readonly policyIds: pulumi.Output<string[] | undefined> }
>(policyGroup) {}

/**
 * The permissions of some types on a policy. Several can share a policy if they name different types.
 * Its import id is the policy's id.
 *
 * @example
 * new treasuredata.PolicyPermission("folders", {
 *   policyId: marketers.id,
 *   permissions: { SegmentAllFolders: [{ operation: "view", audienceId: 143856 }] },
 * });
 */
export class PolicyPermission extends resourceClass<PolicyPermissionArgs, { readonly policyId: pulumi.Output<string> }>(
  policyPermission,
) {}

/**
 * A policy, which is Treasure Data's word for a role. `PolicyPermission` gives it permissions, and
 * `RoleSubjectBinding` users. Its import id is the policy's id, which `getPolicy` gives.
 *
 * @example
 * new treasuredata.Policy("marketers", { name: "Marketers", columnPermissions: [{ tags: ["pii"], except: true }] });
 */
export class Policy extends resourceClass<PolicyArgs>(policy) {}
