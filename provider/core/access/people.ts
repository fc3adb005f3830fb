import type { OtherRights } from "./other-rights";

/** Something that can hold a role: a person, a credential, a group. */
export interface Principal {
  /** Every spelling of its subject, the most readable first. */
  names: [string, ...string[]];
  email?: string;
  name?: string;
  /** `null` means never; absent, that the vendor does not tell. */
  lastSignIn?: string | null;
  twoFactor?: boolean;
  /** Rights that are set on the user, such as `administrator`. */
  flags?: string[];
  /** The ids of the groups that it is in, as subjects. It holds their roles too. */
  groups?: string[];
  /** The names of the groups that it is in directly, whether or not they hold a role. */
  memberOf?: string[];
  /** Roles that it holds and that no binding can list. */
  unboundRoleIds?: string[];
}

/** What the audit needs to know of a vendor beyond its resource types. */
export interface People<Api = unknown> {
  /** The classes whose objects are roles. */
  roleClasses: string[];
  /** The class whose objects are users, and its field that lists their roles, if it has one. */
  userClass?: { name: string; rolesField?: string };
  /** The class that binds users to a group. Its id is the group's name, and the group's subject is `group:<name>`. */
  groupClass?: {
    name: string;
    /** Those of these roles that the group holds now. */
    rolesAmong(api: Api, groupName: string, roleIds: string[]): Promise<string[]>;
  };
  /** What a user needs besides a role. Without it, their roles do nothing. */
  prerequisite?: {
    /** Such as `Experience Platform product profile`. */
    name: string;
    /** How to give it to somebody. */
    advice: string;
    /** Those of these subjects, which are ids, that certainly lack it. */
    lacking(api: Api, subjects: string[]): Promise<string[]>;
  };
  /** Roles that are held without anybody having given them, so that their holders are never unmanaged. */
  defaultRoleIds?: string[];
  /** A role that grants nothing, and stands for having none. */
  noRoleId?: string;
  /** A role that every user holds, by its name. */
  everyone?: string;
  /** The field with a role's main grants, whose name goes without saying. */
  grantsField: string;
  /**
   * Groups of fields that a role cannot do without: once it has nothing left in one group, it grants nothing.
   * Default: `grantsField` alone.
   */
  essentialFields?: string[][];
  /** Where grants name things by id. The pattern's groups are the text before the id, the id, and any text after it. */
  idsInGrants?: { pattern: RegExp; names(this: void, api: Api, ids: string[]): Promise<Map<string, string>> };
  /** `list` takes many requests, or may shut the credential out for a while. */
  isDear?: boolean;
  /** What the audit cannot know, as whole sentences. */
  limits: string[];
  /** The form of its own subjects. Absent if it does not reveal who holds a role. */
  subject?: Pick<RegExp, "test">;
  /**
   * Everyone that it knows, with or without a role. `gap` takes a sentence on people that it could not list or name.
   * With `only`, it need tell only of those subjects.
   */
  list?(api: Api, gap: (why: string) => void, only?: string[]): Promise<Principal[]>;
  /** Only the audit calls this, because it takes further requests. `grantsOf` gives what a subject's roles grant. */
  otherRights?(api: Api, grantsOf: (subject: string) => string[]): Promise<OtherRights>;
  /** Whether a holder is a person, who has an address. Default: every holder is. */
  isPerson?: (subject: string) => boolean;
}
