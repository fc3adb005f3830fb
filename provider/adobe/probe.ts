import { z } from "zod";
import { isRejected, type Probe, type ProbeContext, UnanswerableError, waitUntilShown } from "../core";
import { type Adobe, rolePath, ROLES, roleSchema, type WireRole } from "./client";
import { customRole } from "./custom-role";

type Organisation = ProbeContext<Adobe>;

const [FIRST_SET, SECOND_SET, UNKNOWN_SET, LABEL] = ["view-schemas", "view-datasets", "saas-rbac-probe", "core/C1"];
const NOT_UNDERSTOOD = [400, 404, 405, 415, 422];
const ACTION = "change the probe's role";

/** It has no sandbox, so its permission sets apply nowhere. */
function wholeRole(name: string, description: string, permissionSets: string[]) {
  return {
    name,
    description,
    roleType: "user-defined",
    permissionSets,
    sandboxes: [],
    subjectAttributes: { labels: [LABEL] },
  };
}

function read({ api, id, retry }: Organisation, description?: string): Promise<WireRole> {
  return waitUntilShown(
    retry,
    () => api.role(id),
    (role) => description === undefined || role.description === description,
  );
}

/** Each write has its own description, which tells when a read has caught up with it. */
async function setsAfterPut(organisation: Organisation, description: string, sets: string[]): Promise<string[]> {
  const { api, id, name } = organisation;
  await api.http.call({ action: ACTION, method: "PUT", path: rolePath(id), json: wholeRole(name, description, sets) });
  return (await read(organisation, description)).permissionSets ?? [];
}

async function patchEnvelope({ api, id, retry }: Organisation): Promise<string> {
  const value = "Probe: patched";
  const operation = { op: "replace", path: "/description", value };
  const envelopes = { wrapped: { operations: [operation] }, bare: operation, array: [operation] };
  let answer = "refused";
  for (const [envelope, json] of Object.entries(envelopes)) {
    const patch = api.http.call({ action: ACTION, method: "PATCH", path: rolePath(id), json });
    if (await isRejected(patch, NOT_UNDERSTOOD)) continue;
    if (await retry.until(async () => (await api.role(id))?.description === value, Boolean)) return envelope;
    answer = "ignored";
  }
  return answer;
}

export const probe: Probe<Adobe> = {
  role: customRole,
  create: ({ api }, name) =>
    api.http.create("create the probe's role", ROLES, wholeRole(name, "Probe", [FIRST_SET]), roleSchema),
  questions: [
    {
      name: "postGrants",
      asks: "Does a POST store permission sets?",
      ask: async (organisation) =>
        (await read(organisation)).permissionSets?.includes(FIRST_SET) ? "honoured" : "ignored",
    },
    {
      name: "postLabels",
      asks: "Does a POST store labels?",
      ask: async (organisation) =>
        (await read(organisation)).subjectAttributes?.labels?.includes(LABEL) ? "honoured" : "ignored",
    },
    {
      name: "emptyLists",
      asks: "How does an empty list read?",
      async ask(organisation) {
        const { sandboxes } = await read(organisation);
        if (sandboxes?.length) throw new UnanswerableError("the new role was given a sandbox");
        return sandboxes === undefined ? "absent" : sandboxes === null ? "null" : "list";
      },
    },
    {
      name: "putGrants",
      asks: "What does a PUT do with permission sets?",
      async ask(organisation) {
        const before = (await read(organisation)).permissionSets ?? [];
        const put = setsAfterPut(organisation, "Probe: another set", [SECOND_SET]);
        if (await isRejected(put)) return "refused";
        const sets = await put;
        if (sets.includes(SECOND_SET)) return "honoured";
        if (before.length === 0) throw new UnanswerableError("neither a POST nor a PUT stores permission sets");
        return sets.length > 0 ? "ignored" : "cleared";
      },
    },
    {
      name: "unknownGrants",
      asks: "What happens to an unknown permission set?",
      async ask(organisation) {
        if (!(await read(organisation)).permissionSets?.includes(SECOND_SET))
          throw new UnanswerableError("a PUT does not store permission sets");
        const put = setsAfterPut(organisation, "Probe: an unknown set", [FIRST_SET, SECOND_SET, UNKNOWN_SET]);
        if (await isRejected(put)) return "refused";
        const sets = await put;
        return sets.includes(UNKNOWN_SET) ? "kept" : "dropped";
      },
    },
    { name: "rolePatch", asks: "Which PATCH body changes a role?", ask: patchEnvelope },
    {
      name: "listKey",
      asks: "Under which key are roles listed?",
      async ask({ api }) {
        const page = await api.http.call({ action: "list its roles", path: ROLES, reply: z.looseObject({}) });
        return "items" in page ? "items" : "roles";
      },
    },
  ],
};
