import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { refuse } from "../core/api";
import { byId, unique } from "../core/lists";
import type { TreasureDataGrant, TreasureDataPermissions, TreasureDataState } from "./state";

const target = z.string().min(1).optional();
const targets = {
  id: target,
  ids: target,
  name: target,
  audience_id: target,
  project_id: target,
  column_identifiers: target,
};

export const permissionsBody = z.record(z.string(), z.array(z.looseObject({ operation: z.string(), ...targets })));

/** A policy's permissions after a PATCH. A type that was emptied stays, as `[]`. */
export function patched(
  state: TreasureDataState,
  stored: TreasureDataPermissions,
  sent: TreasureDataPermissions,
): TreasureDataPermissions {
  const after = state.options.omittedTypes === "kept" ? { ...stored } : {};
  for (const [type, grants] of Object.entries(sent)) {
    const held = stored[type];
    if (!held && !state.permissionTypes[type] && !keepsUnknown(state, `permission type ${type}`)) continue;
    // What the policy already holds is always accepted: the vendor knew it when it was granted.
    const isHeld = (grant: TreasureDataGrant) => held?.some((other) => isDeepStrictEqual(other, grant));
    const accepted = grants.flatMap((grant) => (isHeld(grant) ? [grant] : accept(state, type, grant)));
    after[type] = distinct(
      regroupIds(
        state,
        accepted.flatMap((grant) => withImplied(state, type, grant)),
      ),
    );
  }
  return after;
}

export function distinct(grants: TreasureDataGrant[]): TreasureDataGrant[] {
  return [...new Map(grants.map((grant) => [JSON.stringify(grant, Object.keys(grant).sort()), grant])).values()];
}

function keepsUnknown({ options }: TreasureDataState, what: string): boolean {
  if (options.unknownPermissions === "refused") refuse(422, `Unknown ${what}`);
  return options.unknownPermissions === "kept";
}

/** The entries that are stored for one that was sent. */
function accept(state: TreasureDataState, type: string, grant: TreasureDataGrant): TreasureDataGrant[] {
  const { options } = state;
  const { operation } = grant;
  const rule = state.permissionTypes[type];
  if (!rule?.operations.includes(operation)) {
    return keepsUnknown(state, `operation ${operation} for ${type}`) ? [grant] : [];
  }
  const stray = Object.keys(targets).find((field) => field in grant && field !== rule.target);
  if (stray) refuse(422, `${type} takes no ${stray}`);
  if (rule.target && rule.requiredFor?.includes(operation) && !(rule.target in grant)) {
    refuse(422, `${type} ${operation} requires ${rule.target}`);
  }

  if (type === "Databases" && operation === "download" && "ids" in grant) {
    if (options.downloadIds === "refused") refuse(422, "Databases download takes no ids");
    if (options.downloadIds === "dropped") return [{ operation }];
  }
  if (type === "Databases" && "ids" in grant && options.unknownDatabases !== "kept") {
    const unknown = idsOf(grant).filter((id) => !byId(state.databases, id));
    if (unknown.length > 0 && options.unknownDatabases === "refused")
      refuse(422, `Unknown databases ${unknown.join()}`);
    const ids = idsOf(grant).filter((id) => !unknown.includes(id));
    return ids.length > 0 ? [{ ...grant, ids: ids.join() }] : [];
  }
  if (["Sources", "Destinations"].includes(type) && operation === "full") {
    return [{ ...grant, operation: options.fullReadsBack }];
  }
  return [grant];
}

function withImplied(state: TreasureDataState, type: string, grant: TreasureDataGrant): TreasureDataGrant[] {
  if (state.options.impliedUse && type === "Authentications" && grant.operation === "full") {
    return [grant, { ...grant, operation: "use" }];
  }
  const hasView = state.permissionTypes[type]?.operations.includes("view");
  const impliesView = state.options.impliedView && grant.operation === "edit" && hasView;
  return impliesView ? [grant, { ...grant, operation: "view" }] : [grant];
}

function idsOf(grant: TreasureDataGrant): string[] {
  return typeof grant.ids === "string" ? grant.ids.split(",").map((id) => id.trim()) : [];
}

function regroupIds({ options }: TreasureDataState, grants: TreasureDataGrant[]): TreasureDataGrant[] {
  if (options.idLists === "asSent") return grants;
  const listed = grants.filter((grant) => "ids" in grant);
  const regrouped = unique(listed.map((grant) => grant.operation)).flatMap((operation) => {
    const ids = unique(listed.filter((grant) => grant.operation === operation).flatMap(idsOf)).sort();
    return options.idLists === "joined" ? [{ operation, ids: ids.join() }] : ids.map((id) => ({ operation, ids: id }));
  });
  return [...grants.filter((grant) => !("ids" in grant)), ...regrouped];
}
