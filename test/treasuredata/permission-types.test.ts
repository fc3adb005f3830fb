// What the compiler accepts is held against the emulator's catalogue, which is written apart from the package's.
import { join } from "node:path";
import ts from "typescript";
import { permissionTypes } from "../../emulator/treasuredata/catalogue";

const catalogue = Object.entries(permissionTypes());
const allOperations = [...new Set(catalogue.flatMap(([, { operations }]) => operations))];
const targets = {
  audience_id: ["audienceId: 1", 'audienceId: "1"', "audienceId: number"],
  id: ["id: 1", 'id: "1"', "id: text"],
  ids: ['ids: [1, "2"]', "ids: [text, number]", "ids: numbers", "ids: plainNumbers"],
  name: ['name: "daily"', "name: text"],
  project_id: ["projectId: 1", "projectId: text"],
  column_identifiers: ['columnIdentifiers: ["1$age"]', "columnIdentifiers: [text]"],
};
const entry = (type, operation, target = "") => `{ ${type}: [{ operation: "${operation}", ${target} }] }`;

/** For each type, the `permissions` arguments that must compile and those that must not. */
const cases = catalogue.map(([type, { operations, target, requiredFor = [] }]) => {
  const takesTarget = (operation) =>
    target && (requiredFor.length === 0 || requiredFor.includes(operation) || operation === "download");
  const [right, wrong] = [[], []];
  for (const operation of operations) {
    (requiredFor.includes(operation) ? wrong : right).push(entry(type, operation));
    for (const [field, forms] of Object.entries(targets)) {
      if (field === target && takesTarget(operation)) right.push(...forms.map((form) => entry(type, operation, form)));
      else wrong.push(entry(type, operation, forms[0]));
    }
  }
  for (const operation of allOperations.filter((other) => !operations.includes(other))) {
    wrong.push(entry(type, operation), ...(target ? [entry(type, operation, targets[target][0])] : []));
  }
  return { type, right, wrong };
});

const forms = {
  type: "every way of writing them",
  right: [
    "{}",
    "{ Journeys: [] }",
    "annotated",
    "pulumi.output(annotated)",
    '{ Journey: plainNumbers.map((audienceId) => ({ operation: "view", audienceId })) }',
    '{ Journey: numbers.apply((ids) => ids.map((audienceId): Entry => ({ operation: "view", audienceId }))) }',
    '{ Journey: [number.apply((audienceId): Entry => ({ operation: "view", audienceId }))] }',
    '{ Journeys: [{ operation: plainNumbers.length > 1 ? "edit" : "view" }] }',
    '{ Databases: [{ operation: "query", ids: [treasuredata.getDatabaseOutput({ name: text }).id] }, { operation: "manage" }] }',
    '{ "custom:Teleporter": [{ operation: "beam", padId: 7, ids: [1, text] }], Journeys: [{ operation: "view" }] }',
  ],
  wrong: [
    "{ Teleporter: [] }",
    '{ Journeys: [], SegmentFolders: [{ operation: "view", id: 1 }] }',
    "{ Journeys: [{ operation: text }] }",
    '{ Journey: [{ operation: "view", audience_id: 1 }] }',
    '{ Journey: [{ operation: "view", audienceId: numbers }] }',
    '{ Databases: [{ operation: "query", ids: "1,2" }] }',
    '{ Journeys: plainNumbers.map((audienceId) => ({ operation: "view", audienceId })) }',
    '{ Journey: numbers.apply((ids) => ids.map((audienceId): Entry => ({ operation: "run", audienceId }))) }',
    '{ "custom:Teleporter": [{ padId: 7 }] }',
  ],
};

const preamble = [
  'import * as pulumi from "@pulumi/pulumi";',
  'import * as treasuredata from "../../provider/treasuredata";',
  "declare const text: pulumi.Output<string>, number: pulumi.Output<number>;",
  "declare const numbers: pulumi.Output<number[]>, plainNumbers: number[];",
  // The overloads of Pulumi's `apply` hide the expected type from its callback, which has to name it.
  'type Entry = treasuredata.Permission<"Journey">;',
  'const annotated: treasuredata.Permissions = { Journey: [{ operation: "view", audienceId: 1 }] };',
];
const written = [...cases, forms].flatMap(({ right, wrong }) => [...right, ...wrong]);
let refused: Set<string>;

beforeAll(() => {
  const file = join(__dirname, "program.ts");
  const statement = (permissions) =>
    `new treasuredata.PolicyPermission("p", { policyId: 1, permissions: ${permissions} });`;
  const source = [...preamble, ...written.map(statement)].join("\n");
  const options = {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node16,
    types: [],
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? source : readFile(name));
  const program = ts.createProgram([file], options, host);
  const parsed = program.getSourceFile(file);
  const diagnostics = [...program.getSyntacticDiagnostics(parsed), ...program.getSemanticDiagnostics(parsed)];
  const lines = diagnostics.map(({ start }) => parsed.getLineAndCharacterOfPosition(start).line);
  refused = new Set(lines.map((line) => [...preamble, ...written][line]));
});

test("there are 26 types, and the program around them compiles", () => {
  expect(cases).toHaveLength(26);
  expect(preamble.filter((line) => refused.has(line))).toEqual([]);
});

test.each([...cases, forms])(
  "the compiler tells right from wrong operations and targets for $type",
  ({ right, wrong }) => {
    expect(right.filter((permissions) => refused.has(permissions))).toEqual([]);
    expect(wrong.filter((permissions) => !refused.has(permissions))).toEqual([]);
  },
);
