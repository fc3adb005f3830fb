/** A path grant of an application-user role. */
export interface EvrythngGrant {
  path: string;
  access: string;
  default?: boolean;
}

/** One of an operator role's six switches. */
export interface EvrythngSwitch {
  name: string;
  enabled: boolean;
  projectScoped: boolean;
  projects?: string[];
  children?: EvrythngSwitch[];
}

export function defaultGrants(): EvrythngGrant[] {
  const grants = { "/access$": "r", "/accesses": "crd", "/auth/all/logout": "c", "/rateLimits$": "r", "/roles": "r" };
  return Object.entries(grants).map(([path, access]) => ({ path, access, default: true }));
}

/** The vendor does not publish what `base_app_user` may do, so this is a guess at its resources. */
export function baseGrants(): EvrythngGrant[] {
  const resources = ["actions", "collections", "files", "places", "products", "scan", "thngs", "users"];
  return [...defaultGrants(), ...resources.map((resource) => ({ path: `/${resource}`, access: "crud" }))];
}

export function operatorSwitches(isOn: (name: string) => boolean): EvrythngSwitch[] {
  const family = (projectScoped: boolean, parent: string, children: string[]): EvrythngSwitch => {
    const one = (name: string) => ({
      name,
      enabled: isOn(name),
      projectScoped,
      ...(projectScoped && { projects: [] }),
    });
    return { ...one(parent), children: children.map(one) };
  };
  return [
    family(false, "global_read", ["gl_resource_update", "gl_project_update"]),
    family(true, "project_read", ["project_update", "project_resource_update"]),
  ];
}
