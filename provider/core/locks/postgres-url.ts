import { unescape } from "node:querystring";

export interface LockServer {
  url: string;
  /** Names the server in messages, such as `PostgreSQL at db.example.com:5432/locks`. */
  name: string;
  /** Removes the password from text that comes from the driver or the server. */
  redact: (text: string) => string;
}

export function parseLockUrl(url: string): LockServer {
  // A URL for a Unix socket has a user but no host, which `URL` refuses.
  const parsed = URL.parse(url) ?? URL.parse(url.replace("@/", "@localhost/"));
  // An `@` after the host means that a `/`, `?` or `#` cut the password short, and its rest would be shown.
  if (!parsed || !/^postgres(ql)?:\/\//.test(url) || (parsed.pathname + parsed.search + parsed.hash).includes("@")) {
    throw new Error(
      "`saas-rbac:lockUrl` is not a PostgreSQL URL. Write it as postgres://user:password@host:5432/database, " +
        "with special characters percent-encoded.",
    );
  }

  const passwords = [parsed.password, /:\/\/[^:/]*:(.*)@/.exec(url)?.[1], /[?&]password=([^&]*)/.exec(url)?.[1]];
  const forms = [...passwords, parsed.searchParams.get("password")]
    .flatMap((password) => (password ? [password, unescape(password)] : []))
    .flatMap((password) => [password, encodeURIComponent(password)])
    .sort((a, b) => b.length - a.length);
  const redact = (text: string) => forms.reduce((rest, form) => rest.replaceAll(form, "***"), text);
  return { url, redact, name: `PostgreSQL at ${redact(parsed.host + parsed.pathname)}` };
}
