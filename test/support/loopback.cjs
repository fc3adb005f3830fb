// Refuses every connection and name look-up that would leave this machine.
const dns = require("node:dns");
const { appendFileSync } = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const net = require("node:net");

const installed = Symbol.for("saas-rbac.loopback");
const loopback = new net.BlockList();
loopback.addSubnet("127.0.0.0", 8);
loopback.addAddress("::1", "ipv6");

function isLoopback(host) {
  const family = net.isIP(host);
  return family ? loopback.check(host, `ipv${family}`) : host.toLowerCase() === "localhost";
}

function refuse(host, log) {
  // The code under test may swallow the error, so the attempt is written down as well.
  if (log) appendFileSync(log, `${host}\n`);
  throw new Error(`Tests stay on loopback, but this one tried to reach ${host}.`);
}

function hostOf(args) {
  // `net.connect` passes its arguments on as one array.
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  if (typeof first === "object" && first !== null) return first.path ? undefined : first.host;
  return typeof second === "string" ? second : undefined;
}

function guardConnect(connect, log) {
  return function (...args) {
    const host = hostOf(args);
    if (host && !isLoopback(host)) refuse(host, log());
    return connect.apply(this, args);
  };
}

function guardLookup(lookup, log) {
  const guarded = function (host, ...rest) {
    // An address needs no name server, and `listen` looks its own up.
    if (host && !net.isIP(host) && !isLoopback(host)) refuse(host, log());
    return lookup.call(this, host, ...rest);
  };
  // `util.promisify` reads a symbol on `dns.lookup`.
  for (const symbol of Object.getOwnPropertySymbols(lookup)) guarded[symbol] = lookup[symbol];
  return guarded;
}

function isInstalled() {
  return installed in net.Socket.prototype;
}

function install() {
  if (isInstalled()) return;
  const log = () => process.env.LOOPBACK_LOG;
  net.Socket.prototype[installed] = true;
  net.Socket.prototype.connect = guardConnect(net.Socket.prototype.connect, log);
  for (const api of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
    for (const name of Object.getOwnPropertyNames(api)) {
      if (/^(lookup$|resolve)/.test(name)) api[name] = guardLookup(api[name], log);
    }
  }
  syncBuiltinESMExports();
}

install();

module.exports = { guardConnect, guardLookup, isInstalled };
