import { binding } from "./binding";
import { customRole } from "./custom-role";
import { groupBinding } from "./group-binding";
import { user } from "./user";

export { checkup } from "./checkup";
export { people } from "./people";
export { powerful } from "./powerful";

export const resources = [customRole, user, groupBinding, binding];
