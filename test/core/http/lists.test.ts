import { RefusedError } from "../../../provider/core/base/errors";
import { unlessGone } from "../../../provider/core/http/gone";
import { allPages } from "../../../provider/core/http/pages";

const paged = (pages) => allPages<string>("The list", String, async (cursor = "first") => pages[cursor]());
const refused = (status) => () => Promise.reject(new RefusedError(`refused with ${status}`, status, ""));

test("a list is read past an empty page, and without repeats", async () => {
  const pages = {
    first: () => ({ items: ["a", "b"], next: "empty" }),
    empty: () => ({ items: [], next: "last" }),
    last: () => ({ items: ["b", "c"] }),
  };
  expect(await paged(pages)).toEqual(["a", "b", "c"]);
});

test("a list whose pages fail or go round is an error, never a shorter list", async () => {
  const first = () => ({ items: ["a"], next: "second" });
  await expect(paged({ first, second: refused(404) })).rejects.toThrow("404");
  await expect(paged({ first, second: first })).rejects.toThrow("repeat in a loop");
});

test("a 404 means gone only if the list lacks the object too, and a 403 never does", async () => {
  expect(await unlessGone(refused(404), async (fresh) => !fresh)).toBeUndefined();
  await expect(unlessGone(refused(404), async () => true)).rejects.toThrow("404");
  await expect(unlessGone(refused(404), refused(404))).rejects.toThrow("404");
  await expect(unlessGone(refused(403), async () => false)).rejects.toThrow("403");
});
