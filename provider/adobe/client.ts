import { z } from "zod";
import type { Http, Toolkit, Vendor } from "../core";
import {
  CachedRead,
  idSchema,
  keyedMutex,
  parseJson,
  path,
  setting,
  tokenReply,
  unlessGone,
  unlessRefused,
} from "../core";
import { ActionQueue, REQUESTS_PER_MINUTE } from "./actions";
import { Catalogues } from "./catalogues";
import { AdobeDirectory } from "./directory";
import { readList } from "./paging";

const PLATFORM_URL = "https://platform.adobe.io";
const USER_MANAGEMENT_URL = "https://usermanagement.adobe.io";
const USER_MANAGEMENT_SCOPES = "openid,AdobeID,user_management_sdk";

const MEMBER_PAGE = 100;

const ADMINISTRATION = "/data/foundation/access-control/administration";
export const ROLES = `${ADMINISTRATION}/roles`;
export const rolePath = (id: string) => ROLES + path`/${id}`;

/** A technical account's email and its id both end in @techacct.adobe.com. The email starts with a UUID. */
export function isTechnicalAccountEmail(text: string): boolean {
  return /^[a-f\d]{8}(-[a-f\d]{4}){3}-[a-f\d]{12}@techacct\.adobe\.com$/i.test(text);
}

export const WRITE_THE_ID =
  "Write its id, which has 24 letters and digits before @techacct.adobe.com. The Developer Console shows both";

const settings = z.object({
  clientId: z.string(),
  clientSecret: z.string(),
  orgId: z.string().regex(/^\S+@AdobeOrg$/, "must look like <id>@AdobeOrg"),
  technicalAccountId: z
    .string()
    .refine((id) => !isTechnicalAccountEmail(id), `is the technical account's email. ${WRITE_THE_ID}`)
    .optional(),
  // The Developer Console shows them with spaces or as a JSON list; IMS wants commas.
  scopes: z
    .string()
    .transform((scopes) =>
      scopes
        .split(/[\s,"[\]]+/)
        .filter(Boolean)
        .join(","),
    )
    .default("openid,session,AdobeID,read_organizations,additional_info.projectedProductContext"),
  sandbox: z.string().toLowerCase().default("prod"),
  baseUrl: setting.url.optional(),
  tokenUrl: setting.url.default("https://ims-na1.adobelogin.com/ims/token/v3"),
  userManagementUrl: setting.url.optional(),
});
type Settings = z.infer<typeof settings>;

const names = z.array(z.string()).nullish();

// The schema keeps unknown keys, because a PUT sends the whole role back.
export const roleSchema = z.looseObject({
  id: z.string(),
  name: z.string(),
  description: z.string().nullish(),
  roleType: z.string().nullish(),
  permissionSets: names,
  sandboxes: names,
  subjectAttributes: z.looseObject({ labels: names }).nullish(),
});
export type WireRole = z.infer<typeof roleSchema>;

const subjectSchema = z.object({ subjectType: z.string(), subjectId: idSchema });
export type WireSubject = z.infer<typeof subjectSchema>;

const WRONG_CREDENTIAL =
  "Check adobe:clientId, clientSecret and scopes against the credential in the Developer Console.";
const NO_RIGHT =
  "Check adobe:orgId, and that the credential has an Experience Platform product profile and may administer permissions.";

const WRONG_ORGANISATION = "Check adobe:orgId against the credential in the Developer Console.";
const MAY_NOT_READ =
  "Check adobe:orgId. Add the User Management API to the credential's project, or write users and groups by id in a RoleSubjectBinding.";
const MAY_NOT_WRITE = "Check adobe:orgId, and that the credential may change users through the User Management API.";

/** Adobe's own client reads this claim, although no document promises it. */
function accountIn(token: string): string | undefined {
  const claims = parseJson(Buffer.from(token.split(".")[1] ?? "", "base64url").toString());
  const id = z.object({ user_id: z.string().endsWith("@techacct.adobe.com") }).safeParse(claims).data?.user_id;
  return id === undefined || isTechnicalAccountEmail(id) ? undefined : id;
}

export class Adobe {
  readonly baseUrl: string;
  readonly userManagementUrl: string;
  readonly http: Http;
  readonly catalogues: Catalogues;
  readonly roles = new CachedRead(() =>
    readList(this.http, {
      what: "roles",
      path: ROLES,
      keys: ["items", "roles"],
      item: roleSchema,
      idOf: ({ id }) => id,
    }),
  );
  readonly directory: AdobeDirectory;
  readonly actions: ActionQueue;
  /** The subjects of the users that this run is going to create. */
  readonly plannedUsers = new Set<string>();
  /** The ids of the users that this run has created. */
  readonly createdUsers = new Set<string>();
  /**
   * Requests for one role run one at a time, because a role has no ETag, and a removal shifts the pages of a list that
   * is being read.
   */
  readonly withLock = keyedMutex();
  /** The roles whose last list of members proves that nobody else holds them. */
  readonly listedWhole = new Set<string>();
  /** The form of a role's PATCH that has worked in this run. */
  patchForm?: string;
  /**
   * The technical account that the token names. It is set once there is a token, and only if the token has that claim.
   */
  tokenAccount?: string;

  constructor(
    readonly settings: Settings,
    readonly toolkit: Toolkit,
  ) {
    const { clientId, clientSecret, orgId, sandbox, tokenUrl } = settings;
    const ims = toolkit.http({ baseUrl: tokenUrl, advice: { 400: WRONG_CREDENTIAL, 401: WRONG_CREDENTIAL } });
    const signIn = (scope: string, action: string) => () =>
      ims.call({
        action,
        method: "POST",
        path: "",
        form: { grant_type: "client_credentials", client_id: clientId, client_secret: clientSecret, scope },
        reply: tokenReply,
        harmless: true,
      });
    this.baseUrl = settings.baseUrl ?? PLATFORM_URL;
    this.http = toolkit.http({
      baseUrl: this.baseUrl,
      headers: {
        "x-api-key": clientId,
        "x-gw-ims-org-id": orgId,
        "x-sandbox-name": sandbox,
        "content-type": "application/json",
      },
      // Many calls at once can come back as 500.
      concurrency: 4,
      signIn: async () => {
        const reply = await signIn(settings.scopes, "sign in")();
        this.tokenAccount = accountIn(reply.access_token);
        return reply;
      },
      advice: { 401: WRONG_CREDENTIAL, 403: NO_RIGHT, 404: "Check adobe:baseUrl." },
    });
    this.userManagementUrl = settings.userManagementUrl ?? settings.baseUrl ?? USER_MANAGEMENT_URL;
    const userManagement = (perMinute: number, forbidden: string, maxWaitMs = 60_000) =>
      toolkit.http({
        baseUrl: this.userManagementUrl,
        headers: { "x-api-key": clientId },
        perMinute,
        maxWaitMs,
        signIn: signIn(
          USER_MANAGEMENT_SCOPES,
          "sign in to the User Management API, which must be added to the credential's project",
        ),
        advice: { 401: WRONG_ORGANISATION, 403: forbidden, 404: "Check adobe:userManagementUrl." },
      });
    this.directory = new AdobeDirectory(
      userManagement(25, MAY_NOT_READ),
      userManagement(5, MAY_NOT_READ),
      orgId,
      toolkit,
    );
    this.actions = new ActionQueue(userManagement(REQUESTS_PER_MINUTE, MAY_NOT_WRITE, 120_000), orgId, toolkit);
    this.catalogues = new Catalogues(this.http, ADMINISTRATION);
  }

  /** Reads a role, or returns `undefined` if it is gone. */
  role(id: string): Promise<WireRole | undefined> {
    return this.ofRole(id, () => this.http.call({ action: `read role ${id}`, path: rolePath(id), reply: roleSchema }));
  }

  /** Lists a role's members, or returns `undefined` if the role is gone. */
  subjects(id: string): Promise<WireSubject[] | undefined> {
    const read = (limit?: number) =>
      readList(this.http, {
        what: `members of role ${id}`,
        path: `${rolePath(id)}/subjects`,
        keys: ["items"],
        item: subjectSchema,
        idOf: ({ subjectType, subjectId }) => `${subjectType}:${subjectId}`,
        hasNoEndMarker: true,
        limit,
        onEnd: (proved) => this.listedWhole[proved ? "add" : "delete"](id),
      });
    // Adobe documents no maximum page size, so it may refuse ours.
    const readAll = async () => (await unlessRefused(read(MEMBER_PAGE), 400)) ?? read();
    return this.ofRole(id, () => this.withLock(id, readAll));
  }

  private ofRole<T>(id: string, read: () => Promise<T>): Promise<T | undefined> {
    return unlessGone(read, async (fresh) => (await this.roles.get(fresh)).some((role) => role.id === id));
  }
}

export const vendor: Vendor<Adobe, Settings> = {
  name: "adobe",
  title: "Adobe",
  settings,
  secrets: ["clientSecret"],
  connect: (given, toolkit) => new Adobe(given, toolkit),
  tenant: ({ orgId }) => `organisation ${orgId}`,
};
