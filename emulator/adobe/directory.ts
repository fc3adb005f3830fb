import { type Api, queryNumber, refuse } from "../core/api";
import { sameText } from "../core/lists";
import { builtInGroups, userManagementScope } from "./catalogue";
import { directoryOf, domainOf, typeOf } from "./identities";
import type { AdobeGroup, AdobeState, AdobeUser } from "./state";
import { type Context, requireRight } from "./wire";

const prefix = "/v2/usermanagement";
const groupsPerPage = 400;

/** The reads of the User Management API. */
export function directoryRoutes(api: Api<AdobeState>): void {
  api.get(`${prefix}/organizations/:org/users/:email`, (c) => {
    admit(c, "user", "user");
    const [email, domain] = [c.req.param("email"), c.req.query("domain")];
    const user = c.env.state.users.find(
      (other) => sameText(other.email, email) && isActive(other) && (!domain || sameText(directoryOf(other), domain)),
    );
    if (!user) return c.json({ result: "error.user.not_found", message: `User not found ${email}` }, 404);
    return c.json({ result: "success", user: showUser(c, user) });
  });

  api.get(`${prefix}/users/:org/:page{[0-9]+}`, (c) => {
    admit(c, "users", "user");
    const { items, lastPage } = userPage(c, c.env.state.users.filter(isActive));
    return c.json({ result: "success", lastPage, users: items.map((user) => showUser(c, user)) });
  });

  api.get(`${prefix}/users/:org/:page{[0-9]+}/:group`, (c) => {
    admit(c, "members", "user");
    const { state } = c.env;
    const groupName = c.req.param("group");
    if (!allGroups(state).some((group) => group.groupName === groupName)) {
      return c.json({ result: "error.group.not_found", message: `Group not found ${groupName}` }, 404);
    }
    const members = state.users.filter((user) => isActive(user) && user.groups?.includes(groupName));
    const { items, lastPage } = userPage(c, members);
    const excluded = c.req.query("excludeGroups") === "true" && { groups: undefined };
    const users = items.map((user) => ({ ...showUser(c, user), ...excluded }));
    return c.json({ result: "success", lastPage, groupName, users });
  });

  api.get(`${prefix}/groups/:org/:page{[0-9]+}`, (c) => {
    admit(c, "groups", "group");
    const { state } = c.env;
    const asked = Number(c.req.param("page"));
    const { items, lastPage, pages } = page(c, allGroups(state), groupsPerPage, asked);
    if (asked >= pages) return c.json({ lastPage: true, result: "Not found" });
    const counts = memberCounts(state);
    const groups = items.map((group) => ({
      ...group,
      groupId: state.options.groupIds === "present" ? group.groupId : undefined,
      type: state.options.groupTypes === "present" ? group.type : undefined,
      memberCount: counts.get(group.groupName) ?? 0,
    }));
    return c.json({ result: "success", lastPage, groups });
  });

  api.get(`${prefix}/:org/users`, (c) => {
    admit(c, "deprecatedUsers", "user");
    const users = deprecatedPage(c, c.env.state.users.filter(isActive)).map((user) => {
      const { firstname, lastname, country, type, ...rest } = showUser(c, user);
      return { ...rest, id: user.id, firstName: firstname, lastName: lastname, countryCode: country, userType: type };
    });
    return c.json(users);
  });

  api.get(`${prefix}/:org/user-groups`, (c) => {
    admit(c, "deprecatedGroups", "group");
    const counts = memberCounts(c.env.state);
    const groups = deprecatedPage(c, c.env.state.groups).map(({ groupId, groupName: name }) => ({
      groupId,
      name,
      type: "USER_GROUP",
      userCount: counts.get(name),
    }));
    return c.json(groups);
  });
}

function admit(c: Context, call: keyof AdobeState["lookups"], kind: "user" | "group"): void {
  const { tokens, credentials, lookups, options } = c.env.state;
  if (!tokens.accepts(c.req.header("authorization"), userManagementScope)) {
    refuse(403, `The token lacks the scope ${userManagementScope}`);
  }
  if (c.req.param("org") !== credentials.orgId) refuse(403, "Profile is not valid", "403025");
  requireRight(options.directoryReadable);
  const seconds = options.directoryRetryAfter || lookups[call].admit(options[`${kind}LookupsPerMinute`]).waitSeconds;
  if (seconds > 0) refuse(429, "Too many requests", "429050", { "Retry-After": String(Math.ceil(seconds)) });
}

function isActive({ status }: AdobeUser): boolean {
  return status === "active";
}

function showUser({ env: { state, mix } }: Context, user: AdobeUser) {
  return {
    username: user.email,
    country: "US",
    ...user,
    id: state.options.userIds === "present" ? user.id : undefined,
    type: typeOf(user),
    domain: domainOf(user),
    groups: user.groups?.length ? mix(user.groups) : undefined,
  };
}

function allGroups({ groups }: AdobeState): (AdobeGroup & { type: string })[] {
  return [...groups.map((group) => ({ type: "USER_GROUP", ...group })), ...builtInGroups];
}

function memberCounts({ users }: AdobeState): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { groups } of users.filter(isActive)) {
    for (const name of new Set(groups)) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return counts;
}

/** Pages count from 0, and a number past the end gives the last one again. */
function page<Item>(c: Context, all: Item[], most: number, asked: number) {
  // A switch may be 0 or Infinity, and neither divides a list.
  const size = Math.max(1, Math.min(Math.floor(most), all.length));
  const pages = Math.max(1, Math.ceil(all.length / size));
  const at = Math.min(asked, pages - 1);
  return { items: c.env.mix(all.slice(at * size, (at + 1) * size)), at, pages, lastPage: at === pages - 1 };
}

function userPage(c: Context, all: AdobeUser[]) {
  return page(c, all, c.env.state.options.directoryPageSize, Number(c.req.param("page")));
}

/** Adobe's sample calls `page=3` the third page, so these count from 1. It does not say what 0 gives. */
function deprecatedPage<Item>(c: Context, all: Item[]): Item[] {
  const asked = Math.max(0, queryNumber(c, "page", 1) - 1);
  const { items, at, pages } = page(c, all, c.env.state.options.deprecatedPageSize, asked);
  c.header("X-Total-Count", String(all.length));
  c.header("X-Page-Count", String(pages));
  c.header("X-Current-Page", String(at + 1));
  c.header("X-Page-Size", String(items.length));
  return items;
}
