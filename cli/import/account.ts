import type { Context, Observed, ResourceType, Session, Vendor } from "../../provider/core";
import { isRecord, listedNames, messageOf, RbacError, standaloneContext, Tenants } from "../../provider/core";
import { resourceTypes } from "../../provider/vendors";
import type { Managed } from "../stack";
import type { Selection } from "./selection";

/** What one vendor holds, and what the stack has there already. */
export interface AccountInventory {
  vendor: Vendor;
  profile?: string;
  tenant: string;
  /** In an order in which they can be declared. Of a part, only the entries that the stack does not list. */
  inventory: Map<ResourceType, Observed[]>;
  managed: Managed[];
}

export interface Reading {
  session: Session;
  profile?: string;
  managed: Managed[];
  selection?: Selection;
  /** Told what is still being read, whenever that changes. */
  onProgress?: (reading: string[]) => void;
}

/** The stack may list a member by id and the inventory by email, so only the vendor can tell that they are one. */
async function withoutListed(type: ResourceType, context: Context, found: Observed, parts: Managed[]) {
  const { fields, entriesField = "" } = type;
  const listed = new Set(parts.flatMap(({ state }) => listedNames(type, state)));
  if (listed.size === 0) return found;
  const known = { spec: { exclusive: true }, listed: parts.flatMap(({ state }) => state.listed ?? []) };
  const seen = await type.observe({ ...context, warn: () => {} }, found.id, known);
  const held = seen && fields[entriesField]?.store(seen.spec[entriesField]);
  const others = Object.entries(isRecord(held) ? held : {}).filter(([key]) => !listed.has(key));
  return { ...found, spec: { ...found.spec, [entriesField]: fields[entriesField]?.load(Object.fromEntries(others)) } };
}

/** A pattern may be meant for a role, so a directory that refuses us does not stop the import. */
async function inventoryOf(type: ResourceType, context: Context, selection?: Selection): Promise<Observed[]> {
  if (!type.importsOnlyIfNamed) return type.inventory(context.api);
  if (!selection?.mayName(type.name)) return [];
  return type.inventory(context.api).catch((error: unknown) => {
    context.warn(`No ${type.vendor.name}.${type.name} is imported. ${messageOf(error).replaceAll("\n", " ")}`);
    return [];
  });
}

async function readAccount(
  vendor: Vendor,
  reading: Reading,
  onClass: (name: string) => void,
): Promise<AccountInventory> {
  const { session, profile } = reading;
  const tenants = new Tenants();
  const ofVendor = reading.managed.filter(({ type }) => type.vendor === vendor);
  const connection = session.connect(vendor, profile);
  // One profile cannot serve two tenants: the next preview would refuse the stack.
  for (const { state, metadata } of ofVendor) {
    if (state.spec.profile === profile) tenants.expect(vendor, connection, metadata.__tenant);
  }
  const tenant = await tenants.confirm(vendor, connection);
  const managed = ofVendor.filter(({ metadata }) => metadata.__tenant === tenant);

  const context = standaloneContext(session, vendor, profile);
  const inventory = new Map<ResourceType, Observed[]>();
  for (const type of resourceTypes.filter((candidate) => candidate.vendor === vendor)) {
    onClass(type.name);
    const all = await inventoryOf(type, context, reading.selection);
    const ofClass = managed.filter((resource) => resource.type === type);
    const unlisted = async (found: Observed) => {
      const parts = ofClass.filter(({ id }) => id === found.id);
      const rest = await withoutListed(type, context, found, parts);
      return (await type.readable?.(context, rest)) ?? rest;
    };
    inventory.set(type, type.shape === "object" ? all : await Promise.all(all.map(unlisted)));
  }
  return { vendor, profile, tenant, inventory, managed };
}

/** All of the accounts or none: one error names every vendor that failed. Only reads. */
export async function readAccounts(vendors: Vendor[], reading: Reading): Promise<AccountInventory[]> {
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
