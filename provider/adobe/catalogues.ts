import { z } from "zod";
import { allPages, CachedRead, type Http, idSchema, path } from "../core";
import { readList } from "./paging";

const SANDBOX_PAGE = 50;

const named = z.object({ name: z.string() });
const permissionSetSchema = z.object({ id: z.string(), name: z.string().nullish(), category: z.string().nullish() });

const LABEL_POLICY = "Default-Label-Based-Access-Control-Policy";
const policySchema = z.object({
  id: z.string(),
  name: z.string().nullish(),
  status: z.string().nullish(),
  isDefault: z.boolean().nullish(),
  parameters: z
    .object({ sandboxes: z.array(z.string()).nullish() })
    .nullish()
    .catch(undefined),
});

/** The lists of what a role can be given. The credential needs a separate right to read each of them. */
export class Catalogues {
  constructor(
    private readonly http: Http,
    private readonly administration: string,
  ) {}

  readonly permissionSets = new CachedRead(async () => {
    const { products } = await this.http.call({
      action: "list its products",
      path: `${this.administration}/products`,
      reply: z.object({ products: z.array(z.object({ id: idSchema })) }),
    });
    const lists = products.map(({ id }) =>
      readList(this.http, {
        what: "permission sets",
        path: this.administration + path`/products/${id}/permission-sets`,
        keys: ["permission-sets", "items"],
        item: permissionSetSchema,
        idOf: (set) => set.id,
      }),
    );
    return (await Promise.all(lists)).flat();
  });

  readonly sandboxes = new CachedRead(() =>
    allPages<string>("Adobe's list of sandboxes", String, async (offset = "0") => {
      const { sandboxes } = await this.http.call({
        action: "list its sandboxes",
        path: "/data/foundation/sandbox-management/sandboxes",
        query: { limit: String(SANDBOX_PAGE), offset },
        reply: z.object({ sandboxes: z.array(named) }),
      });
      const next = sandboxes.length < SANDBOX_PAGE ? undefined : String(Number(offset) + sandboxes.length);
      return { items: sandboxes.map(({ name }) => name), next };
    }),
  );

  /** The policy that enforces data labels. */
  readonly labelPolicy = new CachedRead(async () => {
    const policies = await readList(this.http, {
      what: "policies",
      path: `${this.administration}/policies`,
      keys: ["items", "policies"],
      item: policySchema,
      idOf: ({ id }) => id,
    });
    return policies.find(({ name }) => name === LABEL_POLICY) ?? policies.find(({ isDefault }) => isDefault);
  });

  /** The labels, spelt as they are in roles: `core/C1`. */
  readonly labels = new CachedRead(async () => {
    const lists = ["core", "custom"].map(async (family) => {
      const labels = await readList(this.http, {
        what: `${family} labels`,
        path: `/data/foundation/dulepolicy/labels/${family}`,
        advice: { 400: "Check adobe:sandbox, which must name a sandbox that the credential can reach." },
        keys: ["children"],
        item: named,
        idOf: ({ name }) => name,
      });
      return labels.map(({ name }) => `${family}/${name}`);
    });
    return (await Promise.all(lists)).flat();
  });
}
