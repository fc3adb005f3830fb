import { RbacError } from "../base/errors";
import type { Connection } from "../session/session";
import type { Vendor } from "../session/vendor";

/** Settings that point at another tenant than the stack's are an error. */
export class Tenants {
  /** For each connection, the tenants that resources in state were made in. */
  private readonly expected = new WeakMap<Connection, Set<string>>();

  /** Sends no request. A mismatch that cannot be seen yet stops the first resource that does ask the vendor. */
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
