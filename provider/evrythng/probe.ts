import { isRejected, type Probe, type ProbeContext, UnanswerableError, waitUntilShown } from "../core";
import { type Evrythng, rolePath } from "./client";
import { operatorRole } from "./operator-role";
import { postRole } from "./roles";
import { switchSchema } from "./wire";

type ProbedAccount = ProbeContext<Evrythng>;

interface Switch {
  enabled: boolean;
  projects?: string[] | null;
}

async function read({ api, id }: ProbedAccount, name: string): Promise<Switch | undefined> {
  const parents = await api.all("permissions of the probe's role", `${rolePath(id)}/permissions`, switchSchema);
  return parents.flatMap((parent) => [parent, parent.children ?? []].flat()).find((found) => found.name === name);
}

/** Sets a switch, and returns it once a read shows the change. */
async function setSwitch(account: ProbedAccount, name: string, to: Switch): Promise<Switch> {
  const { api, id, retry } = account;
  const path = `${rolePath(id)}/permissions/${name}`;
  await api.http.call({ action: "change the probe's role", method: "PUT", path, json: { name, ...to } });
  return waitUntilShown(
    retry,
    () => read(account, name),
    (now) => now.enabled === to.enabled && (to.projects ?? []).every((project) => now.projects?.includes(project)),
  );
}

async function projectIds({ api }: ProbedAccount, count: number): Promise<string[]> {
  const ids = (await api.projects.get()).slice(0, count).map(({ id }) => id);
  if (ids.length < count) throw new UnanswerableError("the account has too few projects");
  return ids;
}

export const probe: Probe<Evrythng> = {
  role: operatorRole,
  create: ({ api }, name) => postRole(api, { name }),
  questions: [
    {
      name: "newRoleSwitches",
      asks: "Does a new role start with global_read on?",
      async ask(account) {
        await waitUntilShown(account.retry, () => account.api.role(account.id));
        return (await read(account, "global_read"))?.enabled ? "globalRead" : "off";
      },
    },
    {
      name: "childSwitch",
      asks: "Can a switch be on while its parent is off?",
      async ask(account) {
        await setSwitch(account, "global_read", { enabled: false });
        if (await isRejected(setSwitch(account, "gl_project_update", { enabled: true }))) return "needsParent";
        return (await read(account, "global_read"))?.enabled ? "enablesParent" : "independent";
      },
    },
    {
      name: "switchProjects",
      asks: "Does a PUT replace a switch's projects, or add to them?",
      async ask(account) {
        const ids = await projectIds(account, 2);
        await setSwitch(account, "project_read", { enabled: true, projects: ids.slice(0, 1) });
        const { projects } = await setSwitch(account, "project_read", { enabled: true, projects: ids.slice(1) });
        return projects?.length === 1 ? "replaced" : "merged";
      },
    },
    {
      name: "disabledProjects",
      asks: "Does a switch that is turned off keep its projects?",
      async ask(account) {
        await setSwitch(account, "project_read", { enabled: true, projects: await projectIds(account, 1) });
        return (await setSwitch(account, "project_read", { enabled: false })).projects?.length ? "kept" : "cleared";
      },
    },
  ],
};
