import { type Checkup, isRefusal, isRejected, type ProbeContext } from "../core";
import type { MParticle, WireRole } from "./client";
import { customRole } from "./custom-role";

/** Goes through the shared document, so the write holds the lock and keeps every other role. */
function change({ api, id }: ProbeContext<MParticle>, fields: Partial<WireRole>, stale = false): Promise<void> {
  return api.manifest.edit({
    action: "change the probe's role",
    expectsRefusal: stale,
    apply: (manifest) => ({
      ...manifest,
      version: stale ? Number(manifest.version) - 1 : manifest.version,
      roles: manifest.roles.map((role) => (role.role_id === id ? { ...role, ...fields } : role)),
    }),
  });
}

async function staleVersion(context: ProbeContext<MParticle>): Promise<string> {
  const { version } = await context.api.manifest.read();
  if (version === undefined || version === null) return "absent";
  try {
    await change(context, { description: "Probe: a stale version" }, true);
    return "ignored";
  } catch (error) {
    if (isRefusal(error, 400, 409) && /version/i.test(error.reason)) return "enforced";
    throw error;
  }
}

const refusedOrAccepted = async (write: Promise<void>) => ((await isRejected(write)) ? "refused" : "accepted");

export const checkup: Checkup<MParticle> = {
  signIn: "token",
  endpoints: [
    { name: "GET /tasks", read: (api) => api.tasks.get() },
    { name: "GET /roles", read: async (api) => (await api.manifest.read()).roles },
    { name: "GET /v1/users", onlyFor: "users in an audit", read: (api) => api.users.get() },
  ],
  probe: {
    role: customRole,
    create: async (context, name) => (await customRole.create(context, { roleId: name, name, tasks: [] })).id,
    questions: [
      { name: "version", asks: "Is a manifest with a stale version refused?", ask: staleVersion },
      {
        name: "emptyTasks",
        asks: "May a role be sent with no tasks?",
        ask: (context) => refusedOrAccepted(change(context, { description: "Probe: no tasks", tasks: [] })),
      },
      {
        name: "emptyDescription",
        asks: "May a description be empty?",
        ask: (context) => refusedOrAccepted(change(context, { description: "" })),
      },
    ],
  },
};
