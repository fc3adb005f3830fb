import { type Claim, claimsOf } from "../../provider/core/claims/claim";
import { type Description, labelOf } from "../../provider/core/description";
import type { Values } from "../../provider/core/fields";
import { listedNames } from "../../provider/core/state";
import type { Managed } from "../stack";

export interface Conflict {
  claim: Claim;
  /** The label of the resource that has the claim already. */
  rival: string;
}

/** A refresh drops an entry that the vendor has lost from a part's state, but the program still lists it. */
function asListed({ description, state }: Managed): Values {
  const [{ fields, entriesField = "" }, { spec }, listed] = [description, state, listedNames(description, state)];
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
      const { description, hidden } = resource;
      this.add(description, asListed(resource), labelOf(description, hidden.__resource));
    }
  }

  add(description: Description, spec: Values, label: string): void {
    for (const { key, shared = false } of claimsOf(description, spec, undefined)) {
      if (this.byKey.get(key)?.shared !== false) this.byKey.set(key, { shared, label });
    }
  }

  /** What a preview would refuse if this were declared as well. */
  conflicts(description: Description, spec: Values): Conflict[] {
    return claimsOf(description, spec, undefined).flatMap((claim) => {
      const other = this.byKey.get(claim.key);
      return other && !(other.shared && claim.shared) ? { claim, rival: other.label } : [];
    });
  }
}
