import type { Http, Page, Toolkit } from "../core";
import {
  allPages,
  BatchQueue,
  CachedRead,
  ListReadBack,
  memoize,
  onlyOne,
  path,
  quote,
  subjectOfEmail,
  unlessGone,
  unlessRefused,
  userMember,
} from "../core";
import { userSchema, type WireUser } from "./wire";

const PAGE_SIZE = 100;

interface Site {
  key: string;
  page(cursor: string | undefined): Promise<Page<WireUser>>;
  everyoneId(): Promise<string | undefined>;
}

/** The users of a site, by id and by subject. The vendor does not promise that addresses are unique. */
class UserIndex {
  readonly byId = new Map<string, WireUser>();
  readonly bySubject = memoize(() => new Set<WireUser>());

  constructor(users: WireUser[]) {
    for (const user of users) this.put(user.id, user);
  }

  put(id: string, user: WireUser | undefined): this {
    const old = this.byId.get(id);
    if (old) for (const name of userMember(old).names) this.bySubject(name).delete(old);
    if (user) for (const name of userMember(user).names) this.bySubject(name).add(user);
    if (user) this.byId.set(id, user);
    else this.byId.delete(id);
    return this;
  }
}

/** A site's users. The list is read once in a run, and kept up to date with whatever is read or written after. */
export class Users {
  /** The subjects of the users that this run is going to make. */
  readonly planned = new Set<string>();
  private readonly directory = new CachedRead(async () => new UserIndex(await this.list()));
  /** How many pages the list had when it was last read. */
  private pages = Infinity;
  private readonly listReadBack = new ListReadBack<string[] | null>({
    cost: () => this.pages,
    read: (keys) => this.listedRoles(keys),
  });
  private readonly createdEmails = new BatchQueue<string>();
  private search?: Promise<void>;

  constructor(
    private readonly http: Http,
    private readonly toolkit: Toolkit,
    private readonly site: Site,
  ) {}

  async all(fresh = false): Promise<WireUser[]> {
    return [...(await this.directory.get(fresh)).byId.values()];
  }

  async withSubject(subject: string, fresh = false): Promise<WireUser[]> {
    return [...(await this.directory.get(fresh)).bySubject(subject)];
  }

  async byEmail(email: string, fresh = false): Promise<WireUser | undefined> {
    const users = await this.withSubject(subjectOfEmail(email), fresh);
    return onlyOne({ title: "Periscope" }, `user with the email ${quote(email)}`, users);
  }

  /** Reads a user, or returns `undefined` if the user is gone. */
  async byId(id: string, fresh: boolean): Promise<WireUser | undefined> {
    const listed = fresh ? undefined : (await this.directory.get()).byId.get(id);
    if (listed) return listed;
    const user = await unlessGone(
      () => this.http.call({ action: `read user ${id}`, path: path`/api/v2/users/${id}`, reply: userSchema }),
      async (again) => (await this.directory.get(again)).byId.has(id),
      // For a missing user, GET returns 400, and PUT and DELETE return 404.
      [400, 404],
    );
    this.directory.amend((directory) => directory.put(id, user));
    return user;
  }

  /** Finds a user who was just made: the create's reply has no id, and the list has no filter. */
  async findCreated(email: string): Promise<WireUser | undefined> {
    this.createdEmails.add(email);
    await (this.search ??= this.searchTogether());
    return this.byEmail(email);
  }

  async holdersOf(roleId: string, fresh: boolean): Promise<WireUser[]> {
    return (await this.all(fresh)).filter(({ roles }) => roles.some(({ id }) => id === roleId));
  }

  async remove({ id, email }: { id: string; email: string }): Promise<void> {
    await this.http.call({ action: `delete user ${email}`, method: "DELETE", path: path`/api/v2/users/${id}` });
    // The read-back still asks for the user by id, but it does not have to list all users to confirm "no such user".
    this.directory.amend((directory) => directory.put(id, undefined));
  }

  async takeRole(roleId: string, user: { id: string; email: string }): Promise<void> {
    await this.editRoles(user, `take role ${roleId} from ${user.email}`, (roles) =>
      roles.filter((id) => id !== roleId),
    );
  }

  /** A user's roles, without Everyone, which the server adds and drops by itself. */
  async roleIds(user: WireUser): Promise<string[]> {
    const everyone = await this.site.everyoneId();
    return user.roles.map(({ id }) => id).filter((id) => id !== everyone);
  }

  /** Changes a user's role list, which can only be written as a whole. Returns false if the user is gone. */
  async editRoles(
    { id, email }: { id: string; email: string },
    action: string,
    change: (roleIds: string[]) => string[],
  ): Promise<boolean> {
    const everyone = await this.site.everyoneId();
    const document = this.toolkit.document<string[] | null>({
      key: this.documentKey(id),
      label: `the role list of Periscope user ${email}`,
      get: async () => (await this.byId(id, true))?.roles.map((role) => role.id) ?? null,
      listReadBack: this.listReadBack,
      put: (roles, write) =>
        this.http.call({
          action: write.action,
          signal: write.signal,
          method: "PUT",
          path: path`/api/v2/users/${id}`,
          json: { roles },
          builtOnRead: true,
        }),
      facts: (roles) => (roles ?? []).filter((role) => role !== everyone).map((role) => `role ${role}`),
    });
    await document.edit({
      action,
      apply: (roles) => roles && [...new Set([...roles.filter((role) => role === everyone), ...change(roles)])],
    });
    return (await document.read()) !== null;
  }

  private documentKey(id: string): string {
    return `${this.site.key}/users/${id}`;
  }

  private async list(): Promise<WireUser[]> {
    let pages = 0;
    const users = await allPages<WireUser>(
      "Periscope's list of users",
      ({ id }) => id,
      (cursor) => {
        pages++;
        return this.site.page(cursor);
      },
    );
    this.pages = pages;
    return users;
  }

  /** The role lists that were just written, by their documents' keys, from a new pass over the list. */
  private async listedRoles(keys: ReadonlySet<string>): Promise<Map<string, string[]>> {
    const written = (await this.list()).filter(({ id }) => keys.has(this.documentKey(id)));
    // Only these role lists are locked. Anything else in the pass may be older than what this run knows by now.
    this.directory.amend((directory) => {
      for (const { id, roles } of written) {
        const known = directory.byId.get(id);
        if (known) directory.put(id, { ...known, roles });
      }
      return directory;
    });
    return new Map(written.map(({ id, roles }) => [this.documentKey(id), roles.map((role) => role.id)]));
  }

  private async searchTogether(): Promise<void> {
    await this.createdEmails.waitForBatch();
    this.search = undefined;
    const emails = this.createdEmails.take();
    const pages = Math.ceil((await this.directory.get()).byId.size / PAGE_SIZE);
    if (emails.length < pages && (await Promise.all(emails.map((email) => this.onOwnPage(email)))).every(Boolean))
      return;
    await this.directory.get(true);
  }

  /** The list's cursor is an email, so on a large site a user is cheaper to find on the page that starts there. */
  private async onOwnPage(email: string): Promise<boolean> {
    const page = await unlessRefused(this.site.page(email), 400, 404);
    const user = page?.items.find((listed) => subjectOfEmail(listed.email) === subjectOfEmail(email));
    if (user) this.directory.amend((directory) => directory.put(user.id, user));
    return user !== undefined;
  }
}
