import { managedIn } from "../../cli/stack";
import { declare } from "../support/declaration";
import { belowEngine } from "../support/fixtures";

test.each([
  [{}, ["role"]],
  [{ delete: false }, ["role"]],
  [{ pendingReplacement: true }, ["role"]],
  [{ delete: true }, []],
  [{ delete: true, pendingReplacement: true }, []],
  [{ external: true }, []],
])("of an entry marked %j, the stack manages %j", async (marks, ids) => {
  const { stack } = await belowEngine();
  await stack.up({ role: declare("mparticle:CustomRole", { name: "Role", tasks: [] }) });
  const { id, outputs } = stack.state.get("role");
  const resources = [{ urn: "urn::role", type: "", id, outputs, ...marks }];
  expect(managedIn({ version: 3, deployment: { resources } }).map((managed) => managed.id)).toEqual(ids);
});
