import { mustFind, remove, Serials } from "../core/lists";
import { RateLimit } from "../core/rate-limit";
import { Tokens } from "../core/tokens";
import {
  type AdobePermissionSet,
  type AdobeProduct,
  coreLabels,
  founded,
  platformProduct,
  scopes,
  systemAdministrators,
} from "./catalogue";
import { directoryOf } from "./identities";

export type { AdobePermissionSet, AdobeProduct };

export interface AdobeOptions {
  /** The key of the role list. */
  listKey: "items" | "roles";
  /**
   * `cursor`: `_page.next` is a `createdAt`, and the `next` link is a template. `link`: only the `next` link has the
   * cursor. `offset`: `_page.next` is an index. `none`: one page, whose `next` link points at a single role.
   */
  rolePaging: "cursor" | "link" | "offset" | "none";
  /**
   * `offset` and `oneBased`: `start` counts from 0 or 1, and nothing tells that more remain. `cursor`: `_page.next`
   * is opaque. `none`: one page, whatever the query. `ignoresStart`: always the first page, of `limit` items.
   */
  subjectPaging: "offset" | "oneBased" | "cursor" | "none" | "ignoresStart";
  /** Without a `limit`. */
  pageSize: number;
  /** A larger `limit` is cut to this without a word. */
  maxPageSize: number;
  /**
   * What PUT does with the three grant lists. Where they are honoured, one that is left out is cleared. Where they are
   * refused, a body with any of them is a 400, and one without leaves them as they are.
   */
  putGrants: "honoured" | "ignored" | "cleared" | "refused";
  /** Whether POST stores `permissionSets` and `sandboxes`. */
  postGrants: "honoured" | "ignored";
  postLabels: "honoured" | "ignored";
  /** The PATCH body that works on a role: `{operations}`, one operation, an array, none (400), or none (200). */
  rolePatch: "wrapped" | "bare" | "array" | "refused" | "ignored";
  /** Whether a role PATCH may name the three grant lists. */
  patchGrants: "refused" | "honoured";
  /** What happens to a permission set, sandbox or label that is in no catalogue. */
  unknownGrants: "refused" | "dropped" | "kept";
  /** What happens to a subject that is not in `users`, `groups` or `integrations`. */
  unknownSubjects: "kept" | "refused" | "dropped";
  /** Adding a member again, or removing somebody who is not one. */
  repeatedMembership: "accepted" | "refused";
  /** In one subjects PATCH; 0 for no limit. */
  maxSubjectOperations: number;
  duplicateNames: "refused" | "allowed";
  /** How an empty grant list reads. */
  emptyLists: "list" | "null" | "absent";
  /** Deleting a role that has members. */
  deleteHeldRole: "unassigns" | "refused";
  /** 200 or 201 for POST role. */
  createReply: "ok" | "created";
  /** Whether the role endpoints need `x-sandbox-name`. */
  sandboxHeader: "optional" | "required";
  /** When false, the credential gets a 403 from the role endpoints. */
  administrator: boolean;
  /** When false, the credential gets a 403 from that catalogue. */
  permissionSetsReadable: boolean;
  sandboxesReadable: boolean;
  labelsReadable: boolean;
  /** The default label policy's status; or it is not listed; or the list of policies is a 403. */
  labelPolicy: "active" | "inactive" | "absent" | "forbidden";
  /** Its `parameters.sandboxes`: left out, every sandbox, or only `prod`. */
  labelPolicySandboxes: "absent" | "all" | "prod";
  /** Of each User Management call by itself; 0 for no limit. */
  userLookupsPerMinute: number;
  groupLookupsPerMinute: number;
  /** Whether the three current calls for users send `id`. The deprecated list always does. */
  userIds: "present" | "absent";
  /** Whether the current group list sends `groupId`. The deprecated list always does. */
  groupIds: "present" | "absent";
  /** The same, for `type`. */
  groupTypes: "present" | "absent";
  /** Users on a page of the current lists. */
  directoryPageSize: number;
  /** Users or groups on a page of the deprecated lists. */
  deprecatedPageSize: number;
  /** Above 0, every User Management call is a 429 that asks for a wait of so many seconds. */
  directoryRetryAfter: number;
  /** When false, the credential gets a 403 from the User Management API. */
  directoryReadable: boolean;
  /** Whether roles go on listing the id of a user after `removeUser`. */
  deletedUsers: "leaveRoles" | "keepRoles";
  /** Whether a token is a JWT that names the technical account, or tells nothing. */
  tokenFormat: "jwt" | "opaque";
  tokenSeconds: number;
}

export interface AdobeCredentials {
  clientId: string;
  clientSecret: string;
  orgId: string;
  /** Starts as a member of both system roles. */
  technicalAccountId: string;
}

export interface AdobeSubject {
  /** `user`, `api-integration` or `ims-group`. */
  subjectType: string;
  subjectId: string;
}

/** A role together with the subjects that hang under its URL. */
export interface AdobeRole {
  id: string;
  name: string;
  description: string | null;
  roleType: "user-defined" | "system-defined";
  permissionSets: string[];
  sandboxes: string[];
  subjectAttributes: { labels: string[] };
  createdBy: string;
  createdAt: number;
  modifiedBy: string;
  modifiedAt: number;
  etag: null;
  subjects: AdobeSubject[];
}

export interface AdobeUser {
  id: string;
  email: string;
  firstname: string;
  lastname: string;
  /** The User Management API shows only `active` users. */
  status: string;
  /** Group names. `_org_admin` marks a system administrator. */
  groups?: string[];
  /** Default: `adobeID`, or `federatedID` if `domain` names a directory. */
  type?: "adobeID" | "enterpriseID" | "federatedID" | "unknown";
  /** Default: the domain of `email`. */
  domain?: string;
}

/** A user group. Its members are the users who name it in `groups`. */
export interface AdobeGroup {
  groupId: number;
  groupName: string;
}

export interface AdobeSandbox {
  name: string;
  title: string;
  state: string;
  type: "production" | "development";
  region: string;
  isDefault: boolean;
}

export interface AdobeLabel {
  /** Without `core/` or `custom/`. */
  name: string;
  category: string;
  friendlyName: string;
  description: string;
}

export class AdobeState {
  roles: AdobeRole[] = [];
  users: AdobeUser[] = [];
  groups: AdobeGroup[] = [];
  /** Technical account ids. */
  integrations: string[];
  products: AdobeProduct[] = [platformProduct()];
  sandboxes: AdobeSandbox[] = [];
  labels: { core: AdobeLabel[]; custom: AdobeLabel[] } = { core: [], custom: [] };
  /** The scopes that the credential may ask for. */
  scopes: string[] = [...scopes];
  /** @internal */
  readonly tokens = new Tokens("adobe-token");
  /** @internal */
  readonly lookups = {
    user: new RateLimit(),
    users: new RateLimit(),
    members: new RateLimit(),
    groups: new RateLimit(),
    deprecatedUsers: new RateLimit(),
    deprecatedGroups: new RateLimit(),
  };
  private readonly serials = new Serials();

  constructor(
    public options: AdobeOptions,
    public credentials: AdobeCredentials,
  ) {
    this.integrations = [credentials.technicalAccountId];
    this.addSandbox({ name: "prod", type: "production", isDefault: true });
    for (const name of ["dev", "stage"]) this.addSandbox({ name });
    for (const [category, names] of Object.entries(coreLabels)) {
      for (const name of names) this.labels.core.push({ name, category, friendlyName: name, description: "" });
    }
    this.addLabel({ name: "finance" });
    const admin = this.addUser({ email: "admin@example.com", lastname: "Admin", groups: [systemAdministrators] });
    for (const name of ["Analyst", "Engineer", "Marketer"]) {
      this.addUser({ email: `${name.toLowerCase()}@example.com`, lastname: name });
    }
    this.addGroup({ groupName: "Data team" });

    const systemRole = (name: string, forSandboxes: boolean) =>
      this.addRole({
        name,
        roleType: "system-defined",
        permissionSets: this.permissionSets
          .map(({ id }) => id)
          .filter((id) => id.endsWith("-sandboxes") === forSandboxes),
        sandboxes: ["prod"],
        subjects: [
          { subjectType: "user", subjectId: admin.id },
          { subjectType: "api-integration", subjectId: credentials.technicalAccountId },
        ],
      });
    systemRole("Default production all access", false);
    systemRole("Sandbox Administrators", true);
  }

  /** Of all products. To change them, edit `products`. */
  get permissionSets(): readonly AdobePermissionSet[] {
    return this.products.flatMap((product) => product["permission-sets"]);
  }

  /** By id or name. */
  role(key: string): AdobeRole | undefined {
    return this.roles.find((role) => role.id === key || role.name === key);
  }

  addRole(fields: Partial<AdobeRole> & { name: string }): AdobeRole {
    const serial = this.serials.next("role");
    // Each is distinct, because it serves as the paging cursor.
    const createdAt = founded + serial * 1000;
    const role: AdobeRole = {
      id: `00000000-0000-4000-8000-${String(serial).padStart(12, "0")}`,
      description: "",
      roleType: "user-defined",
      permissionSets: [],
      sandboxes: [],
      subjectAttributes: { labels: [] },
      createdBy: this.credentials.technicalAccountId,
      createdAt,
      modifiedBy: this.credentials.technicalAccountId,
      modifiedAt: createdAt,
      etag: null,
      subjects: [],
      ...fields,
    };
    this.roles.push(role);
    return role;
  }

  addUser(fields: Partial<AdobeUser> & { email: string }): AdobeUser {
    const id = `${String(this.serials.next("user")).padStart(24, "0")}@${directoryOf(fields)}`;
    const user = { id, firstname: "Example", lastname: "User", status: "active", ...fields };
    this.users.push(user);
    return user;
  }

  addGroup(fields: Partial<AdobeGroup> & { groupName: string }): AdobeGroup {
    const group = { groupId: 9000 + this.serials.next("group"), ...fields };
    this.groups.push(group);
    return group;
  }

  addSandbox(fields: Partial<AdobeSandbox> & { name: string }): AdobeSandbox {
    const defaults = { title: fields.name, state: "active", type: "development", region: "VA7" } as const;
    const sandbox = { ...defaults, isDefault: false, ...fields };
    this.sandboxes.push(sandbox);
    return sandbox;
  }

  /** A custom label, which roles name as `custom/<name>`. */
  addLabel(fields: Partial<AdobeLabel> & { name: string }): AdobeLabel {
    const label = { category: "Custom", friendlyName: fields.name, description: "", ...fields };
    this.labels.custom.push(label);
    return label;
  }

  addSubject(roleId: string, subjectId: string, subjectType = "user"): void {
    mustFind(this.roles, roleId, "role").subjects.push({ subjectType, subjectId });
  }

  removeSubject(roleId: string, subjectId: string): void {
    const role = mustFind(this.roles, roleId, "role");
    role.subjects = role.subjects.filter((subject) => subject.subjectId !== subjectId);
  }

  /** The user leaves every role too, unless `deletedUsers` is `keepRoles`. */
  removeUser(id: string): void {
    remove(this.users, mustFind(this.users, id, "user"));
    if (this.options.deletedUsers === "keepRoles") return;
    for (const role of this.roles) {
      role.subjects = role.subjects.filter(({ subjectType, subjectId }) => subjectId !== id || subjectType !== "user");
    }
  }

  removeRole(id: string): void {
    remove(this.roles, mustFind(this.roles, id, "role"));
  }

  expireTokens(): void {
    this.tokens.expire();
  }
}
