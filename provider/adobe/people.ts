import { isRefusal, type People } from "../core";
import type { Adobe } from "./client";

export const people: People<Adobe> = {
  roleClasses: ["CustomRole"],
  limits: [
    "Adobe lists holders by id, so only --who can tie one to an address. It tells nothing of sign-ins, of who is in a group, or of who is an administrator in the Admin Console.",
  ],
  subject: /^(user:.+@|api-integration:|group:)/,

  async subjectFor(api, email) {
    try {
      return `user:${(await api.user(email)).id}`;
    } catch (error) {
      // A bare 404 may only mean that the User Management API is somewhere else.
      if (isRefusal(error, 404) && /user.*not.found/i.test(error.reason)) return undefined;
      throw error;
    }
  },
};
