import { RbacError } from "../base/errors";
import type { Connection } from "../session/session";
import type { Vendor } from "../session/vendor";

/** Checks that the settings point at the tenant that the stack's resources are in. */
export class Tenants {
  /** For each connection, the tenants that resources in state were made in. */
  private readonly expected = new WeakMap<Connection, Set<string>>();

  /**
   * Records a tenant from state, without sending a request. If a mismatch cannot be seen yet, it stops the first
   * resource that does call the vendor.
   */
  expect(vendor: Vendor, connection: Connection, stored: string | undefined): void {
    if (stored === undefined) return;
    this.expected.set(connection, (this.expected.get(connection) ?? new Set<string>()).add(stored));
    if (connection.knownTenant !== undefined) this.compare(vendor, stored, connection.knownTenant);
  }

  async confirm(vendor: Vendor, connection: Connection, stored?: string): Promise<string> {
    const actual = await connection.tenant();
    this.expect(vendor, connection, stored);
    if (stored === undefined)
      for (const tenant of this.expected.get(connection) ?? []) this.compare(vendor, tenant, actual);
    return actual;
  }

  private compare({ title }: Vendor, stored: string, actual: string): void {
    if (stored === actual) return;
    throw new RbacError(
      `This stack's resources live in ${title} ${stored}, but the settings point at ${actual}. Nothing was changed.\n` +
        "Restore the previous settings. To manage both, give new resources a `profile`.",
    );
  }
}
