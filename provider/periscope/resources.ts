import { binding } from "./binding";
import { customRole } from "./custom-role";
import { everyoneRole } from "./everyone-role";
import { user } from "./user";

export const resources = [everyoneRole, customRole, user, binding];
