import { codeOf } from "../base/errors";

export type CertificateFault = "authority" | "name" | "dates";

const TRUST = "set NODE_EXTRA_CA_CERTS to a PEM file with its certificate";

export const certificateAdvice: Record<CertificateFault, string> = {
  authority: `If a private authority signed it, such as a proxy that inspects TLS, ${TRUST}.`,
  name: "Check the address and any proxy. NODE_EXTRA_CA_CERTS does not help with a certificate for another host.",
  dates: "Check this machine's clock, and the dates of any certificate in NODE_EXTRA_CA_CERTS.",
};

/** Why Node refused a server's certificate, if it did. That happens in the handshake, before anything is sent. */
export function certificateFault(error: unknown): CertificateFault | undefined {
  const code = codeOf(error) ?? "";
  if (/^(ERR_TLS_CERT_ALTNAME_|HOSTNAME_MISMATCH$)/.test(code)) return "name";
  if (/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/.test(code)) return "dates";
  // The rest of Node's X509 codes. It gives UNSPECIFIED for those that it has no name for, such as a weak key.
  const chain =
    /^(CERT_|CRL_|UNABLE_TO_|ERROR_IN_C|INVALID_(CA|PURPOSE)$|PATH_LENGTH_EXCEEDED$|UNSPECIFIED$)|SELF_SIGNED/;
  return chain.test(code) ? "authority" : undefined;
}
