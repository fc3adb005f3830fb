// Treasure Data shows a user's permissions without their source. What no policy explains may be set on the user directly.
import { listing, memoize, type OtherRights, userMember } from "../core";
import type { TreasureData } from "./client";
import { grantKeys, typeOf } from "./permission-grants";
import { coversKey } from "./stored-grants";
import type { WirePermissions } from "./wire";

/** The only types that the API can set on a user. */
const DIRECT_TYPES = [
  "WorkflowProject",
  "Segmentation",
  "MasterSegmentConfigs",
  "MasterSegmentConfig",
  "SegmentAllFolders",
  "SegmentFolder",
  "ActivationTemplate",
];

/** For a type that needs a target, the type that gives the same on every target. */
const ACCOUNT_WIDE = new Map([
  ["MasterSegmentConfig", "MasterSegmentConfigs"],
  ["WorkflowProjectLevel", "WorkflowProject"],
  ["Journey", "Journeys"],
  ["TrafficControl", "TrafficControls"],
]);

interface Grant {
  type: string;
  key: string;
}

function parseGrant(text: string): Grant[] {
  const [, type, key] = /^permissions: (\S+) (.*)$/s.exec(text) ?? [];
  return type && key ? [{ type: typeOf(type), key }] : [];
}

function notGivenBy(policyGrants: string[], permissions: WirePermissions): Grant[] {
  const given = policyGrants.flatMap(parseGrant);
  return Object.entries(permissions).flatMap(([type, entries]) => {
    const sources = given.filter((grant) => grant.type === type || grant.type === ACCOUNT_WIDE.get(type));
    const keys = grantKeys(type, entries ?? []);
    // The reply may spell out what a permission includes, such as `view` beside `edit`.
    const isIncluded = (key: string) => keys.some((other) => other !== key && coversKey(other, key));
    return keys
      .filter((key) => !sources.some((source) => coversKey(source.key, key)) && !isIncluded(key))
      .map((key) => ({ type, key }));
  });
}

/** Administrators are left out. They are reported anyway, and the reply may include all their rights. */
export async function readUnexplained(
  api: TreasureData,
  grantsOf: (subject: string) => string[],
): Promise<Omit<OtherRights, "delegations">> {
  const [users, totals] = await Promise.all([api.users.get(), api.userPermissions()]);
  const permissionsOf = new Map(totals.map(({ user_id, permissions }) => [user_id, permissions]));
  // Thousands of users have the same few sets of policies.
  const results = memoize((): { left?: Grant[] } => ({}));
  const unexplained: OtherRights["unexplained"] = [];
  const [otherTypes, otherUsers] = [new Set<string>(), new Set<string>()];
  for (const user of users.filter(({ administrator, account_owner }) => !administrator && !account_owner)) {
    const { id: subject, names } = userMember(user);
    const grants: string[] = [];
    const [given, total] = [grantsOf(subject), permissionsOf.get(user.id) ?? {}];
    const result = results(JSON.stringify([given, total]));
    for (const { type, key } of (result.left ??= notGivenBy(given, total))) {
      if (DIRECT_TYPES.includes(type)) grants.push(`permissions: ${type} ${key}`);
      else {
        otherTypes.add(type);
        otherUsers.add(names[0]);
      }
    }
    if (grants.length > 0) unexplained.push({ subject, grants: grants.sort() });
  }
  const note =
    `No policy explains the permissions of type ${listing([...otherTypes].sort())} of ${listing([...otherUsers].sort())}. ` +
    "The API cannot set those types on a user, so another permission probably includes them.";
  return { unexplained, limits: otherUsers.size > 0 ? [note] : [] };
}
