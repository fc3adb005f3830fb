// An update lands, and the vendor fails before it can be read back. Then the program is reverted.
import { declare } from "../support/declaration";
import { belowEngine, failure } from "../support/fixtures";
import { outageAfterWrite } from "../support/memberships";
import { vendors } from "./vendors";

/** Each gives the program before and after the update, and what the emulator holds of it. */
const cases = {
  ...Object.fromEntries(
    Object.entries(vendors).map(([name, { program, roles }]) => [
      `the description of a role at ${name}`,
      (emulator) => [program(emulator, "Old"), program(emulator, "New"), () => roles(emulator)[0].description],
    ]),
  ),
  "a role's grant": ({ mparticle }) => {
    const role = (...tasks) => ({ role: declare("mparticle:CustomRole", { name: "Readers", tasks }) });
    const held = () => mparticle.roles.flatMap(({ tasks }) => tasks.map(({ task_id }) => task_id)).sort();
    return [role("rules:view", "audiences:view"), role("rules:view"), held];
  },
  "a user's role": ({ periscope }) => {
    const [email, { id }] = ["a@example.com", periscope.addRole({ name: "X" })];
    const user = (...roleIds) => ({
      user: declare("periscope:User", { email, firstName: "A", lastName: "B", roleIds }),
    });
    return [user(id), user(), () => periscope.user(email).roles.includes(id)];
  },
  "a policy's permission": ({ treasuredata }) => {
    const policy = treasuredata.addPolicy({ name: "Builders" });
    const grant = (...operations) => ({
      grant: declare("treasuredata:PolicyPermission", {
        policyId: policy.id,
        permissions: { WorkflowProject: operations.map((operation) => ({ operation })) },
      }),
    });
    const held = () => policy.permissions.WorkflowProject.map(({ operation }) => operation).sort();
    return [grant("view", "run"), grant("view"), held];
  },
};

test.each(Object.keys(cases))("a revert puts back %s, with no refresh", async (name) => {
  const { emulator, stack } = await belowEngine({}, { env: { SAAS_RBAC_READ_BACK_TIMEOUT: "0.1" } });
  const [before, after, held] = cases[name](emulator);
  await stack.up(before);
  const original = held();
  outageAfterWrite(emulator);
  await failure(stack.up(after));
  emulator.clearFaults();
  expect(held()).not.toEqual(original);

  expect((await stack.up(before)).changes).toEqual({ update: 1 });
  expect(held()).toEqual(original);
  expect((await stack.preview(before)).changes).toEqual({});
});
