import { type Claim, claimsOf, labelOf, listedNames, type ResourceType, type Values } from "../../provider/core";
import type { Managed } from "../stack";

export interface Conflict {
  claim: Claim;
  /** The label of the resource that has the claim already. */
  rival: string;
}

/** A refresh drops an entry that the vendor has lost from a part's state, but the program still lists it. */
function asListed({ type, state }: Managed): Values {
  const [{ fields, entriesField = "" }, { spec }, listed] = [type, state, listedNames(type, state)];
  const field = fields[entriesField];
  const held = field?.store(spec[entriesField] ?? field.empty);
  if (!field || typeof held !== "object") return spec;
  const lost = listed.filter((key) => !Object.hasOwn(held ?? {}, key));
  return { ...spec, [entriesField]: field.load({ ...held, ...Object.fromEntries(lost.map((key) => [key, true])) }) };
}

/** What the program will claim in one tenant: the stack's resources, and then each one that is added. */
export class Declared {
  private readonly byKey = new Map<string, { shared: boolean; label: string }>();

  constructor(managed: Managed[]) {
    for (const resource of managed) {
      const { type, metadata } = resource;
      this.add(type, asListed(resource), labelOf(type, metadata.__resource));
    }
  }

  add(type: ResourceType, spec: Values, label: string): void {
    for (const { key, shared = false } of claimsOf(type, spec, undefined)) {
      if (this.byKey.get(key)?.shared !== false) this.byKey.set(key, { shared, label });
    }
  }

  /** What a preview would refuse if this were declared as well. */
  conflicts(type: ResourceType, spec: Values): Conflict[] {
    return claimsOf(type, spec, undefined).flatMap((claim) => {
      const other = this.byKey.get(claim.key);
      return other && !(other.shared && claim.shared) ? { claim, rival: other.label } : [];
    });
  }
}
