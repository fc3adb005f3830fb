import { BlockList, isIP } from "node:net";
import { domainToASCII } from "node:url";

/** Removes the brackets of an IPv6 address, and the trailing dot of a name. */
export function bareHost(host: string): string {
  return host.replace(/^\[(.*)\]/, "$1").replace(/\.$/, "");
}

function inRange(address: string, range: string): boolean {
  const [, base = "", bits] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  const familyOf = (ip: string) => (isIP(ip) === 4 ? "ipv4" : "ipv6");
  const width = isIP(base) === 4 ? 32 : 128;
  if (!isIP(base) || Number(bits) > width) return false;
  const addresses = new BlockList();
  addresses.addSubnet(base, Number(bits ?? width), familyOf(base));
  return addresses.check(address, familyOf(address));
}

function inDomain(name: string, pattern: string): boolean {
  // With a leading dot, curl takes the domain itself too. We follow Go, and so Pulumi, which does not.
  const [, wildcard, rest = ""] = /^(\*?\.|\*)?(.*)$/.exec(pattern) ?? [];
  const domain = domainToASCII(rest);
  if (domain === "") return false;
  return wildcard === "*" ? name.endsWith(domain) : name.endsWith(`.${domain}`) || (!wildcard && name === domain);
}

/** Whether a `NO_PROXY` list matches the URL's host. Names are not resolved, and an invalid entry matches nothing. */
export function bypassesProxy(url: URL, list: string): boolean {
  const host = bareHost(url.hostname);
  const port = Number(url.port || (url.protocol === "https:" ? 443 : 80));
  return list.split(/[\s,]+/).some((entry) => {
    // The last group of an IPv6 address without brackets is not a port.
    const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
    if (onlyPort !== undefined && Number(onlyPort) !== port) return false;
    return name === "*" || (isIP(host) ? inRange : inDomain)(host, bareHost(name));
  });
}
