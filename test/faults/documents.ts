// The three shared documents behind one face: numbered entries, each declared by a resource of its own.
import { declare } from "../support/declaration";
import { belowEngine } from "../support/fixtures";

const TYPES = ["WorkflowProject", "MasterSegmentConfigs", "CookieConsent", "ActivationTemplate"];
export const ANALYST = "analyst@example.com";

function manifest({ mparticle }) {
  return {
    resource: (n) => declare("mparticle:CustomRole", { name: `Role ${n}`, tasks: ["rules:view"] }),
    has: (n) => mparticle.role(`entry${n}`) !== undefined,
    mark: (n) => `"entry${n}"`,
    addByHand: () => void mparticle.addRole({ role_id: "by-hand" }),
    hasByHand: () => mparticle.role("by-hand") !== undefined,
    removeByHand: (n) => mparticle.edit((roles) => roles.splice(roles.indexOf(mparticle.role(`entry${n}`)), 1)),
    path: "/roles",
  };
}

function permissions({ treasuredata }) {
  const policy = treasuredata.addPolicy({ name: "Shared" });
  return {
    resource: (n) =>
      declare("treasuredata:PolicyPermission", {
        policyId: policy.id,
        permissions: { [TYPES[n]]: [{ operation: "view" }] },
      }),
    has: (n) => policy.permissions[TYPES[n]]?.length > 0,
    mark: (n) => `"${TYPES[n]}":[{`,
    addByHand: () => void (policy.permissions.Segmentation = [{ operation: "full" }]),
    hasByHand: () => policy.permissions.Segmentation?.length > 0,
    removeByHand: (n) => void delete policy.permissions[TYPES[n]],
    path: "/permissions",
  };
}

function roleList({ periscope }) {
  const [byHand, ...ids] = ["By hand", ...TYPES].map((name) => periscope.addRole({ name }).id);
  const user = periscope.user(ANALYST);
  return {
    resource: (n) => declare("periscope:RoleSubjectBinding", { roleId: ids[n], subjects: [`user:${ANALYST}`] }),
    has: (n) => user.roles.includes(ids[n]),
    mark: (n) => `"${ids[n]}"`,
    addByHand: () => void user.roles.push(byHand),
    hasByHand: () => user.roles.includes(byHand),
    removeByHand: (n) => void (user.roles = user.roles.filter((id) => id !== ids[n])),
    path: `/users/${user.id}`,
  };
}

const documents = {
  "mParticle's manifest": manifest,
  "a Treasure Data policy's permissions": permissions,
  "a Periscope user's role list": roleList,
};
export const documentNames = Object.keys(documents);

/** Of each vendor's readings, the one under which a careless write does most harm. */
export const harshest = { mparticle: { requestsPerMinute: 0 }, treasuredata: { omittedTypes: "wiped" as const } };

export function documentIn(emulator, name: string) {
  const document = documents[name](emulator);
  const isWrite = ({ write, path }) => write && path.endsWith(document.path);
  return {
    ...document,
    program: (...entries: number[]) => Object.fromEntries(entries.map((n) => [`entry${n}`, document.resource(n)])),
    held: () => [0, 1, 2, 3].filter(document.has),
    /** What a fault must match to hit this document's writes, or its reads. */
    write: { when: isWrite },
    read: { method: "GET", path: document.path },
    sent: () => emulator.requests.filter(isWrite).map(({ body }) => JSON.stringify(body)),
  };
}

export async function withDocument(name: string, options = {}, env = {}) {
  const { emulator, stack } = await belowEngine({ ...harshest, ...options }, { env });
  return { emulator, stack, document: documentIn(emulator, name) };
}
