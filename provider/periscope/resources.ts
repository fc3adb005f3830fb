import { binding } from "./binding";
import { customRole } from "./custom-role";
import { everyoneRole } from "./everyone-role";
import { user } from "./user";

export { checkup } from "./checkup";
export { people } from "./people";
export { powerful } from "./powerful";

export const resources = [everyoneRole, customRole, user, binding];
