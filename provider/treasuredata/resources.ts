import { binding } from "./binding";
import { policy } from "./policy";
import { policyGroup } from "./policy-group";
import { policyPermission } from "./policy-permission";

export { checkup } from "./checkup";
export { people } from "./people";
export { powerful } from "./powerful";

export const resources = [policy, policyPermission, policyGroup, binding];
