import { z } from "zod";
import { isRejected, type Probe, type ProbeContext, UnanswerableError, waitUntilShown } from "../core";
import { type Adobe, rolePath, ROLES, roleSchema, type WireRole } from "./client";
import { customRole } from "./custom-role";
import { NOT_UNDERSTOOD, PATCH_FORMS, patchRole } from "./role-patch";

type Organisation = ProbeContext<Adobe>;

const [FIRST_SET, SECOND_SET, UNKNOWN_SET, LABEL] = ["view-schemas", "view-datasets", "saas-rbac-probe", "core/C1"];
const ACTION = "change the probe's role";

/** The probe's role has no sandbox, so its permission sets apply nowhere. */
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

/** Each write sets its own description, so that we can see when a read shows that write. */
async function setsAfterPut(organisation: Organisation, description: string, sets: string[]): Promise<string[]> {
  const { api, id, name } = organisation;
  await api.http.call({ action: ACTION, method: "PUT", path: rolePath(id), json: wholeRole(name, description, sets) });
  return (await read(organisation, description)).permissionSets ?? [];
}

async function patchEnvelope({ api, id, retry }: Organisation): Promise<string> {
  const value = "Probe: patched";
  let answer = "refused";
  for (const [envelope, bodiesOf] of Object.entries(PATCH_FORMS)) {
    const [json] = bodiesOf([{ op: "replace", path: "/description", value }]);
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
      name: "patchGrants",
      asks: "Does a PATCH change permission sets?",
      async ask(organisation) {
        const { id, name } = organisation;
        const value = [(await read(organisation)).permissionSets?.join() === FIRST_SET ? SECOND_SET : FIRST_SET];
        const isShown = ({ permissionSets }: WireRole) => permissionSets?.join() === value.join();
        const operations = [{ op: "replace" as const, path: "/permissionSets", value }];
        return (await patchRole(organisation, { id, name, operations, isShown })) ? "honoured" : "refused";
      },
    },
    {
      name: "tokenFormat",
      asks: "Does the token name the technical account?",
      ask: ({ api }) => Promise.resolve(api.tokenAccount ? "jwt" : "opaque"),
    },
    {
      name: "labelPolicy",
      asks: "Is the label policy active?",
      async ask({ api }) {
        const read = api.catalogues.labelPolicy.get();
        if (await isRejected(read, [403])) return "forbidden";
        const policy = await read;
        return !policy ? "absent" : policy.status?.toLowerCase() === "active" ? "active" : "inactive";
      },
    },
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
