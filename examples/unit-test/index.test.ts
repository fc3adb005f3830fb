import * as pulumi from "@pulumi/pulumi";

const valueOf = <T>(output: pulumi.Output<T>) => new Promise<T>((resolve) => output.apply(resolve));

let program: typeof import("./index");

beforeAll(async () => {
  await pulumi.runtime.setMocks({
    newResource: ({ name, inputs }) => ({ id: `${name}-id`, state: inputs }),
    call({ token, inputs }) {
      if (token === "saas-rbac:periscope:getDashboard") return { id: `${inputs.name}-id`, name: inputs.name };
      throw new Error(`There is no mock for ${token}.`);
    },
  });
  // The mocks must be set before the program declares anything.
  program = await import("./index");
});

test("analysts can only view", async () => {
  expect(await valueOf(program.analyst.tasks)).toEqual(["audiences:view", "data_plans:view"]);
});

test("finance reads the revenue dashboard and no other", async () => {
  expect(await valueOf(program.finance.dashboards)).toEqual([
    { dashboardId: "Revenue-id", permissions: ["read_dashboards"] },
  ]);
});

test("nobody from outside the company is in finance", async () => {
  expect(await valueOf(program.members.roleId)).toBe("finance-id");
  for (const subject of await valueOf(program.members.subjects)) expect(subject).toMatch(/@example\.com$/);
});
