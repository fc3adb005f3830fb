import type { z } from "zod";
import type { Field, Fields, SpecOf } from "../../fields/field";
import type { Context, Hooks } from "../../resource/resource-type";
import type { Vendor } from "../../session/vendor";
import type { EntryWrites, Failures, Identity } from "../part/definition";

/** Something that can hold a role. Its `names` are subjects, such as `user:analyst@example.com` and `user:42`. */
export type Member = Identity;

/** What a read by id tells of a member whom a list lacks. `holds` is absent where the vendor cannot tell. */
export interface Standing {
  member: Member;
  holds?: boolean;
}

/** How subjects are tied to the vendor's accounts. */
export interface Directory<Api = unknown> {
  /** Whether a subject is written by id. Default: it has no `@`. */
  isId?(subject: string): boolean;
  /** At least the accounts that have these subjects, which are of one kind. Other accounts serve as suggestions. */
  accounts(context: Context<Api>, subjects: string[], fresh: boolean): Promise<Member[]>;
  /** Asks for one account by its id, since any list may be cut short. `undefined` only when it is certainly gone. */
  standing(api: Api, roleId: string | undefined, member: Member): Promise<Standing | undefined>;
  /** Says that there is no such subject, and what to do. `suggestion` is a sentence, if a subject is close. */
  unknown(subject: string, suggestion: string | undefined): string;
  /** Explains a subject that is another account's sign-in name, once `accounts` has been asked about it. */
  misnamed?(api: Api, subject: string): string | undefined;
  /** A suspended account looks like one that is gone, and keeps its memberships. So its removal is still sent. */
  hidesSuspended?: boolean;
  /** For a vendor whose roles list only ids. Its directory is dear, so it is asked only about what is to be added. */
  hidden?: {
    /** The kind that a subject has in both of its spellings, unless it has only an id. */
    kindOf(subject: string): string | undefined;
    /** Whether an account that was listed by name still exists, where `accounts` and `standing` cannot tell. */
    exists?(api: Api, member: Member): Promise<boolean>;
    /** Set if `accounts` could not read the address of every account, so that a missing address may still have one. */
    unreadError?(api: Api): Error | undefined;
    /** These members with their names, as far as they can be told. */
    named(api: Api, ids: string[]): Promise<Member[]>;
  };
  /** Whether the program is going to make this account. `again` is for one that is gone. */
  isAwaited?(context: Context<Api>, subject: string, again: boolean): Promise<boolean>;
}

/** As a vendor's hooks see them: `subjects` has no ends. */
export type BindingFields = {
  roleId: Field<string> & { required: true };
  subjects: Field<string[]> & { required: true };
};

/** All that a vendor supplies for `RoleSubjectBinding`, or for a binding of a group's members. */
export interface BindingDefinition<
  Api,
  Extra extends Fields,
  Spec = SpecOf<BindingFields> & SpecOf<Extra>,
> extends Hooks<Api, Spec> {
  vendor: Vendor<Api>;
  /** The class name. Default: `RoleSubjectBinding`. */
  name?: string;
  /** The one of `extraFields` that takes the place of `roleId`, in a binding of something other than a role. */
  idField?: keyof Extra & string;
  /** `role`, or the vendor's word for it. */
  noun: string;
  /** The classes whose ids `roleId` may be. */
  roleClasses: string[];
  /** Checks a subject's form, and gives its one spelling. */
  subject: z.ZodType<string, string>;
  directory: Directory<Api>;
  extraFields?: Extra;
  /** A subject holds one role at a time. */
  single?: boolean;
  /** `add` and `remove` go through a shared document, which reads them back. */
  shared?: boolean;
  /** The most members that `add` and `remove` take at once. Default: 1. */
  batchSize?: number;
  /** The likely reason why the vendor accepted a write and did not carry it out. */
  ignoredWriteHint?: string;
  /** `import` takes only those that `--only` names. */
  importsOnlyIfNamed?: boolean;

  /** The ids of all the roles that can be bound. */
  roles(api: Api): Promise<string[]>;
  /** `undefined` only when the role is certainly gone. A list that may not be whole is a `CutShortError`. */
  list(api: Api, roleId: string, fresh: boolean): Promise<Member[] | undefined>;
  /** `add` and `remove` throw if the whole request fails, and may return the failures of single members. */
  add(context: Context<Api>, roleId: string, members: [Member, ...Member[]]): Promise<Failures | void>;
  remove(
    context: Context<Api>,
    roleId: string,
    members: [Member, ...Member[]],
    spec: Partial<SpecOf<Extra>>,
  ): Promise<Failures | void>;
  /** The subjects that the credential in use acts as, where they can be told. */
  self?(api: Api): Promise<string[]>;
  /** The role that a removed member gets instead. If it is this one, there is nothing to do. */
  successor?(this: void, member: Member, spec: Partial<SpecOf<Extra>>): string | undefined;
  /** Those of the members that must not be given the role, which has no id while it is yet to be made. */
  checkAddition?(context: Context<Api>, roleId: string | undefined, members: Member[]): Promise<Failures>;
  /** Those of `drop` that must not be removed. */
  checkRemoval?(
    context: Context<Api>,
    roleId: string,
    writes: EntryWrites,
    spec: Partial<SpecOf<Extra>>,
  ): Promise<Failures>;
}
