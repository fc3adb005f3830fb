import { codeOf, messageOf } from "../base/errors";
import { type CertificateFault, certificateFault } from "../http/certificates";

/**
 * The driver treats these modes as `verify-full`, and prints a long warning that its next version will check less.
 * Setting `verify-full` explicitly keeps the check and avoids the warning. With `uselibpqcompat`, the user has chosen
 * the weaker check.
 */
export function withFullVerification(url: string): string {
  const query = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
  if (query.getAll("uselibpqcompat").at(-1) === "true") return url;
  return url.replace(/(?<=[?&]sslmode=)(allow|prefer|require|verify-ca)(?=[&#]|$)/g, "verify-full");
}

const certificateAdvice: Record<CertificateFault, string> = {
  authority:
    "Its certificate is checked even with `sslmode=require`. Set `sslrootcert=<PEM file of its authority>` in `saas-rbac:lockUrl`",
  name:
    "Put the host that its certificate names in `saas-rbac:lockUrl`, or check only the authority with " +
    "`uselibpqcompat=true&sslmode=verify-ca&sslrootcert=<PEM file>`",
  dates: "Check this machine's clock, and renew the server's certificate or the one in `sslrootcert`",
};

/** Returns advice if a connection failed because of TLS, or because TLS was not used. */
export function tlsAdvice(error: unknown): string | undefined {
  const fault = certificateFault(error);
  if (fault) return certificateAdvice[fault];
  const message = messageOf(error);
  if (message.includes("does not support SSL")) {
    return "No `sslmode` falls back to plain text. Turn TLS on at the server, or set `sslmode=disable` in `saas-rbac:lockUrl`";
  }
  // These are PostgreSQL's messages, before and since version 14, and those of poolers.
  if (/SSL off|no encryption|(SSL|TLS)( connection is)? required/i.test(message)) {
    return "If the server takes only TLS, set `sslmode=verify-full` in `saas-rbac:lockUrl`";
  }
  if (message.endsWith("open 'system'")) {
    return "Write `sslmode=verify-full` without `sslrootcert=system` in `saas-rbac:lockUrl`, to use the authorities that Node trusts";
  }
  if (/^E(NOENT|ACCES|ISDIR)$/.test(codeOf(error) ?? "") && /, (open|read)\b/.test(message)) {
    return "Check the files that `sslrootcert`, `sslcert` and `sslkey` name in `saas-rbac:lockUrl`, and use absolute paths";
  }
  return undefined;
}
