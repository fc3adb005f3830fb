import type { Context, Description, Observed } from "../../provider/core/description";
import { typeOf } from "../../provider/core/description";
import { Run } from "../../provider/core/engine/run";
import { messageOf, RbacError } from "../../provider/core/errors";
import { isRecord } from "../../provider/core/grants";
import type { Session } from "../../provider/core/session";
import { listedNames } from "../../provider/core/state";
import type { Vendor } from "../../provider/core/vendor";
import { descriptions } from "../../provider/vendors";
import type { Managed } from "../stack";

/** What one vendor holds, and what the stack has there already. */
export interface Account {
  vendor: Vendor;
  profile?: string;
  tenant: string;
  /** In an order in which they can be declared. Of a part, only the entries that the stack does not list. */
  inventory: Map<Description, Observed[]>;
  managed: Managed[];
}

export interface Reading {
  session: Session;
  profile?: string;
  managed: Managed[];
  /** Told what is still being read, whenever that changes. */
  onProgress?: (reading: string[]) => void;
}

/** The stack may list a member by id and the inventory by email, so only the vendor can tell that they are one. */
async function withoutListed(description: Description, context: Context, found: Observed, parts: Managed[]) {
  const { fields, entriesField = "" } = description;
  const listed = new Set(parts.flatMap(({ state }) => listedNames(description, state)));
  if (listed.size === 0) return found;
  const known = { spec: { exclusive: true }, listed: parts.flatMap(({ state }) => state.listed ?? []) };
  const seen = await description.observe({ ...context, warn: () => {} }, found.id, known);
  const held = seen && fields[entriesField]?.store(seen.spec[entriesField]);
  const others = Object.entries(isRecord(held) ? held : {}).filter(([key]) => !listed.has(key));
  return { ...found, spec: { ...found.spec, [entriesField]: fields[entriesField]?.load(Object.fromEntries(others)) } };
}

async function readAccount(vendor: Vendor, reading: Reading, onClass: (name: string) => void): Promise<Account> {
  const { session, profile } = reading;
  const run = new Run(descriptions, session, { newEntries: () => Promise.resolve([]), command: () => undefined });
  const ofVendor = reading.managed.filter(({ description }) => description.vendor === vendor);
  const connection = session.connect(vendor, profile);
  // One profile cannot serve two tenants: the next preview would refuse the stack.
  for (const { state, hidden } of ofVendor) {
    if (state.spec.profile === profile) run.tenants.expect(vendor, connection, hidden.__tenant);
  }
  const tenant = await run.tenants.confirm(vendor, connection);
  const managed = ofVendor.filter(({ hidden }) => hidden.__tenant === tenant);

  const inventory = new Map<Description, Observed[]>();
  for (const description of descriptions.filter((candidate) => candidate.vendor === vendor)) {
    onClass(description.name);
    const { context } = await run.resource({ __type: typeOf(description), __resource: "import", profile }).open("plan");
    const all = await description.inventory(context.api);
    const ofClass = managed.filter((resource) => resource.description === description);
    const unlisted = (found: Observed) =>
      withoutListed(
        description,
        context,
        found,
        ofClass.filter(({ id }) => id === found.id),
      );
    inventory.set(description, description.shape === "object" ? all : await Promise.all(all.map(unlisted)));
  }
  return { vendor, profile, tenant, inventory, managed };
}

/** All of the accounts or none: one error names every vendor that failed. Only reads. */
export async function readAccounts(vendors: Vendor[], reading: Reading): Promise<Account[]> {
  const underWay = new Map<Vendor, string>();
  const show = (vendor: Vendor, className?: string) => {
    if (className === undefined) underWay.delete(vendor);
    else underWay.set(vendor, `${vendor.name}.${className}`);
    reading.onProgress?.([...underWay.values()]);
  };
  const results = await Promise.allSettled(
    vendors.map((vendor) => readAccount(vendor, reading, (name) => show(vendor, name)).finally(() => show(vendor))),
  );
  const failures = results.flatMap((result) => (result.status === "rejected" ? messageOf(result.reason) : []));
  if (failures.length > 0) throw new RbacError(reading.session.clean(`${failures.join("\n")}\nNothing was imported.`));
  return results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
}
