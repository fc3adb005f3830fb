import * as pulumi from "@pulumi/pulumi";
import * as rbac from "../../provider";

const valueOf = (output) => new Promise((resolve) => pulumi.output(output).apply(resolve));
const registered = new Map<string, pulumi.runtime.MockResourceArgs>();

beforeAll(() =>
  pulumi.runtime.setMocks({
    newResource(resource) {
      registered.set(resource.name, resource);
      return { id: resource.id || "1", state: resource.id ? { tasks: ["rules:view"] } : resource.inputs };
    },
    call: ({ token, inputs }) => ({ token, inputs }),
  }),
);

const dashboards = [{ dashboardId: "d", permissions: ["read_dashboards", "download_pdf"] }];

test.each([
  ["mparticle", "CustomRole", { name: "A", tasks: ["rules:view", "audiences:view"] }],
  ["periscope", "CustomRole", { name: "A", privileges: { Dashboard: ["read_dashboards"] }, dashboards }],
  ["periscope", "EveryoneRole", { privileges: { Dashboard: [] }, dashboards }],
  ["periscope", "User", { email: "a@example.com", firstName: "A", lastName: "B", roleIds: ["2", "1"] }],
  ["periscope", "RoleSubjectBinding", { roleId: "1", subjects: ["user:b@example.com", "user:a@example.com"] }],
  ["treasuredata", "Policy", { name: "A", columnPermissions: [{ tags: ["pii"], except: true }] }],
  ["treasuredata", "PolicyPermission", { policyId: "1", permissions: { WorkflowProject: [{ operation: "run" }] } }],
  ["treasuredata", "PolicyGroup", { name: "A", policyIds: ["2", "1"] }],
  ["evrythng", "OperatorRole", { name: "A", permissions: { projectRead: ["p"] }, enabledStates: ["app"] }],
  ["evrythng", "AppUserRole", { name: "A", permissions: [{ path: "/thngs", access: "ru" }], projects: ["p"] }],
  ["adobe", "CustomRole", { name: "A", permissionSets: ["view-datasets"], sandboxes: ["prod", "dev"], labels: [] }],
])("the mocks and the outputs of %s.%s hold its lists as they were written", async (vendor, className, args) => {
  const name = `${vendor}-${className}`;
  const resource = new rbac[vendor][className](name, args);
  expect(await valueOf(Object.fromEntries(Object.keys(args).map((key) => [key, resource[key]])))).toEqual(args);
  expect(registered.get(name)).toMatchObject({ type: `pulumi-nodejs:dynamic/${vendor}:${className}`, inputs: args });
});

test("get is answered by the mocks' newResource", async () => {
  expect(await valueOf(rbac.mparticle.CustomRole.get("read", "by-hand").tasks)).toEqual(["rules:view"]);
});

const lookups = Object.entries(rbac).flatMap(([vendor, exported]) =>
  Object.keys(exported).flatMap((name) => (`${name}Output` in exported ? [[vendor, name]] : [])),
);

test.each(lookups)("%s.%s is answered by the mocks' call, in both forms", async (vendor, name) => {
  const needed = { getApplication: { projectId: "p", name: "A" }, getUser: { email: "a@example.com" } };
  const inputs = { profile: "eu", ...(needed[name] ?? (name.endsWith("s") ? {} : { name: "A" })) };
  const answer = { token: `saas-rbac:${vendor}:${name}`, inputs };
  expect(await rbac[vendor][name](inputs)).toEqual(answer);
  expect(await valueOf(rbac[vendor][`${name}Output`](inputs))).toEqual(answer);
});
