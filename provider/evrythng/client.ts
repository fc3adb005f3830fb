import type { IncomingHttpHeaders } from "node:http";
import { unescape } from "node:querystring";
import { z } from "zod";
import type { Http, Member, Toolkit, Vendor } from "../core";
import { allPages, CachedRead, canonical, keyedMutex, memoize, path, RbacError, setting, unlessGone } from "../core";
import { Addresses } from "./addresses";
import { ReadBatcher } from "./read-batcher";
import { accessSchema, applicationSchema, callerSchema, projectSchema, roleSchema, type WireRole } from "./wire";

/** Roles live on version 1 of the API, although the vendor's own client defaults to version 2. */
export const REGIONS = { us: "https://api.evrythng.com", eu: "https://api-eu.evrythng.com" };

const settings = z.object({
  apiKey: z.string(),
  region: setting.choice(["us", "eu"]).default("us"),
  baseUrl: setting.url.optional(),
});
type Settings = z.infer<typeof settings>;

export const rolePath = (id: string) => path`/roles/${id}`;

const [PAGE_SIZE, DEFAULT_PAGE_SIZE] = [100, 30];

const WRONG_KEY =
  "Check evrythng:apiKey and evrythng:region. It must be an Operator key, and only the account's owner may create roles.";

export class Evrythng {
  readonly baseUrl: string;
  readonly http: Http;
  readonly caller = new CachedRead(() =>
    this.http.call({ action: "tell whose key this is", path: "/access", reply: callerSchema }),
  );
  readonly roles = new CachedRead(() => this.all("roles", "/roles", roleSchema, { withScopes: "true" }));
  readonly projects = new CachedRead(() => this.all("projects", "/projects", projectSchema));
  readonly accesses = new CachedRead(async () => this.all("operators", await this.accessesPath(), accessSchema));
  readonly applications = new CachedRead(async () => {
    const projects = await this.projects.get(true);
    return (await Promise.all(projects.map(({ id }) => this.applicationsOf(id)))).flat();
  });
  readonly batchers = { operator: new ReadBatcher(this.accesses), application: new ReadBatcher(this.applications) };
  readonly addresses: Addresses = new Addresses(this);
  readonly withLock = keyedMutex();
  /** The role that this run last gave to each subject, or may have, which a list from before does not show. */
  readonly assigned = new Map<string, string>();
  /** For each role, the subjects that this run has moved into it or out of it, or tried to. */
  readonly moved = memoize(() => new Map<string, Member>());
  /** The last answer for each role that was read by id, such as one that was made after the list was read. */
  readonly rolesRead = new Map<string, WireRole | undefined>();

  constructor(settings: Settings, toolkit: Toolkit) {
    this.baseUrl = settings.baseUrl ?? REGIONS[settings.region];
    this.http = toolkit.http({
      baseUrl: this.baseUrl,
      headers: { authorization: settings.apiKey },
      advice: {
        401: WRONG_KEY,
        403: WRONG_KEY,
        404: "EVRYTHNG also answers 404 for what this key may not see. Check the key and evrythng:region.",
      },
    });
  }

  /** `undefined` if it is gone. */
  async role(id: string): Promise<WireRole | undefined> {
    const found = await unlessGone(
      () =>
        this.http.call({
          action: `read role ${id}`,
          path: rolePath(id),
          query: { withScopes: "true" },
          reply: roleSchema,
        }),
      async (fresh) => (await this.roles.get(fresh)).some((role) => role.id === id),
    );
    this.rolesRead.set(id, found);
    return found;
  }

  async accessesPath(): Promise<string> {
    return path`/accounts/${(await this.caller.get()).account}/accesses`;
  }

  async applicationsOf(projectId: string) {
    const applications = await this.all("applications", path`/projects/${projectId}/applications`, applicationSchema);
    return applications.map((application) => ({ ...application, projectId }));
  }

  /** A list that ends on a full page may have lost its link to the next. Then it begins elsewhere from its other end. */
  async checkAccessesAreWhole(): Promise<void> {
    const listed = await this.accesses.get();
    if (listed.length % PAGE_SIZE !== 0 && listed.length !== DEFAULT_PAGE_SIZE) return;
    const ids = new Set(listed.map(({ id }) => id));
    const reversed = await this.all("operators", await this.accessesPath(), accessSchema, { sortOrder: "ASCENDING" });
    if (reversed.every(({ id }) => ids.has(id)) && reversed[0]?.id !== listed[0]?.id) return;
    throw new RbacError("EVRYTHNG's list of operators may be cut short.\nCheck it in the dashboard, then try again.");
  }

  all<T extends object>(
    what: string,
    first: string,
    item: z.ZodType<T>,
    query: Record<string, string> = {},
  ): Promise<T[]> {
    const idOf = (found: T) => canonical("id" in found ? found.id : found);
    return allPages<T>(`EVRYTHNG's list of ${what}`, idOf, async (link) => {
      const at = link ? { path: link } : { path: first, query: { perPage: String(PAGE_SIZE), ...query } };
      const { body, headers } = await this.http.callWithHeaders({
        action: `list its ${what}`,
        ...at,
        reply: z.array(item),
      });
      return { items: body, next: this.nextLink(what, headers) };
    });
  }

  /** The path of the next page. The key travels with it, so it must lead back here. */
  private nextLink(what: string, headers: IncomingHttpHeaders): string | undefined {
    const encoded = /<([^>]*)>[^,<]*;\s*rel="?next"?/.exec(String(headers.link ?? ""))?.[1];
    if (encoded === undefined) return undefined;
    const base = new URL(this.baseUrl);
    const link = URL.parse(/^https?%3A/i.test(encoded) ? unescape(encoded) : encoded, base.href);
    const prefix = base.pathname.replace(/\/$/, "");
    if (link?.origin === base.origin && link.pathname.startsWith(`${prefix}/`))
      return link.pathname.slice(prefix.length) + link.search;
    throw new RbacError(
      `EVRYTHNG could not list its ${what}: the next page is at ${link?.origin ?? "an unreadable address"}, outside ${this.baseUrl}, and the key is not sent there.\n` +
        "Set evrythng:baseUrl or evrythng:region to the address that serves the account.",
    );
  }
}

export const vendor: Vendor<Evrythng, Settings> = {
  name: "evrythng",
  title: "EVRYTHNG",
  settings,
  secrets: ["apiKey"],
  connect: (given, toolkit) => new Evrythng(given, toolkit),
  tenant: () => undefined,
  askTenant: async (api) => `account ${(await api.caller.get()).account}`,
};
