import { customRole } from "./custom-role";

export const resources = [customRole];
