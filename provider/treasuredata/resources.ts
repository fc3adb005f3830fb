import { binding } from "./binding";
import { policy } from "./policy";
import { policyGroup } from "./policy-group";
import { policyPermission } from "./policy-permission";

export const resources = [policy, policyPermission, policyGroup, binding];
