import { belowEngine, failure, writes } from "../support/fixtures";
import { vendors } from "./vendors";

test.each(Object.keys(vendors))("%s settings for another tenant write nothing and drop nothing", async (name) => {
  const { program, move, roles } = vendors[name];
  const { emulator, stack } = await belowEngine();
  const first = program(emulator, "First");
  await stack.up(first);
  const [state, credentials] = [JSON.stringify([...stack.state]), { ...emulator[name].credentials }];

  move(emulator);
  emulator.requests = [];
  const extra = { ...first.role, args: { ...first.role.args, name: "Extra" } };
  const operations = [
    () => stack.preview(program(emulator, "Second")),
    () => stack.up(program(emulator, "Second")),
    () => stack.up({ ...first, extra }),
    () => stack.up({}),
    stack.refresh,
    stack.destroy,
  ];
  for (const operation of operations) {
    expect(await failure(operation())).toMatch(/but the settings point at .*7007.*Nothing was changed/);
  }
  expect(writes(emulator)).toEqual([]);
  expect(JSON.stringify([...stack.state])).toBe(state);

  Object.assign(emulator[name].credentials, credentials);
  await stack.destroy();
  expect(roles(emulator)).toEqual([]);
});
