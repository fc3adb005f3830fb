import { z } from "zod";
import { isRejected, type Probe, type ProbeContext, UnanswerableError, unlessRefused, waitUntilShown } from "../core";
import { POLICIES, policyPath, type TreasureData } from "./client";
import { policy } from "./policy";
import { columnRulesSchema, permissionsSchema, policySchema, type WirePermissions } from "./wire";

type ProbedAccount = ProbeContext<TreasureData>;

/** The largest 32-bit id. No database is expected to have it. */
const NO_DATABASE = "2147483647";

const operationsOf = (held: WirePermissions, type: string) => (held[type] ?? []).map(({ operation }) => operation);

function patch({ api, id }: ProbedAccount, json: WirePermissions): Promise<void> {
  return api.http.call({
    action: "change the probe's policy",
    method: "PATCH",
    path: `${policyPath(id)}/permissions`,
    json,
  });
}

/** Waits until the policy has this operation of the type. Without `operation`, any operation will do. */
function waitForPermission(
  { api, id, retry }: ProbedAccount,
  type: string,
  operation?: string,
): Promise<WirePermissions> {
  return waitUntilShown(
    retry,
    () => api.ofPolicy(id, "permissions", permissionsSchema),
    (held) => operationsOf(held, type).some((found) => found === (operation ?? found)),
  );
}

/** Sends an entry that may be dropped, together with a workflow permission that shows when the write has been applied. */
async function tryEntry(
  account: ProbedAccount,
  type: string,
  entry: { operation: string; ids?: string },
  marker: string,
) {
  if (await isRejected(patch(account, { WorkflowProject: [{ operation: marker }], [type]: [entry] }), [400, 404, 422]))
    return "refused";
  return operationsOf(await waitForPermission(account, "WorkflowProject", marker), type).length > 0
    ? "kept"
    : "dropped";
}

async function downloadIds(account: ProbedAccount): Promise<string> {
  const result = await tryEntry(account, "Databases", { operation: "download", ids: NO_DATABASE }, "edit");
  if (result === "refused") {
    if ((await tryEntry(account, "Databases", { operation: "query", ids: NO_DATABASE }, "edit")) !== "refused")
      return result;
    throw new UnanswerableError("the account refuses the id that the probe uses");
  }
  const { Databases: entries } = await waitForPermission(account, "WorkflowProject", "edit");
  return entries?.some(({ operation, ids }) => operation === "download" && !ids) ? "dropped" : "honoured";
}

async function emptyColumnRules({ api, id, retry }: ProbedAccount): Promise<string> {
  const path = `${policyPath(id)}/column_permissions`;
  const send = (rules: object[]) =>
    api.http.call({ action: "change the probe's policy", method: "PATCH", path, json: { column_permissions: rules } });
  const hasRule = async () => (await api.ofPolicy(id, "column_permissions", columnRulesSchema))?.[0]?.tags.length === 1;
  if (await isRejected(send([{ tags: ["saas-rbac-probe"] }]), [400, 403, 404, 422]))
    throw new UnanswerableError("the account refuses a column rule for the probe's tag");
  await waitUntilShown(retry, hasRule, Boolean);
  if (await isRejected(send([]))) return "refused";
  return (await retry.until(hasRule, (has) => !has)) ? "ignored" : "accepted";
}

export const probe: Probe<TreasureData> = {
  role: policy,
  create: ({ api }, name) => api.http.create("create the probe's policy", POLICIES, { policy: { name } }, policySchema),
  questions: [
    {
      name: "blankDescription",
      asks: "How does a missing description read?",
      async ask({ api, id, retry }) {
        const { description } = await waitUntilShown(retry, () => api.ofPolicy(id, "", policySchema));
        return description === undefined ? "absent" : description === null ? "null" : "empty";
      },
    },
    {
      name: "impliedView",
      asks: "Does edit bring view with it?",
      async ask(account) {
        await patch(account, { WorkflowProject: [{ operation: "edit" }] });
        return String(
          operationsOf(await waitForPermission(account, "WorkflowProject", "edit"), "WorkflowProject").includes("view"),
        );
      },
    },
    {
      name: "unknownPermissions",
      asks: "What happens to an unknown permission type?",
      ask: (account) => tryEntry(account, "SaasRbacProbe", { operation: "view" }, "run"),
    },
    {
      name: "unknownDatabases",
      asks: "What happens to a database id that does not exist?",
      ask: (account) => tryEntry(account, "Databases", { operation: "query", ids: NO_DATABASE }, "view"),
    },
    { name: "downloadIds", asks: "Can download be limited to some databases?", ask: downloadIds },
    {
      name: "impliedUse",
      asks: "Does full on Authentications bring use with it?",
      async ask(account) {
        await patch(account, { Authentications: [{ operation: "full" }] });
        return String(
          operationsOf(await waitForPermission(account, "Authentications"), "Authentications").includes("use"),
        );
      },
    },
    {
      name: "omittedTypes",
      asks: "What does a PATCH do to a type that it leaves out?",
      async ask(account) {
        await patch(account, { WorkflowProject: [{ operation: "run" }] });
        await waitForPermission(account, "WorkflowProject", "run");
        await patch(account, { Destinations: [{ operation: "restricted" }] });
        return operationsOf(await waitForPermission(account, "Destinations"), "WorkflowProject").length > 0
          ? "kept"
          : "wiped";
      },
    },
    {
      name: "fullReadsBack",
      asks: "What is full on Sources stored as?",
      async ask(account) {
        await patch(account, { Sources: [{ operation: "full" }] });
        return operationsOf(await waitForPermission(account, "Sources"), "Sources").includes("full")
          ? "full"
          : "restricted";
      },
    },
    { name: "emptyColumnRules", asks: "Does an empty list clear column rules?", ask: emptyColumnRules },
    {
      name: "policyGroups",
      asks: "Does the account have policy groups?",
      async ask({ api }) {
        const read = api.groups.get();
        if (!(await isRejected(read, [403, 404]))) return "enabled";
        return (await isRejected(unlessRefused(read, 404), [403])) ? "forbidden" : "notFound";
      },
    },
    {
      name: "userList",
      asks: "Is the user list wrapped in an object?",
      ask: async ({ api }) =>
        Array.isArray(await api.get("list its users", "/v3/user/list", z.unknown())) ? "bare" : "wrapped",
    },
  ],
};
