import { randomBytes } from "node:crypto";

/** The bearer tokens that a vendor has issued. */
export class Tokens {
  private readonly issued = new Map<string, { expires: number; scopes: string[] }>();

  constructor(private readonly prefix: string) {}

  issue(seconds: number, scopes: string[] = [], start = ""): string {
    const token = `${start}${this.prefix}-${randomBytes(16).toString("hex")}`;
    this.issued.set(token, { expires: Date.now() + seconds * 1000, scopes });
    return token;
  }

  accepts(authorization = "", scope?: string): boolean {
    const token = this.issued.get(/^Bearer (.+)$/i.exec(authorization)?.[1] ?? "");
    return token !== undefined && token.expires > Date.now() && (!scope || token.scopes.includes(scope));
  }

  expire(): void {
    this.issued.clear();
  }
}
