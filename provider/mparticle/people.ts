import type { People } from "../core";

export const people: People = {
  roleClasses: ["CustomRole"],
  limits: [
    "mParticle does not reveal who holds a role, and does not list its built-in roles. Look under Settings > User Management.",
  ],
};
