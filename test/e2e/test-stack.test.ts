import * as pulumi from "@pulumi/pulumi";
import { createStack, diffLines } from "../support/stack";

const provider = {
  async create(inputs) {
    if (inputs.grants.forbidden) throw new Error("the vendor said no");
    if (inputs.grants.endless) await new Promise(() => {});
    const guarded = Symbol.for("saas-rbac.loopback") in process.getBuiltinModule("net").Socket.prototype;
    return { id: "1", outs: { ...inputs, seen: process.env.COLOUR ?? "unset", guarded } };
  },
  async update(_id, olds, news) {
    return { outs: { ...olds, ...news } };
  },
  async read(id, props) {
    return process.env.GONE ? {} : { id, props };
  },
};

class Note extends pulumi.dynamic.Resource {
  declare seen;
  declare guarded;
  constructor(name, grants) {
    super(provider, name, { grants, seen: undefined, guarded: undefined });
  }
}

const stacks = [];
const open = async (options?) => stacks[stacks.push(await createStack(options)) - 1];
afterAll(() => Promise.all(stacks.map((stack) => stack.dispose())));

test("reports what each operation changed, without the root stack", async () => {
  const stack = await open();
  const before = () => ({ guarded: new Note("a", { edit: true, view: true }).guarded });
  const after = () => ({ other: new Note("a", { administer: true, view: true }).id });

  expect((await stack.preview(before)).changes).toEqual({ create: 1 });
  expect(await stack.up(before)).toMatchObject({ changes: { create: 1 }, outputs: { guarded: true } });
  const preview = await stack.preview(after);
  expect(preview.changes).toEqual({ update: 1 });
  expect(diffLines(preview.output)).toEqual(["~ grants: {", "+ administer: true", "- edit: true"]);
  expect((await stack.refresh()).changes).toEqual({});
  expect((await stack.up(before, { replace: [await stack.urn("a")] })).changes).toEqual({ replace: 1 });
  expect((await stack.destroy()).changes).toEqual({ delete: 1 });
  expect((await stack.state()).resources).toEqual([]);
});

test("gives each of two stacks at once its own variables, in the program and in the provider", async () => {
  const program = () => {
    const { seen } = new Note("a", {});
    return { provider: seen, program: seen.apply(() => process.env.COLOUR ?? "unset") };
  };
  const both = await Promise.all([open({ env: { COLOUR: "red" } }), open()]);
  const [red, plain] = await Promise.all(both.map((stack) => stack.up(program)));
  expect(red.outputs).toEqual({ provider: "red", program: "red" });
  expect(plain.outputs).toEqual({ provider: "unset", program: "unset" });
  expect(process.env.COLOUR).toBeUndefined();

  both[0].setEnv({ GONE: "yes" });
  expect((await both[0].refresh()).changes).toEqual({ delete: 1 });
});

test("passes secret config in and rejects with the engine's output", async () => {
  const stack = await open({ config: { "vendor:key": { value: "hush", secret: true } } });
  const { outputs } = await stack.up(() => ({ key: new pulumi.Config("vendor").requireSecret("key") }));
  expect(outputs).toEqual({ key: "hush" });
  await expect(stack.up(() => void new Note("a", { forbidden: true }))).rejects.toThrow("the vendor said no");
  await expect(
    stack.preview(() => {
      throw new Error("the program said no");
    }),
  ).rejects.toThrow("the program said no");
  const failingLookup = () => void new Note("a", pulumi.output(Promise.reject(new Error("the look-up said no"))));
  await expect(stack.preview(failingLookup)).rejects.toThrow("the look-up said no");
});

test("ends an operation that is still running when the stack is disposed of, and starts no other", async () => {
  const stack = await open();
  let onOutput;
  const creating = new Promise((resolve) => (onOutput = (text) => /a creating/.test(text) && resolve(text)));
  const outcome = stack.up(() => void new Note("a", { endless: true }), { onOutput }).then(() => "done", String);
  await creating;
  await stack.dispose();
  expect(await outcome).toContain("terminating");
  await expect(stack.refresh()).rejects.toThrow("disposed of");
});

test("Jest loads p-queue, which is an ES module", async () => {
  expect((await import("p-queue")).default).toBeInstanceOf(Function);
});
