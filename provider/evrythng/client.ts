import type { IncomingHttpHeaders } from "node:http";
import { unescape } from "node:querystring";
import { z } from "zod";
import type { Http, Member, Toolkit, Vendor } from "../core";
import { allPages, CachedRead, canonical, keyedMutex, memoize, path, RbacError, setting, unlessGone } from "../core";
import { weakMemoize } from "../core";
import { Addresses } from "./addresses";
import { ReadBatcher } from "./read-batcher";
import { accessSchema, applicationSchema, callerSchema, projectSchema, roleSchema } from "./wire";
import type { WireAccess, WireRole } from "./wire";

/** Roles are in version 1 of the API, although the vendor's own client defaults to version 2. */
export const REGIONS = { us: "https://api.evrythng.com", eu: "https://api-eu.evrythng.com" };

const settings = z.object({
  apiKey: z.string(),
  region: setting.choice(["us", "eu"]).default("us"),
  baseUrl: setting.url.optional(),
});
type Settings = z.infer<typeof settings>;

type Query = Record<string, string>;

export const rolePath = (id: string) => path`/roles/${id}`;

const [PAGE_SIZE, DEFAULT_PAGE_SIZE] = [100, 30];

const WRONG_KEY =
  "Check evrythng:apiKey and evrythng:region. It must be an Operator key, and only the account's owner may create roles.";

export class Evrythng {
  readonly baseUrl: string;
  readonly http: Http;
  readonly caller = new CachedRead(() =>
    this.http.call({ action: "look up the owner of the key", path: "/access", reply: callerSchema }),
  );
  readonly roles = new CachedRead(() => this.all("roles", "/roles", roleSchema, { withScopes: "true" }));
  readonly projects = new CachedRead(() => this.all("projects", "/projects", projectSchema));
  readonly accesses = new CachedRead(async () => this.all("operators", await this.accessesPath(), accessSchema));
  readonly applications = new CachedRead(async () => {
    const projects = await this.projects.get(true);
    return (await Promise.all(projects.map(({ id }) => this.applicationsOf(id)))).flat();
  });
  readonly batchers = { operator: new ReadBatcher(this.accesses), application: new ReadBatcher(this.applications) };
  readonly addresses: Addresses;
  readonly withLock = keyedMutex();
  /** The role that this run last gave, or may have given, to each subject. An earlier list does not show it. */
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
    this.addresses = new Addresses(this.http, {
      own: async () => (await this.caller.get()).actor.id,
      all: async () => (await this.accesses.get()).map(({ operator }) => operator),
    });
  }

  /** `undefined` if the role is gone. */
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

  /** Throws unless an operator who is missing from the list is certainly not in the account. */
  async checkAccessesAreComplete(): Promise<void> {
    if (await this.isComplete(await this.accesses.get())) return;
    throw new RbacError("EVRYTHNG's list of operators may be cut short.\nCheck it in the dashboard, then try again.");
  }

  /**
   * A list that ends on a full page may have lost its link to the next page. So it is read again in smaller pages.
   * It is complete if that read finds nobody new, and ends on a page that is not full.
   */
  private readonly isComplete = weakMemoize(async (listed: WireAccess[]) => {
    if (listed.length % PAGE_SIZE !== 0 && listed.length !== DEFAULT_PAGE_SIZE) return true;
    // The key's own operator is always in the account.
    if (listed.length === 0) return false;
    let size = Math.min(listed.length, PAGE_SIZE) - 1;
    while (listed.length % size === 0) size--;
    const pages = await this.pages("operators", await this.accessesPath(), accessSchema, { perPage: String(size) });
    const ids = new Set(listed.map(({ id }) => id));
    return pages.lastLength < size && pages.items.length === ids.size && pages.items.every(({ id }) => ids.has(id));
  });

  async all<T extends object>(what: string, first: string, item: z.ZodType<T>, query: Query = {}): Promise<T[]> {
    return (await this.pages(what, first, item, query)).items;
  }

  private async pages<T extends object>(what: string, first: string, item: z.ZodType<T>, query: Query) {
    const idOf = (found: T) => canonical("id" in found ? found.id : found);
    let lastLength = 0;
    const items = await allPages<T>(`EVRYTHNG's list of ${what}`, idOf, async (link) => {
      const at = link ? { path: link } : { path: first, query: { perPage: String(PAGE_SIZE), ...query } };
      const { body, headers } = await this.http.callWithHeaders({
        action: `list its ${what}`,
        ...at,
        reply: z.array(item),
      });
      lastLength = body.length;
      return { items: body, next: this.nextLink(what, headers) };
    });
    return { items, lastLength };
  }

  /** The path of the next page. The key is sent with that request, so the link must stay under the base URL. */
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
