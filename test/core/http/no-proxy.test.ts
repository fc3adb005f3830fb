import { bypassesProxy } from "../../../provider/core/http/no-proxy";

const bypasses = (list, host) => bypassesProxy(new URL(`https://${host}`), list);

test.each([
  ["example.test", "api.example.test"],
  ["example.test", "example.test"],
  [".example.test", "api.example.test"],
  ["*.example.test", "a.b.example.test"],
  ["*ample.test", "example.test"],
  ["EXAMPLE.Test", "api.example.test"],
  ["example.test.", "api.example.test"],
  ["example.test", "api.example.test."],
  ["bücher.test", "api.xn--bcher-kva.test"],
  ["example.test:443", "api.example.test"],
  ["example.test", "api.example.test:8443"],
  ["other.test, example.test", "api.example.test"],
  ["other.test example.test,,", "api.example.test"],
  ["*", "api.example.test"],
  ["other.test,*", "192.0.2.7"],
  ["192.0.2.7", "192.0.2.7"],
  ["192.0.2.7:8443", "192.0.2.7:8443"],
  ["192.0.2.0/24", "192.0.2.7"],
  ["2001:db8::443", "[2001:db8::443]:8443"],
  ["[2001:db8:0::1]:443", "[2001:db8::1]"],
  ["2001:db8::/32", "[2001:db8::1]"],
])("NO_PROXY=%j names %s", (list, host) => {
  expect(bypasses(list, host)).toBe(true);
});

test.each([
  ["", "api.example.test"],
  [" , .", "api.example.test"],
  ["ample.test", "example.test"],
  ["api.example.test", "example.test"],
  ["example.test", "example.test.other.test"],
  [".example.test", "example.test"],
  ["example.test:80", "api.example.test"],
  ["https://api.example.test", "api.example.test"],
  ["192.0.2.0/24", "api.example.test"],
  ["192.0.2.0/30", "192.0.2.7"],
  ["192.0.2.0/99", "192.0.2.7"],
  ["2.7", "192.0.2.7"],
  ["192.0.2.70", "192.0.2.7"],
  ["2001:db8::/32", "[2001:db9::1]"],
])("NO_PROXY=%j does not name %s", (list, host) => {
  expect(bypasses(list, host)).toBe(false);
});
