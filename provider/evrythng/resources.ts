import { appUserRole } from "./app-user-role";
import { binding } from "./binding";
import { operatorRole } from "./operator-role";

export const resources = [operatorRole, appUserRole, binding];
