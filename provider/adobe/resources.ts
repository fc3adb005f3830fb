import { binding } from "./binding";
import { customRole } from "./custom-role";

export const resources = [customRole, binding];
