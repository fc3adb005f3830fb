// A random account at one vendor, a program for it, changes by hand, and a second program.
import fc from "fast-check";
import { declare, idOf } from "../../support/declaration";
import { membership } from "../../support/memberships";

const TD_GRANTS = [
  ["Journeys", "view"],
  ["Segmentation", "full"],
  ["Sources", "restricted"],
  ["Databases", "manage"],
];

/** Each vendor's role class, four grants, and how a set of them is declared and made by hand. */
const vendors = {
  mparticle: {
    grants: ["audiences:view", "rules:view", "privacy:*", "data_plans:view"],
    args: (tasks) => ({ tasks }),
  },
  periscope: {
    grants: ["read_dashboards", "create_dashboards", "shared_dashboards", "create_sql_charts"],
    args: (Dashboard) => ({ privileges: { Dashboard } }),
    byHand: (site, id, permissions) =>
      (site.roles.find((role) => role.id === id).privileges = [{ object_type: "Dashboard", permissions }]),
  },
  treasuredata: {
    grants: TD_GRANTS,
    args: () => ({}),
    byHand: (account, id, grants) => (account.policy(id).permissions = permissionsOf(grants)),
  },
  evrythng: {
    grants: ["globalRead", "glProjectUpdate", "glResourceUpdate"],
    args: (names) => ({ permissions: Object.fromEntries(names.map((name) => [name, true])) }),
    byHand: (account, id, names) => (account.role(id).permissions[0].enabled = names.length > 0),
  },
  adobe: {
    grants: ["view-schemas", "view-datasets", "view-profiles", "manage-schemas"],
    args: (permissionSets) => ({ permissionSets, sandboxes: ["prod"] }),
    byHand: (org, id, sets) => (org.role(id).permissionSets = sets),
  },
};

function permissionsOf(grants) {
  return Object.fromEntries(grants.map(([type, operation]) => [type, [{ operation }]]));
}

/** `count` lists of random numbers, each of which decides one scenario. */
export const tapes = (seed, count) =>
  fc.sample(fc.noBias(fc.array(fc.nat(9999), { minLength: 300, maxLength: 300 })), { seed, numRuns: count });

export class Scenario {
  readonly vendor: string;
  private at = 0;
  private serial = 0;
  private readonly site;
  private readonly people = [];
  private readonly subjects = [];
  private roles = [];
  private bindings = [];
  private users = [];
  private everyone;
  private adopted = false;

  constructor(
    private readonly emulator,
    private readonly tape: number[],
  ) {
    this.vendor = this.pick(["mparticle", ...Array(4).fill(["periscope", "treasuredata", "evrythng", "adobe"]).flat()]);
    this.roles = [this.newRole(), this.newRole()];
    if (this.vendor === "mparticle") return;
    const site = (this.site = membership(emulator, this.vendor, { addresses: true }));
    this.people = [site.a, site.b, site.c, site.addSubject("d"), site.addSubject("e")];
    this.subjects = this.people.map((subject) => [subject, subject, site.idOf(subject)]);
    if (this.vendor === "adobe") {
      this.subjects.push(["group:Data team", "group:9001"]);
      for (const user of emulator.adobe.users.slice(-5)) if (this.chance(40)) user.groups = ["Data team"];
    }
    vendors[this.vendor].byHand(emulator[this.vendor], site.roleId, this.someGrants());
    for (const person of this.people) if (this.chance(25)) site.grant(site.roleId, person);
    this.bindings = [this.newBinding(), this.newBinding(), this.newBinding()];
    if (this.vendor === "periscope" && this.chance(50)) this.users.push(this.newUser());
  }

  next = () => this.tape[this.at++ % this.tape.length];
  chance = (percent) => this.next() % 100 < percent;
  pick = (list) => list[this.next() % list.length];
  private some = (list, percent = 50) => list.filter(() => this.chance(percent));
  private someGrants = () => this.some(vendors[this.vendor].grants);
  private someRole = () => this.pick([...this.roles, ...this.roles, "by hand"]);
  private newRole = () => ({
    key: `role${++this.serial}`,
    name: `Role ${this.serial}`,
    grants: this.someGrants(),
    forceDestroy: this.chance(40),
  });
  private newEntry = (spellings) => ({
    spellings,
    subject: this.pick(spellings),
    until: this.pick([undefined, undefined, "2999-01-01"]),
  });
  private newUser = () => ({ key: `new${++this.serial}`, roles: this.some(this.roles), allowDelete: this.chance(75) });
  private newBinding = () => ({
    key: `binding${++this.serial}`,
    role: this.someRole(),
    entries: this.some(this.subjects, 40).map(this.newEntry),
    exclusive: this.chance(20),
    retainOnDelete: this.chance(15),
    falls: this.vendor === "evrythng" && this.chance(25),
  });

  /** Somebody uses the console. */
  meddle(idOfResource) {
    if (!this.site) return;
    const [person, role] = [this.pick(this.people), idOfResource(this.pick(this.roles).key)];
    if (this.chance(40) && !this.site.held(role).includes(person)) this.site.grant(role, person);
    else if (this.chance(40) && this.site.held(role).includes(person)) this.site.revoke(role, person);
    if (this.chance(20)) vendors[this.vendor].byHand(this.emulator[this.vendor], role, this.someGrants());
  }

  edit() {
    const [role, binding, user] = [this.pick(this.roles), this.pick(this.bindings), this.pick(this.users)];
    const without = (list, one) => list.filter((other) => other !== one);
    const entry = binding && this.pick(binding.entries);
    const ofRoles = {
      regrant: () => role && (role.grants = this.someGrants()),
      retitle: () => role && (role.name += " renamed"),
      make: () => this.roles.push(this.newRole()),
      drop: () => (this.roles = without(this.roles, role)),
    };
    const ofBindings = binding && {
      join: () => binding.entries.push(this.newEntry(this.pick(this.subjects))),
      leave: () => (binding.entries = without(binding.entries, entry)),
      move: () =>
        entry && (ofBindings.leave(), this.pick(this.bindings).entries.unshift(this.newEntry(entry.spellings))),
      expire: () => entry && (entry.until = "2001-01-01"),
      respell: () => entry && (entry.subject = this.pick(entry.spellings)),
      rename: () => (binding.key += "-renamed"),
      repoint: () => (binding.role = this.someRole()),
      unbind: () => (this.bindings = without(this.bindings, binding)),
      exclude: () => (binding.exclusive = !binding.exclusive),
      bindNew: () => (ofRoles.make(), this.bindings.unshift({ ...this.newBinding(), role: this.roles.at(-1) })),
      adopt: () => (this.adopted = true),
    };
    const ofPeriscope = this.vendor === "periscope" && {
      everyone: () => (this.everyone = this.someGrants()),
      invite: () => this.users.push(this.newUser()),
      reassign: () => user && (user.roles = this.some(this.roles)),
      dismiss: () => (this.users = without(this.users, user)),
    };
    const edits = { ...ofRoles, ...ofBindings, ...ofPeriscope };
    edits[this.pick(Object.keys(edits))]();
  }

  /** Leaves out whatever the preview would rightly refuse: a person twice in a role, or an exclusive role that is shared. */
  program() {
    const { vendor, site } = this;
    const roleClass = `${vendor}:${site?.roleClass ?? "CustomRole"}`;
    const declared = {};
    for (const { key, name, grants, forceDestroy } of this.roles) {
      declared[key] = declare(roleClass, { name, ...vendors[vendor].args(grants), ...(site && { forceDestroy }) });
      if (vendor === "treasuredata")
        declared[`${key}-grants`] = declare("treasuredata:PolicyPermission", {
          policyId: idOf(key),
          permissions: permissionsOf(grants),
        });
    }
    if (this.adopted) declared.adopted = declare(roleClass, { name: "Team" }, { import: site.roleId });
    if (this.everyone) declared.everyone = declare("periscope:EveryoneRole", vendors.periscope.args(this.everyone));
    const exists = (role) => role === "by hand" || this.roles.includes(role);
    for (const { key, roles, allowDelete } of this.users) {
      const roleIds = roles.filter(exists).map((role) => idOf(role.key));
      declared[key] = declare("periscope:User", {
        email: `${key}@example.com`,
        firstName: "New",
        lastName: "User",
        roleIds,
        allowDelete,
      });
    }
    const [bindings, taken] = [this.bindings.filter(({ role }) => exists(role)), new Set()];
    for (const binding of bindings) {
      const { key, role, entries, exclusive, retainOnDelete, falls } = binding;
      const isFree = ({ spellings }) => {
        const place = `${vendor === "evrythng" || role.key} ${spellings[0]}`;
        return !taken.has(place) && taken.add(place);
      };
      const isShared = [...bindings.filter((other) => other !== binding), ...this.users].some(
        (other) => other.role === role || other.roles?.includes(role),
      );
      const args = {
        roleId: role === "by hand" ? site.roleId : idOf(role.key),
        subjects: entries.filter(isFree).map(({ subject, until }) => (until ? { subject, until } : subject)),
        exclusive: exclusive && !isShared,
        ...(falls && role !== "by hand" && { fallbackRoleId: site.roleId }),
      };
      declared[key] = declare(`${vendor}:RoleSubjectBinding`, args, { retainOnDelete });
    }
    return declared;
  }
}
