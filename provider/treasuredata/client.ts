import { z } from "zod";
import type { Http, SharedDocument, Toolkit, Vendor } from "../core";
import { CachedRead, path, quote, setting, unlessGone, unlessRefused } from "../core";
import { grantKeys } from "./permission-grants";
import type { WireMember, WirePermissions, WirePolicy } from "./wire";
import { groupPoliciesSchema, groupSchema, membersSchema, permissionsSchema, policySchema } from "./wire";
import { userPermissionsSchema, userSchema, usersSchema } from "./wire";

export const REGIONS = {
  us: "https://api.treasuredata.com",
  tokyo: "https://api.treasuredata.co.jp",
  eu01: "https://api.eu01.treasuredata.com",
  ap02: "https://api.ap02.treasuredata.com",
  ap03: "https://api.ap03.treasuredata.com",
};

export const ACCESS_CONTROL = "/v3/access_control";
export const POLICIES = `${ACCESS_CONTROL}/policies`;
export const policyPath = (id: string) => POLICIES + path`/${id}`;
export const groupPath = (id: string) => ACCESS_CONTROL + path`/policy_groups/${id}`;

const settings = z.object({
  apiKey: z.string().regex(/^\d+\/\S+$/, "must be a Master API key, which looks like <account number>/<key>"),
  // State and lock keys contain the region, so each of the vendor's aliases is mapped to one name.
  region: setting
    .choice(["us", "us01", "tokyo", "jp01", "eu01", "ap02", "ap03"])
    .transform((region) => (region === "us01" ? "us" : region === "jp01" ? "tokyo" : region))
    .default("us"),
  baseUrl: setting.url.optional(),
});
type Settings = z.infer<typeof settings>;

/** The same account number can exist in several regions. */
function tenant({ apiKey, region, baseUrl }: Settings): string {
  const regionOfUrl = Object.entries(REGIONS).find(([, url]) => url === baseUrl)?.[0];
  return `account ${apiKey.split("/")[0]} (${regionOfUrl ?? region})`;
}

export const ownSubjects = async (api: TreasureData) =>
  [(await api.caller.get()) ?? []].flat().map(({ id }) => `user:${id}`);

const NO_GROUPS = "Policy groups are part of Delegated Admin, which has to be turned on for the account.";

export class TreasureData {
  readonly baseUrl: string;
  readonly http: Http;
  readonly policies = new CachedRead(() => this.get("list its policies", POLICIES, z.array(policySchema)));
  readonly groups = new CachedRead(() =>
    this.http.call({
      action: "list its policy groups",
      path: `${ACCESS_CONTROL}/policy_groups`,
      reply: z.array(groupSchema),
      advice: { 403: NO_GROUPS, 404: NO_GROUPS },
    }),
  );
  readonly users = new CachedRead(() => this.get("list its users", "/v3/user/list", usersSchema));
  /** The user whose key is in use. */
  readonly caller = new CachedRead(() =>
    unlessRefused(this.get("look up the owner of the key", "/v3/user/show", userSchema), 404),
  );

  constructor(
    private readonly settings: Settings,
    readonly toolkit: Toolkit,
  ) {
    this.baseUrl = settings.baseUrl ?? REGIONS[settings.region];
    this.http = toolkit.http({
      baseUrl: this.baseUrl,
      headers: { authorization: `TD1 ${settings.apiKey}` },
      advice: {
        401: "Check treasuredata:apiKey and treasuredata:region.",
        403: "The key must be the Master key of an administrator, on an account with policy-based permissions.",
        404: "Check treasuredata:region, and that the account has this feature.",
      },
    });
  }

  get<T>(action: string, at: string, reply: z.ZodType<T>): Promise<T> {
    return this.http.call({ action, path: at, reply });
  }

  /** Reads a policy, or one of its parts such as `users`. Returns `undefined` if the policy is gone. */
  ofPolicy<T>(id: string, part: string, reply: z.ZodType<T>): Promise<T | undefined> {
    const what = part ? `the ${part.replace("_", " ")} of ` : "";
    return unlessGone(
      () => this.get(`read ${what}policy ${id}`, policyPath(id) + (part && `/${part}`), reply),
      async (fresh) => (await this.policies.get(fresh)).some((policy) => policy.id === id),
    );
  }

  members(policyId: string): Promise<WireMember[] | undefined> {
    return this.ofPolicy(policyId, "users", membersSchema);
  }

  /** `undefined` if the user is gone. */
  policiesOf(userId: string): Promise<WirePolicy[] | undefined> {
    const at = ACCESS_CONTROL + path`/users/${userId}/policies`;
    return unlessGone(
      () => this.get(`read the policies of user ${userId}`, at, z.array(policySchema)),
      async (fresh) => (await this.users.get(fresh)).some(({ id }) => id === userId),
    );
  }

  async policyIdsOfGroup(id: string, name = id): Promise<string[]> {
    const action = `read the policies of group ${quote(name)}`;
    return (await this.get(action, `${groupPath(id)}/policies`, groupPoliciesSchema)).policy_ids;
  }

  /** The permissions of every user. The vendor does not say whether they include those from policies. */
  userPermissions() {
    return this.get("list the permissions of its users", `${ACCESS_CONTROL}/users`, userPermissionsSchema);
  }

  attach(policyId: string, user: WireMember): Promise<void> {
    return unlessRefused(
      this.changeMembership("POST", policyId, user, `give policy ${policyId} to ${user.email}`),
      409,
    );
  }

  detach(policyId: string, user: WireMember): Promise<void> {
    return unlessRefused(
      this.changeMembership("DELETE", policyId, user, `take policy ${policyId} from ${user.email}`),
      404,
    );
  }

  /**
   * Changes one user at a time, because the calls that take a list would replace the users that others have attached.
   * The callers ignore a refusal that may mean "already done". The read-back then shows whether it was.
   */
  private changeMembership(
    method: "POST" | "DELETE",
    policyId: string,
    user: WireMember,
    action: string,
  ): Promise<void> {
    return this.http.call({ action, method, path: policyPath(policyId) + path`/users/${user.id}` });
  }

  /** `null` once the policy is gone. */
  permissions(policyId: string): SharedDocument<WirePermissions | null> {
    return this.toolkit.document<WirePermissions | null>({
      key: `treasuredata/${tenant(this.settings)}/policies/${policyId}`,
      label: `the permission list of Treasure Data policy ${policyId}`,
      get: async () => (await this.ofPolicy(policyId, "permissions", permissionsSchema)) ?? null,
      // Every write sends all the types, because the vendor may clear a type that is left out.
      put: (permissions, { action, signal }) =>
        this.http.call({
          action,
          signal,
          method: "PATCH",
          path: `${policyPath(policyId)}/permissions`,
          json: Object.fromEntries(Object.entries(permissions ?? {}).filter(([, entries]) => entries !== null)),
          builtOnRead: true,
        }),
      facts: (permissions) =>
        Object.entries(permissions ?? {}).flatMap(([type, entries]) =>
          grantKeys(type, entries ?? []).map((key) => `${type} ${key}`),
        ),
    });
  }
}

export const vendor: Vendor<TreasureData, Settings> = {
  name: "treasuredata",
  title: "Treasure Data",
  settings,
  secrets: ["apiKey"],
  connect: (given, toolkit) => new TreasureData(given, toolkit),
  tenant,
};
