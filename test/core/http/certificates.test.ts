import { certificateFault } from "../../../provider/core/http/certificates";
import { authority, selfSigned } from "../../support/certificates";
import { inFreshNode } from "../../support/fresh-node";
import { tunnel } from "../../support/proxy";
import { ok, servingWith } from "./server";

/** Node reads NODE_EXTRA_CA_CERTS only as it starts. */
function send(method: string, baseUrl: string, variables = {}) {
  const around = `{
    title: "Vendor",
    timeoutMs: 20000,
    retry: new (core("base/retry-policy").RetryPolicy)(0, 1),
    secrets: new (core("base/secrets").Secrets)(),
  }`;
  const http = `new (core("http/client").Http)(${JSON.stringify({ baseUrl })}, ${around})`;
  return inFreshNode(`${http}.call(${JSON.stringify({ action: "do it", method, path: "/roles" })})`, variables);
}

const TRUST = "set NODE_EXTRA_CA_CERTS to a PEM file";
const withChain = ({ key, cert }, root) => ({ key, cert: cert + root.cert });

describe.each(["GET", "POST"])("a %s is tried once, and is certainly not sent", (method) => {
  test.each([
    ["is self-signed", () => selfSigned("localhost"), TRUST],
    ["has an unknown authority", (_, unknown) => unknown.issue("localhost"), TRUST],
    ["comes with its unknown authority", (_, unknown) => withChain(unknown.issue("localhost"), unknown), TRUST],
    ["is for another host", (known) => known.issue("other.test"), "Check the address and any proxy."],
    ["has expired", (known) => known.issue("localhost", [-2, -1]), "Check this machine's clock"],
    ["is not valid yet", (known) => known.issue("localhost", [1, 2]), "Check this machine's clock"],
  ])("if the certificate %s", async (_, make, advice) => {
    const known = authority();
    const { server, seen, port } = await servingWith(make(known, authority()), ok);
    const connected = jest.fn();
    server.on("connection", connected);
    const { kind, error } = await send(method, `https://localhost:${port}`, { NODE_EXTRA_CA_CERTS: known.file });
    expect(error).toContain(`Vendor could not do it: the certificate of localhost:${port} was refused: `);
    expect(error).toContain(advice);
    expect([kind, connected.mock.calls.length, seen]).toEqual(["RequestError", 1, []]);
  });
});

test.each(["http", "https"])(
  "behind an %s proxy, NODE_EXTRA_CA_CERTS makes it trust a private certificate",
  async (scheme) => {
    const { issue, file } = authority();
    const { seen, port } = await servingWith(issue("api.example.test"), ok);
    const url = `https://api.example.test:${port}`;
    const proxy = await tunnel(undefined, scheme === "https" ? issue("localhost") : undefined);
    const HTTPS_PROXY = proxy.url.replace("http://", "");

    expect(await send("POST", url, { HTTPS_PROXY })).toMatchObject({
      kind: "RequestError",
      error: expect.stringContaining(TRUST),
    });
    expect(seen).toEqual([]);
    expect(await send("POST", url, { HTTPS_PROXY, NODE_EXTRA_CA_CERTS: file })).toEqual({ stderr: "" });
    expect(seen).toMatchObject([{ method: "POST", url: "/roles" }]);
  },
);

test.each(["ECONNRESET", "ETIMEDOUT", "ERR_SSL_DECRYPTION_FAILED_OR_BAD_RECORD_MAC"])(
  "%s, which can follow a write, is not taken for a refused certificate",
  (code) => {
    expect(certificateFault({ code })).toBeUndefined();
  },
);
