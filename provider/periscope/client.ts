import { z } from "zod";
import type { Advice, Http, Page, Toolkit, Vendor } from "../core";
import {
  allPages,
  CachedRead,
  field,
  isRecord,
  onlyOne,
  path,
  RbacError,
  setting,
  unlessGone,
  subjectOfEmail,
} from "../core";
import { Users } from "./users";
import type { WireRole } from "./wire";
import { dashboardSchema, EVERYONE, isBuiltIn, isWhole, listedRoleSchema, roleSchema, userSchema } from "./wire";

const settings = z.object({
  site: z.string().regex(/^[^\s:/]+$/, "must be the part after /app/ in a dashboard's URL"),
  apiKey: z.string(),
  actorEmail: field.visibleText.regex(/^\S+@\S+$/, "must be an email address"),
  dryRun: setting.boolean.default(true),
  // The vendor's page names the host app.periscopedata.com, but only this host is known to have served these endpoints.
  baseUrl: setting.url.default("https://api.periscopedata.com"),
});
type Settings = z.infer<typeof settings>;

export interface WriteRequest {
  action: string;
  method: "POST" | "PUT";
  path: string;
  json: object;
  advice?: Advice;
}

export const ownSubjects = (api: Periscope) => Promise.resolve([subjectOfEmail(api.settings.actorEmail)]);

const actorRefusal = (email: string, what: string) =>
  `Periscope user ${email} is periscope:actorEmail, in whose name every change is made, so we will not ${what}.\n` +
  "Set periscope:actorEmail to another administrator first.";

export class Periscope {
  readonly http: Http;
  readonly users: Users;
  readonly roles = new CachedRead(() => this.all("v1", "roles", listedRoleSchema));
  readonly dashboards = new CachedRead(() => this.all("v1", "dashboards", dashboardSchema));

  constructor(
    readonly settings: Settings,
    readonly toolkit: Toolkit,
  ) {
    this.http = toolkit.http({
      baseUrl: settings.baseUrl,
      headers: { "HTTP-X-PARTNER-AUTH": `${settings.site}:${settings.apiKey}` },
      concurrency: 4,
      advice: {
        403: "Check periscope:site and periscope:apiKey.",
        404: "Periscope also answers 404 when the User and Role Management API is not enabled for the site: check that, and periscope:baseUrl.",
      },
    });
    this.users = new Users(this.http, toolkit, {
      // Both of the vendor's hosts serve one site, so the host is not part of a lock's key.
      key: `periscope/${settings.site.toLowerCase()}`,
      page: (cursor) => this.page("v2", "users", userSchema, cursor),
      everyoneId: () => this.everyoneId(),
    });
  }

  /**
   * Reads a role, or returns `undefined` if it is gone. It always reads by id, because the list can leave roles out.
   */
  role(id: string): Promise<WireRole | undefined> {
    return unlessGone(
      () => this.http.call({ action: `read role ${id}`, path: path`/api/v1/roles/${id}`, reply: roleSchema }),
      async (fresh) => (await this.roles.get(fresh)).some((role) => role.id === id),
    );
  }

  async roleExists(id: string): Promise<boolean> {
    return (await this.roles.get()).some((role) => role.id === id) || (await this.role(id)) !== undefined;
  }

  /** Throws if `email` is the user in whose name we act. `what` completes "so we will not …". */
  protectActor(email: string, what: string): void {
    if (subjectOfEmail(email) === subjectOfEmail(this.settings.actorEmail))
      throw new RbacError(actorRefusal(email, what));
  }

  /** The listed roles, and those that the list leaves out but a user holds. */
  async allRoles(fresh = false): Promise<WireRole[]> {
    const [listed, users] = await Promise.all([this.roles.get(fresh), this.users.all()]);
    const whole = new Map(listed.filter(isWhole).map((role) => [role.id, role]));
    const ids = new Set([...listed, ...users.flatMap(({ roles }) => roles)].map(({ id }) => id));
    const roles = await Promise.all([...ids].map(async (id) => whole.get(id) ?? this.role(id)));
    return roles.filter((role) => role !== undefined);
  }

  async everyoneId(): Promise<string | undefined> {
    const isEveryone = ({ name }: { name?: string }) => name === EVERYONE;
    const builtIn = (await this.roles.get()).filter(isBuiltIn);
    const listed = onlyOne(vendor, "Everyone role", builtIn.filter(isEveryone), "Contact Periscope's support.");
    return (listed ?? (await this.users.all()).flatMap(({ roles }) => roles).find(isEveryone))?.id;
  }

  /**
   * Asks whether a write would be accepted. The reply to a PUT is not documented, so if the reply contains an object,
   * `wasApplied` checks whether the vendor really made the change.
   */
  async dryRun(write: WriteRequest, wasApplied: () => Promise<boolean> = () => Promise.resolve(true)): Promise<void> {
    if (!this.settings.dryRun) return;
    const reply = await this.http.call({
      ...write,
      action: `${write.action} (in a dry run)`,
      query: { test_mode: "true" },
      reply: z.unknown(),
      harmless: true,
    });
    // The vendor's example of an updated user is not JSON, so an unreadable reply may be an object too.
    const showsObject = isRecord(reply) ? ["id", "name", "email"].some((key) => key in reply) : write.method === "PUT";
    if (!showsObject || !(await wasApplied())) return;
    throw new RbacError(
      `PERISCOPE MAY HAVE MADE A REAL CHANGE. It was asked for a dry run (test_mode) to ${write.action}, and answered as if it had done it.\n` +
        "Check the site and undo or import the change, then set periscope:dryRun to false.",
    );
  }

  private async page<T>(
    version: string,
    list: string,
    item: z.ZodType<T>,
    cursor: string | undefined,
  ): Promise<Page<T>> {
    const reply = z.object({ [list]: z.array(item), next_page_start: z.union([z.string(), z.number()]).nullish() });
    const page = await this.http.call({
      action: `list its ${list}`,
      path: `/api/${version}/${list}`,
      query: { next_page_start: cursor },
      reply,
    });
    const next = page.next_page_start as string | number | null | undefined;
    return { items: page[list] as T[], next: next?.toString() };
  }

  private all<T extends { id: string }>(version: string, list: string, item: z.ZodType<T>): Promise<T[]> {
    return allPages<T>(
      `Periscope's list of ${list}`,
      ({ id }) => id,
      (cursor) => this.page(version, list, item, cursor),
    );
  }
}

export const vendor: Vendor<Periscope, Settings> = {
  name: "periscope",
  title: "Periscope",
  lockOutAdvice: "That user is periscope:actorEmail. Set it to another administrator first.",
  settings,
  secrets: ["apiKey"],
  connect: (given, toolkit) => new Periscope(given, toolkit),
  tenant: ({ site }) => `site ${site.toLowerCase()}`,
};
