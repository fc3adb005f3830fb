import { randomBytes } from "node:crypto";

/** The bearer tokens that a vendor has issued. */
export class Tokens {
  private readonly expiries = new Map<string, number>();

  constructor(private readonly prefix: string) {}

  issue(seconds: number): string {
    const token = `${this.prefix}-${randomBytes(16).toString("hex")}`;
    this.expiries.set(token, Date.now() + seconds * 1000);
    return token;
  }

  accepts(authorization = ""): boolean {
    const token = /^Bearer (.+)$/i.exec(authorization)?.[1] ?? "";
    return (this.expiries.get(token) ?? 0) > Date.now();
  }

  expire(): void {
    this.expiries.clear();
  }
}
