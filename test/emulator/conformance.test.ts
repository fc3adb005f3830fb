import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const scripts = join(__dirname, "../../scripts");
const node = (...args: string[]) => spawnSync(process.execPath, args, { encoding: "utf8" });

const json = (schema) => ({ content: { "application/json": { schema } } });
const role = { $ref: "#/components/schemas/Role" };
const document = {
  components: { schemas: { Role: { type: "object", properties: { name: { type: "string" } } } } },
  paths: {
    "/roles/{id}": {
      parameters: [{ name: "X-Key", in: "header", required: true }],
      put: { requestBody: json(role), responses: { 200: json(role) } },
    },
  },
};
const good = {
  method: "PUT",
  path: "/v1/roles/1",
  query: {},
  headers: { "x-key": "k" },
  body: {},
  status: 200,
  reply: "{}",
};

/** The checker is an ES module, which Jest cannot load. */
function review(exchanges: object[], corrections = "[]") {
  const { stdout } = node(
    "--input-type=module",
    "--eval",
    `import { review } from "${pathToFileURL(join(scripts, "conformance/review.mjs"))}";
     const vendor = { specs: [{ file: "spec", prefix: "/v1", corrections: ${corrections} }] };
     const documents = new Map([["spec", ${JSON.stringify(document)}]]);
     console.log(JSON.stringify(review(vendor, documents, ${JSON.stringify(exchanges)})));`,
  );
  return JSON.parse(stdout);
}

it("passes an exchange that conforms", () => {
  expect(review([good])).toMatchObject({ checked: 1, operations: 1, failures: [] });
});

it("fails each way in which an exchange can differ from the spec", () => {
  const cases = [
    [{ headers: {} }, "lacks the header X-Key"],
    [{ query: { page: "2" } }, "undeclared query page"],
    [{ body: { name: 1 } }, "request/name must be string"],
    [{ status: 201 }, "undeclared status 201"],
    [{ reply: "[]" }, "reply must be object"],
    [{ reply: "<html>" }, "reply is not JSON"],
    [{ path: "/v1/role/1" }, "is in no spec"],
  ] as const;
  const { failures } = review(cases.map(([change]) => ({ ...good, ...change })));
  expect(failures).toEqual(cases.map(([, failure]) => expect.stringContaining(failure)));
});

it("fails when it checked nothing", () => {
  expect(review([]).failures).toEqual(["nothing was checked against spec"]);
});

it("lists a correction that the traffic needs, and fails one that it does not", () => {
  const corrections = `[{ why: "null names", correct: (spec) => (spec.components.schemas.Role.properties.name.nullable = true) }]`;
  expect(review([{ ...good, body: { name: null } }], corrections)).toMatchObject({
    corrections: ["null names"],
    failures: [],
  });
  expect(review([good], corrections).failures).toEqual(["no exchange needs this correction: null names"]);
});

it("fails, naming the files, in a folder without the specs", () => {
  const { status, stderr } = node(join(scripts, "conformance/check.mjs"), __dirname);
  expect([status, stderr]).toEqual([1, expect.stringContaining("treasuredata-td-api-v3.openapi.yml")]);
});
