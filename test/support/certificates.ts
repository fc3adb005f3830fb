// Node reads certificates but cannot make them. Making them here keeps keys out of the repository, and needs no tool.
import { generateKeyPairSync, randomInt, sign, X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./fixtures";

function der(tag: number, ...parts: Buffer[]) {
  const body = Buffer.concat(parts);
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 0xff];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const integer = (value: number) => der(0x02, Buffer.from([value]));
const oid = (hex: string) => der(0x06, Buffer.from(hex, "hex"));
const commonName = (name: string) => sequence(der(0x31, sequence(oid("550403"), der(0x0c, Buffer.from(name)))));
const ecdsaWithSha256 = sequence(oid("2a8648ce3d040302"));
const isAuthority = sequence(oid("551d13"), der(0x04, sequence(der(0x01, Buffer.from([0xff])))));
const forHost = (host: string) => sequence(oid("551d11"), der(0x04, sequence(der(0x82, Buffer.from(host)))));

function inDays(days: number) {
  const digits = new Date(Date.now() + days * 86_400_000).toISOString().replace(/\D/g, "");
  return der(0x17, Buffer.from(`${digits.slice(2, 14)}Z`));
}

function issue(name: string, extension: Buffer, days: number[], issuer?: { name: string; key: string }) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const key = privateKey.export({ type: "pkcs8", format: "pem" }).toString();
  const body = sequence(
    der(0xa0, integer(2)),
    integer(randomInt(1, 128)),
    ecdsaWithSha256,
    commonName(issuer?.name ?? name),
    sequence(...days.map(inDays)),
    commonName(name),
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(extension)),
  );
  const signature = der(0x03, Buffer.from([0]), sign("sha256", body, issuer?.key ?? key));
  return { key, cert: new X509Certificate(sequence(body, ecdsaWithSha256, signature)).toString() };
}

export const selfSigned = (host: string) => issue(host, forHost(host), [-1, 1]);

/** A private authority, whose certificate is in `file`. `days` bound a certificate's life, counted from today. */
export function authority() {
  const name = "Test authority";
  const { key, cert } = issue(name, isAuthority, [-30, 30]);
  const file = join(scratchFolder(), "authority.pem");
  writeFileSync(file, cert);
  return { cert, file, issue: (host: string, days = [-1, 1]) => issue(host, forHost(host), days, { name, key }) };
}
