import fc from "fast-check";
import { Layout } from "../../../cli/import/layout";
import { Code } from "../../../cli/import/literal";

test("breaks only what does not fit, from the outside in", () => {
  const args = { id: new Code("role.id"), none: [], left: undefined, grants: { read: ["dashboards", "data-sources"] } };

  expect(new Layout(36).call("new Role", ["viewers", args, { protect: true }])).toBe(`new Role(
  "viewers",
  {
    id: role.id,
    none: [],
    grants: {
      read: [
        "dashboards",
        "data-sources",
      ],
    },
  },
  { protect: true },
);`);
});

test("leaves whole a text that is longer than a line", () => {
  expect(new Layout(12).call("f", [{ name: "far too long, { really }" }])).toBe(
    'f({\n  name: "far too long, { really }",\n});',
  );
});

test("a call means the same at every width", () => {
  const calls = fc.array(fc.jsonValue({ stringUnit: "binary" }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(calls, fc.integer({ min: 0, max: 120 }), (args, width) => {
      const source = `return ${new Layout(width).call("f", args)}`;
      expect(new Function("f", source)((...given) => JSON.stringify(given))).toBe(JSON.stringify(args));
    }),
  );
});
