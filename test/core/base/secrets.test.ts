import { Secrets } from "../../../provider/core/base/secrets";

function hiding(...known: string[]) {
  const secrets = new Secrets();
  for (const secret of known) secrets.add(secret);
  return (text: string) => secrets.hide(text);
}

test.each([
  ["at both ends, and repeated", ["hunter2"], "hunter2, xhunter2hunter2", "[hidden], x[hidden][hidden]"],
  ["that starts with another", ["secret", "secret-longer"], "a secret-longer, a secret", "a [hidden], a [hidden]"],
  ["that overlaps another", ["abcdefgh", "efghijkl"], "(abcdefghijkl)", "([hidden])"],
  ["that holds another", ["middle", "in-the-middle-here"], "in-the-middle-here!", "[hidden]!"],
  ["in a URL", ["a b/c d"], "?key=a%20b%2Fc%20d", "?key=[hidden]"],
  ["in another letter case, if it is an address", ["ann@example.com"], "to Ann@Example.com.", "to [hidden]."],
])("hides a secret %s", (_, known, text, shown) => {
  expect(hiding(...known)(text)).toBe(shown);
});

test("leaves what only starts like a secret", () => {
  expect(hiding("person-1@example.com")("person-2@example.com, person")).toBe("person-2@example.com, person");
});
