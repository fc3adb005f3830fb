// The User Management API, which ties addresses and group names to ids. It can shut a client out for most of an
// hour, so each answer is kept for the run, and the lists are read only when single look-ups would be many.
import { setImmediate as nextTurn } from "node:timers/promises";
import { z } from "zod";
import { allPages, CachedRead, type Http, idSchema, isRefusal, memoize, path, RbacError, type Toolkit } from "../core";

/** The most addresses that one run looks up one by one. */
const FEW = 5;
const PREFIX = "/v2/usermanagement";

const userFields = z.object({
  id: z.string().nullish(),
  email: z.string().nullish(),
  firstname: z.string().nullish(),
  lastname: z.string().nullish(),
  type: z.string().nullish(),
  /** The deprecated list's name for `type`. */
  userType: z.string().nullish(),
  groups: z.array(z.string()).nullish(),
});
type WireUser = z.infer<typeof userFields>;
export type DirectoryUser = WireUser & { id: string };

const oneUser = z.union([
  z.object({ user: userFields }).transform(({ user }) => user),
  userFields.refine(({ id, email }) => id ?? email),
]);

const groupFields = z.object({ groupName: z.string(), groupId: idSchema.nullish(), type: z.string().nullish() });
const deprecatedGroup = z.object({ name: z.string(), groupId: idSchema });

export interface DirectoryGroup {
  id: string;
  name: string;
}

const hasId = (user: WireUser): user is DirectoryUser => Boolean(user.id);
const addressOf = ({ email }: WireUser) => email?.toLowerCase() ?? "";
/** One address can belong to two identities, of different types. */
const identityOf = (user: WireUser) => `${addressOf(user)} ${user.type ?? user.userType}`;

export class AdobeDirectory {
  private readonly asked = new Set<string>();
  private isListWanted = false;

  constructor(
    private readonly http: Http,
    private readonly orgId: string,
    private readonly toolkit: Toolkit,
  ) {}

  /** Every active user. Technical accounts are not among them. */
  readonly users = new CachedRead(async (): Promise<DirectoryUser[]> => {
    this.isListWanted = true;
    const listed = await this.pages("users", userFields, (user) => user.id ?? identityOf(user));
    if (listed.every(hasId)) return listed;
    const current = new Map(listed.map((user) => [identityOf(user), user]));
    return (await this.usersWithIds.get()).map((user) => ({ ...user, ...current.get(identityOf(user)), id: user.id }));
  });

  /** The user groups, without product profiles and admin groups. */
  readonly groups = new CachedRead(() =>
    this.toolkit.oncePerCommand(`groups of ${this.orgId}`, () => this.readGroups()),
  );

  private async readGroups(): Promise<DirectoryGroup[]> {
    const all = await this.pages(
      "groups",
      groupFields,
      ({ groupName, groupId, type }) => `${type} ${groupId} ${groupName}`,
    );
    const listed = all.filter(({ type }) => (type ?? "USER_GROUP") === "USER_GROUP");
    if (listed.every(({ groupId, type }) => groupId && type))
      return listed.map(({ groupId, groupName }) => ({ id: groupId ?? "", name: groupName }));
    const groups = await this.deprecatedPages("user-groups", deprecatedGroup, ({ groupId }) => groupId);
    return groups.map(({ groupId, name }) => ({ id: groupId, name }));
  }

  /** The documented replies of the current calls lack `id`. Those of the deprecated list have it. */
  private readonly usersWithIds = new CachedRead(() =>
    this.deprecatedPages("users", userFields.extend({ id: z.string() }), ({ id }) => id),
  );

  private readonly single = memoize((email) => new CachedRead(() => this.readOne(email)));

  /** At least the users who have these addresses, which are in lower case. */
  async usersWith(emails: string[]): Promise<DirectoryUser[]> {
    for (const email of emails) this.asked.add(email);
    // Look-ups that a program starts together are counted together.
    await nextTurn();
    if (this.isListWanted || this.asked.size > FEW) return this.users.get();
    return (await Promise.all(emails.map((email) => this.lookUp(email)))).flat();
  }

  /** Asks for this one address, whatever has been listed. Of two identities, Adobe answers with one. */
  lookUp(email: string): Promise<DirectoryUser[]> {
    return this.single(email).get();
  }

  private async readOne(email: string): Promise<DirectoryUser[]> {
    try {
      const user = await this.http.call({
        action: `find the user ${email}`,
        path: PREFIX + path`/organizations/${this.orgId}/users/${email}`,
        reply: oneUser,
      });
      if (hasId(user)) return [{ ...user, email: addressOf(user) === email ? user.email : email }];
      const matches = (await this.usersWithIds.get()).filter((listed) => addressOf(listed) === email);
      if (matches.length > 0) return matches;
      throw new RbacError(`Adobe has the user ${email}, but does not tell their id.\nTake it from the Admin Console.`);
    } catch (error) {
      // A bare 404 may only mean that the User Management API is somewhere else.
      if (isRefusal(error, 404) && /user.*not.found/i.test(error.reason)) return [];
      throw error;
    }
  }

  private pages<T>(key: "users" | "groups", item: z.ZodType<T>, idOf: (item: T) => string): Promise<T[]> {
    const items = z.object({ [key]: z.array(item) }).transform((page) => ({ items: page[key] ?? [] }));
    const pastTheEnd = z.object({ result: z.literal("Not found") }).transform(() => ({ items: [] as T[] }));
    const reply = z.intersection(z.object({ lastPage: z.boolean() }), z.union([items, pastTheEnd]));
    return allPages<T>(`Adobe's list of ${key}`, idOf, async (page = "0") => {
      const at = PREFIX + path`/${key}/${this.orgId}/${page}`;
      const { lastPage, items } = await this.http.call({ action: `list its ${key}`, path: at, reply });
      return { items, next: lastPage ? undefined : String(Number(page) + 1) };
    });
  }

  /** The first is asked for without a number, since it is not said whether they count from 0 or from 1. */
  private deprecatedPages<T>(key: string, item: z.ZodType<T>, idOf: (item: T) => string): Promise<T[]> {
    let last = 0;
    return allPages<T>(`Adobe's list of ${key}`, idOf, async (page) => {
      const { body: items, headers } = await this.http.callWithHeaders({
        action: `list its ${key.replace("-", " ")} with their ids`,
        path: PREFIX + path`/${this.orgId}/${key}`,
        query: { page },
        reply: z.array(item),
      });
      const current = Number(page ?? headers["x-current-page"] ?? 0);
      if (page === undefined)
        last = Number(headers["x-page-count"] ?? 1) - Number("x-current-page" in headers) + current;
      return { items, next: current < last && Number(headers["x-page-count"]) > 1 ? String(current + 1) : undefined };
    });
  }
}
