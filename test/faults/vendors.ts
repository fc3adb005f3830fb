// For each vendor: a role, a binding if it has them, and the same settings for another tenant.
import { declare, idOf } from "../support/declaration";

const named = (all, name) => all.filter((object) => object.name === name);
const bound = (vendor, role, subject) => ({
  role,
  binding: declare(`${vendor}:RoleSubjectBinding`, { roleId: idOf("role"), subjects: [subject] }),
});

export const vendors = {
  mparticle: {
    program: (_, description) => ({
      role: declare("mparticle:CustomRole", { name: "Readers", description, tasks: ["rules:view"] }),
    }),
    roles: ({ mparticle }) => named(mparticle.roles, "Readers"),
    move: ({ mparticle }) => void (mparticle.credentials.orgId = 7007),
  },
  periscope: {
    program: (_, description) =>
      bound("periscope", declare("periscope:CustomRole", { name: "Readers", description }), "user:analyst@example.com"),
    roles: ({ periscope }) => named(periscope.roles, "Readers"),
    holders: ({ periscope }, role) => periscope.members(role.id),
    move: ({ periscope }) => void (periscope.credentials.site = "site_7007"),
  },
  treasuredata: {
    program: (_, description) =>
      bound(
        "treasuredata",
        declare("treasuredata:Policy", { name: "Readers", description }),
        "user:analyst@example.com",
      ),
    roles: ({ treasuredata }) => named(treasuredata.policies, "Readers"),
    holders: (_, policy) => policy.user_ids,
    move: ({ treasuredata }) => void (treasuredata.credentials.apiKey = `7007/${"a1".repeat(20)}`),
  },
  evrythng: {
    program: ({ evrythng }, description) =>
      bound(
        "evrythng",
        declare("evrythng:OperatorRole", { name: "Readers", description }),
        `operator:${evrythng.accesses[1].operator}`,
      ),
    roles: ({ evrythng }) => named(evrythng.roles, "Readers"),
    holders: ({ evrythng }, { id }) => evrythng.accesses.filter(({ role }) => role === id),
    move: ({ evrythng }) => void (evrythng.credentials.accountId = "7007"),
  },
  adobe: {
    program: ({ adobe }, description) =>
      bound("adobe", declare("adobe:CustomRole", { name: "Readers", description }), `user:${adobe.users[1].id}`),
    roles: ({ adobe }) => named(adobe.roles, "Readers"),
    holders: (_, role) => role.subjects,
    move: ({ adobe }) => void (adobe.credentials.orgId = "7007@AdobeOrg"),
  },
};
