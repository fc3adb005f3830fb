import { z } from "zod";
import type { Http, SharedDocument, Toolkit, Vendor } from "../core";
import { CachedRead, canonical, path, setting, tokenReply } from "../core";

const PODS = {
  us1: "https://api.mparticle.com",
  us2: "https://api.us2.mparticle.com",
  eu1: "https://api.eu1.mparticle.com",
  au1: "https://api.au1.mparticle.com",
};
/** The token's audience is the same on every pod. mParticle refuses a pod's own host. */
const AUDIENCE = "https://api.mparticle.com";
/** The server adds it to every role. */
export const CORE_TASK = "user:core";

const wholeNumber = z
  .string()
  .regex(/^\d+$/, "must be a whole number")
  .transform((digits) => BigInt(digits).toString());

const settings = z.object({
  clientId: z.string(),
  clientSecret: z.string(),
  orgId: wholeNumber,
  accountId: wholeNumber,
  pod: setting.choice(["us1", "us2", "eu1", "au1"]).default("us1"),
  baseUrl: setting.url.optional(),
  tokenUrl: setting.url.default("https://sso.auth.mparticle.com/oauth/token"),
  roleLimit: setting.positive.default(100),
  requestsPerMinute: setting.positive.default(100),
});
type Settings = z.infer<typeof settings>;

// Unknown fields are kept, because other people's roles must be sent back unchanged.
const roleSchema = z.looseObject({
  role_id: z.string(),
  name: z.string(),
  description: z.string().nullish(),
  tasks: z.array(z.looseObject({ task_id: z.string() })).nullish(),
});
export type WireRole = z.infer<typeof roleSchema>;

const manifestSchema = z.object({
  // Only an explicit null means "no role yet". If a missing key meant that too, the next write could delete every role.
  roles: z
    .array(roleSchema)
    .nullable()
    .transform((roles) => roles ?? []),
  version: z.union([z.number(), z.string()]).nullish(),
  last_modified_on: z.unknown().optional(),
  last_modified_by: z.unknown().optional(),
});
export type Manifest = z.infer<typeof manifestSchema>;

const tasksSchema = z.array(
  z.object({ task_id: z.string(), display_name: z.string().nullish(), description: z.string().nullish() }),
);

const userSchema = z.object({ email: z.string(), first_name: z.string().nullish(), last_name: z.string().nullish() });
const usersSchema = z.object({ data: z.array(userSchema) }).transform(({ data }) => data);

export function taskIds({ tasks }: WireRole): string[] {
  return (tasks ?? []).map(({ task_id }) => task_id).filter((id) => id !== CORE_TASK);
}

function facts({ roles }: Manifest): string[] {
  return roles.flatMap((role) => {
    const labels = [`name ${JSON.stringify(role.name)}`, `description ${JSON.stringify(role.description ?? "")}`];
    return [...labels, ...taskIds(role).map((id) => `task ${id}`)].map((fact) => `role ${role.role_id}, ${fact}`);
  });
}

const WRONG_ACCOUNT =
  "Check mparticle:pod, orgId and accountId, and that the Custom Roles API is enabled for the credential.";
const NO_PLATFORM = "Enable the Platform API for the credential, in this account.";
const WRONG_CREDENTIAL = "Check mparticle:clientId and clientSecret, and that the credential is active.";

export class MParticle {
  readonly baseUrl: string;
  readonly manifest: SharedDocument<Manifest>;
  readonly tasks: CachedRead<z.infer<typeof tasksSchema>>;
  /** The users of the credential's account. Reading them needs the Platform API. */
  readonly users: CachedRead<z.infer<typeof usersSchema>>;
  /** The ids of the roles that this run is going to add. */
  readonly planned = new Set<string>();

  constructor(
    readonly settings: Settings,
    toolkit: Toolkit,
  ) {
    const { orgId, accountId } = settings;
    this.baseUrl = settings.baseUrl ?? PODS[settings.pod];
    const http = this.connect(toolkit);
    const prefix = path`/platform/v2/organizations/${orgId}/accounts/${accountId}`;

    this.tasks = new CachedRead(() =>
      http.call({ action: "list its tasks", path: `${prefix}/tasks`, reply: tasksSchema }),
    );
    this.users = new CachedRead(() =>
      http.call({
        action: "list its users",
        path: "/v1/users",
        query: { accountId },
        reply: usersSchema,
        advice: { 401: NO_PLATFORM, 403: NO_PLATFORM, 404: NO_PLATFORM },
      }),
    );
    this.manifest = toolkit.document<Manifest>({
      // The path names an account, but all accounts of an organisation share one manifest.
      key: `mparticle/${new URL(this.baseUrl).host}/${orgId}`,
      label: `the role manifest of mParticle organisation ${orgId}`,
      get: () => http.call({ action: "read the role manifest", path: `${prefix}/roles`, reply: manifestSchema }),
      put: ({ roles, version }, { action, signal }) =>
        http.call({
          action,
          method: "PUT",
          path: `${prefix}/roles`,
          json: { roles, version: version ?? undefined },
          advice: { 409: "Another role may have this name. Choose a different one." },
          builtOnRead: true,
          signal,
        }),
      facts,
      stamp: (manifest) => canonical([manifest.last_modified_on, manifest.last_modified_by]),
      version: ({ version }) => (typeof version === "number" ? version : undefined),
      outdated: ({ status, reason }) => (status === 400 || status === 409) && /\bversion/i.test(reason),
    });
  }

  private connect(toolkit: Toolkit): Http {
    const { clientId, clientSecret, tokenUrl, requestsPerMinute } = this.settings;
    const sso = toolkit.http({
      baseUrl: tokenUrl,
      advice: { 400: WRONG_CREDENTIAL, 401: WRONG_CREDENTIAL, 403: WRONG_CREDENTIAL },
    });
    return toolkit.http({
      baseUrl: this.baseUrl,
      perMinute: Math.ceil(requestsPerMinute),
      // Other runs count against the same rate limit, and only this header shows how much they have used.
      slowDownMs: (headers) =>
        Number(headers["x-mp-rate-limit-percentage-used"]) >= 90 ? 120_000 / requestsPerMinute : 0,
      advice: { 401: WRONG_CREDENTIAL, 403: WRONG_ACCOUNT, 404: WRONG_ACCOUNT },
      signIn: () =>
        sso.call({
          action: "sign in",
          method: "POST",
          path: "",
          json: {
            client_id: clientId,
            client_secret: clientSecret,
            audience: AUDIENCE,
            grant_type: "client_credentials",
          },
          reply: tokenReply,
          harmless: true,
        }),
    });
  }
}

export const vendor: Vendor<MParticle, Settings> = {
  name: "mparticle",
  title: "mParticle",
  settings,
  secrets: ["clientSecret"],
  connect: (given, toolkit) => new MParticle(given, toolkit),
  tenant: ({ orgId }) => `organisation ${orgId}`,
};
