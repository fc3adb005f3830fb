import type { AdobeState } from "./state";

/** The first two parts of a JWT. Nothing is signed: the token's random part stands where the signature would. */
export function jwtStart({ credentials, options, technicalAccountEmail }: AdobeState, scopes: string[]): string {
  const claims = {
    type: "access_token",
    client_id: credentials.clientId,
    user_id: options.tokenUserId === "id" ? credentials.technicalAccountId : technicalAccountEmail,
    scope: scopes.join(),
    // Adobe's client adds these two up, so this lifetime is in milliseconds, unlike the one beside the token.
    created_at: String(Date.now()),
    expires_in: String(options.tokenSeconds * 1000),
  };
  return [{ alg: "RS256" }, claims]
    .map((part) => `${Buffer.from(JSON.stringify(part)).toString("base64url")}.`)
    .join("");
}
