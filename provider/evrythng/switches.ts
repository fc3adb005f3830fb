// An operator role's permissions are six switches, and each takes its own request to write.
import { z } from "zod";
import { field, type GrantTree, isRecord, mapValues } from "../core";
import { type Evrythng, rolePath } from "./client";
import { permissionsOf } from "./roles";
import { switchSchema, type WireRole } from "./wire";

/** Parents come before their children. */
const SWITCHES = [
  { key: "globalRead", name: "global_read", scoped: false },
  { key: "glResourceUpdate", name: "gl_resource_update", scoped: false, parent: "globalRead" },
  { key: "glProjectUpdate", name: "gl_project_update", scoped: false, parent: "globalRead" },
  { key: "projectRead", name: "project_read", scoped: true },
  { key: "projectUpdate", name: "project_update", scoped: true, parent: "projectRead" },
  { key: "projectResourceUpdate", name: "project_resource_update", scoped: true, parent: "projectRead" },
];

export type Switches = Record<string, boolean | string[] | undefined>;

export const switchesField = field.grants<Switches>({
  schema: z.strictObject(
    Object.fromEntries(
      SWITCHES.map(({ key, scoped }) => [key, (scoped ? z.array(field.nonEmpty) : z.boolean()).optional()]),
    ),
  ),
  empty: {},
  store: (switches): GrantTree =>
    Object.fromEntries(
      Object.entries(switches).flatMap(([key, on]): [string, true | GrantTree][] =>
        Array.isArray(on) ? (on.length > 0 ? [[key, field.grantSet(on)]] : []) : on ? [[key, true]] : [],
      ),
    ),
  load: (stored) => (isRecord(stored) ? mapValues(stored, field.keysOfSet) : stored),
});

export function projectsIn(switches: Switches = {}): string[] {
  return [...new Set(Object.values(switches).flatMap((on) => (Array.isArray(on) ? on : [])))];
}

const targetsOf = (on: Switches[string]) => (Array.isArray(on) ? on : on ? ["everything"] : []);

/** The vendor does not say whether a child needs its parent, so this is only a warning. */
export function childrenWithoutParent(switches: Switches = {}): string[] {
  return SWITCHES.flatMap(({ key, parent }) =>
    parent && targetsOf(switches[key]).length > 0 && targetsOf(switches[parent]).length === 0
      ? `${key} is on while its parent ${parent} is off. EVRYTHNG may refuse that, or turn ${parent} on as well.`
      : [],
  );
}

export async function readSwitches(api: Evrythng, role: WireRole): Promise<Switches> {
  const held = (await permissionsOf(api, role, switchSchema)).flatMap((parent) =>
    [parent, parent.children ?? []].flat(),
  );
  return Object.fromEntries(
    SWITCHES.map(({ key, name, scoped }) => {
      const on = held.find((found) => found.name === name && found.enabled);
      return [key, scoped ? (on?.projects ?? []) : on !== undefined];
    }),
  );
}

/**
 * There is no transaction, so the order makes sure that the role never has more than its old grants or its new ones.
 * The switches that only lose access go first, children before parents. The rest follow, parents before children.
 * All six are written, because setting one switch may change another.
 */
export async function writeSwitches(api: Evrythng, id: string, wanted: Switches, held: Switches): Promise<void> {
  const narrows = ({ key }: { key: string }) => {
    const [now, next] = [targetsOf(held[key]), targetsOf(wanted[key])];
    return next.length === 0 || (next.length < now.length && next.every((project) => now.includes(project)));
  };
  for (const { key, name, scoped } of [
    ...SWITCHES.filter(narrows).reverse(),
    ...SWITCHES.filter((one) => !narrows(one)),
  ]) {
    const projects = targetsOf(wanted[key]);
    await api.http.call({
      action: `set ${key} on role ${id}`,
      method: "PUT",
      path: `${rolePath(id)}/permissions/${name}`,
      json: { name, enabled: projects.length > 0, ...(scoped && { projects }) },
    });
  }
}
