// This package, held to one write at a time.
const { keyedMutex } = require("../../dist/provider/core/base/keyed-mutex");
const { Http } = require("../../dist/provider/core/http/client");

const withLock = keyedMutex();
const { callWithHeaders } = Http.prototype;
Http.prototype.callWithHeaders = function (call) {
  const send = () => callWithHeaders.call(this, call);
  return (call.method ?? "GET") === "GET" ? send() : withLock("writes", send);
};

module.exports = require("../../dist/provider/host");
