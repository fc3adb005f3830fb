// Decides, for one account, which of a write's gains the plan allows.
import { type Gain, gainKey } from "../../access/gains";
import { PlannedRole } from "../../access/planned-role";
import type { VendorModule } from "../../access/vendor-module";
import { RbacError, RequestError } from "../../base/errors";
import type { Context } from "../../resource/resource-type";
import type { AccountApproval } from "./approval";

interface RoleChanges {
  hasGrown: boolean;
  hasNewHolders: boolean;
}

export class AccountGuard {
  /** For each role that this run has created, the id that the plan calls it by. */
  readonly plannedIds = new Map<string, string>();
  private readonly allowed;
  private readonly denied;
  private readonly changes = new Map<string, Promise<RoleChanges>>();

  constructor(
    private readonly vendorModule: VendorModule,
    private readonly approval: AccountApproval | undefined,
  ) {
    this.allowed = new Set(approval?.allowed);
    this.denied = new Set(approval?.denied);
  }

  /** The gain as the plan has it. `names` are a member's other spellings, since a new user had no id yet. */
  asPlanned(gain: Gain, names: string[] = []): Gain {
    const spellings = [gain.what, ...names].map((what) => ({ ...gain, roleId: this.plannedId(gain.roleId), what }));
    const known = spellings.find((one) => this.allowed.has(gainKey(one)) || this.denied.has(gainKey(one)));
    return known ?? { ...gain, roleId: this.plannedId(gain.roleId) };
  }

  async allows(context: Context, planned: Gain, isOpen: boolean): Promise<boolean> {
    const { kind, roleId } = planned;
    const key = gainKey(planned);
    if (this.denied.has(key) || !(isOpen || this.allowed.has(key))) return false;
    const { hasGrown, hasNewHolders } = await this.changesTo(context, roleId);
    if (!["member", "fallback", "later fallback"].includes(kind)) return !hasNewHolders;
    return !hasGrown && !(await this.hasNewMembers(context, [planned.what]));
  }

  /** The latest end that a member may have: `null` for no end, and `undefined` if the plan does not say. */
  latestEnd(roleId: string, names: string[]): string | null | undefined {
    const { ends = {} } = this.approval?.roles[this.plannedId(roleId)] ?? {};
    return names.map((name) => ends[name]).find((end) => end !== undefined);
  }

  private plannedId(roleId: string): string {
    return this.plannedIds.get(roleId) ?? roleId;
  }

  private changesTo(context: Context, roleId: string): Promise<RoleChanges> {
    const changes = this.changes.get(roleId) ?? this.changesOf(context, roleId);
    this.changes.set(roleId, changes);
    return changes;
  }

  /**
   * Whether one of these holders is a group that has a member whom the plan does not show. A group that cannot be read
   * counts too.
   */
  private async hasNewMembers({ api }: Context, holders: string[]): Promise<boolean> {
    const { groupMembers = {} } = this.approval ?? {};
    const groups = holders.filter((id) => Object.hasOwn(groupMembers, id));
    if (groups.length === 0) return false;
    let isUnread = false;
    const people = (await this.vendorModule.people.list?.(api, () => (isUnread = true), groups)) ?? [];
    const hasNewMember = (group: string) => {
      const planned = new Set(groupMembers[group]);
      return people.some((one) => one.groups?.includes(group) && !one.names.some((name) => planned.has(name)));
    };
    return isUnread || groups.some(hasNewMember);
  }

  /** Whether a group gives its members more than the plan shows: another role, or one that has grown. */
  private async givesMore(context: Context, groupName: string, plannedIds: string[]): Promise<boolean> {
    const { resources, people } = this.vendorModule;
    try {
      const classes = resources.filter(({ name }) => people.roleClasses.includes(name));
      const all = (await Promise.all(classes.map((type) => type.inventory(context.api)))).flat();
      const others = all.flatMap(({ id }) => (plannedIds.includes(this.plannedId(id)) ? [] : id));
      if ((await people.groupClass?.rolesAmong(context.api, groupName, others))?.length) return true;
    } catch (error) {
      if (!(error instanceof RbacError)) throw error;
      return true;
    }
    const changes = await Promise.all(plannedIds.map((id) => this.changesTo(context, id)));
    return changes.some(({ hasGrown }) => hasGrown);
  }

  /**
   * How a role differs from what the plan found. It is read once, before this run first gives anything through it, so
   * that the run's own writes do not count. A role that cannot be read is taken to have changed.
   */
  private async changesOf(context: Context, roleId: string): Promise<RoleChanges> {
    const planned = this.approval?.roles[roleId];
    if (planned?.roleIds)
      return { hasGrown: await this.givesMore(context, roleId, planned.roleIds), hasNewHolders: false };
    if (!planned?.grants) return { hasGrown: false, hasNewHolders: false };
    const { powerful } = this.vendorModule;
    let isUnread = false;
    const reading = new PlannedRole(this.vendorModule, roleId).grants({ ...context, warn: () => (isUnread = true) });
    const [grants, holders] = await Promise.all([reading, planned.holders && this.holdersOf(context, roleId)]);
    const isWithin = (these: string[], those: string[] = []) =>
      new Set([...these, ...those]).size === new Set(those).size;
    const lifted = powerful.restrictions?.lifted(planned.grants, grants) ?? [];
    return {
      hasGrown: isUnread || !isWithin(grants, planned.grants) || lifted.length > 0,
      hasNewHolders:
        holders === null ||
        !isWithin(holders ?? [], planned.holders) ||
        (await this.hasNewMembers(context, holders ?? [])),
    };
  }

  /**
   * Lists a role's holders, or returns `null` if they cannot be read. A role that cannot be bound, such as one that
   * everybody holds, has no holders to compare.
   */
  private async holdersOf(context: Context, roleId: string): Promise<string[] | null> {
    const binding = this.vendorModule.resources.find(({ name }) => name === "RoleSubjectBinding");
    try {
      return (await binding?.observe(context, roleId))?.listed?.map(({ name, id = name }) => id) ?? [];
    } catch (error) {
      if (!(error instanceof RbacError)) throw error;
      return error instanceof RequestError ? null : [];
    }
  }
}
