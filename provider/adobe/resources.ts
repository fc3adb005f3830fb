import { binding } from "./binding";
import { customRole } from "./custom-role";

export { checkup } from "./checkup";
export { people } from "./people";
export { powerful } from "./powerful";

export const resources = [customRole, binding];
