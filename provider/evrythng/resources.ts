import { appUserRole } from "./app-user-role";
import { binding } from "./binding";
import { operatorRole } from "./operator-role";

export { checkup } from "./checkup";
export { people } from "./people";
export { powerful } from "./powerful";

export const resources = [operatorRole, appUserRole, binding];
