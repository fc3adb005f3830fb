// A plan is reviewed, the program and the account change at random, and then it is applied.
import { changesBetween, groupChangesBetween, groupChangesShown, snapshot } from "../plan/effective";
import { Scenario } from "../plan/scenario";
import { history, stemOf } from "../plan/trial";

/** The roles and grants that somebody really gained, and that the reviewed plan did not show them gaining. */
function unreviewed({ people, roles }, reviewed, { vendor, swapped }) {
  // A secret address is `[hidden]`, and where names come from state, one that was swapped may stand for either.
  const namesOf = (who) => [
    who,
    "[hidden]",
    "group:[hidden]",
    ...(swapped.includes(who) && /adobe|evrythng/.test(vendor) ? swapped : []),
  ];
  const seen = (who) =>
    reviewed.people.filter((one) => namesOf(who).includes(one.who)).flatMap(({ changes }) => changes);
  return [
    ...people
      .map(JSON.parse)
      .flatMap(([who, , gained, , gains]) =>
        [
          ...gained.filter((role) => !seen(who).some(({ rolesGained }) => rolesGained.includes(role))),
          ...gains.filter((grant) => !seen(who).some((change) => change.gains.includes(grant))),
        ].map((what) => `${who}: ${what}`),
      ),
    ...roles
      .map(JSON.parse)
      .flatMap(([account, name, , gains]) =>
        account === "mparticle"
          ? gains.filter((grant) => !reviewed.roles.some((role) => role.name === name && role.gains.includes(grant)))
          : [],
      ),
  ];
}

/** The memberships that the first program gave and the last does not, and that are still held. */
function unrevoked(scenario, first, ids, refused) {
  const { site, ends, retains, emulator, vendor } = scenario;
  const fallsBack = vendor === "evrythng";
  return [...first.keys()].filter((key) => {
    const [, subject, role] = /^(.*?) (role\d+|by hand)$/.exec(key);
    const isListed = ends.has(key) && ends.get(key) !== "2001-01-01";
    if (isListed || subject === refused || subject.startsWith("group:") || retains.has(role)) return false;
    if (role === "by hand" && fallsBack) return false;
    const exists = snapshot(emulator).some(
      (one) => one.account === vendor && one.roles.some(({ id }) => String(id) === (ids.get(role) ?? site.roleId)),
    );
    return exists && site.held(ids.get(role) ?? site.roleId).includes(subject);
  });
}

/** The grants that apply's own plan takes from a role, and that the role still has. */
function ungranted(plan, after) {
  return plan.roles.flatMap(({ account, name, change, loses }) => {
    const role = after.find((one) => one.account === account).roles.find((one) => stemOf(one.name) === stemOf(name));
    return change === "changed" ? loses.filter((grant) => role?.grants.includes(grant)) : [];
  });
}

export async function applyTrial(emulator, driver, tape) {
  const scenario = new Scenario(emulator, tape);
  const { ends, memberships, hasFailedRun, ids } = await history(scenario, driver, emulator);
  // Somebody whom an earlier run took out of a group, and who is then put back by hand, is not the stack's to remove.
  const inGroups = snapshot(emulator).flatMap((account) => account.memberships ?? []);
  const reviewed = await driver.plan(scenario.program(), { refresh: true });
  const isQuiet = scenario.chance(25);
  if (!isQuiet) {
    const current = new Map(
      await Promise.all([...ids.keys()].map(async (key) => [key, await driver.idOf(key)] as const)),
    );
    for (let edits = scenario.next() % 4; edits > 0; edits--) scenario.edit();
    scenario.meddle((key) => current.get(key));
  }
  const refused = !isQuiet && scenario.chance(20) ? scenario.refuseSomeone() : undefined;
  const program = scenario.program();

  const before = snapshot(emulator);
  const { plan, text, code } = await driver.apply(program, [reviewed]);
  const after = snapshot(emulator);
  const hasSecrets = [...scenario.reach.values()].some(({ isSecret }) => isSecret);
  const isHeldBack = text.includes("Held back");
  // A role is changed before its members are, so somebody whose removal the vendor refuses has its new grants.
  const stuck = plan.people.find(({ who }) => refused === `user:${who}` && text.includes(`${who} keeps`));
  const grown = plan.roles.filter(({ name }) => stuck?.changes.some(({ rolesLost }) => rolesLost.includes(name)));
  const unavoidable = grown.flatMap(({ gains }) => gains.map((grant) => `${stuck.who}: ${grant}`));
  const unseen = () =>
    unreviewed(changesBetween(before, after), reviewed, scenario).filter((line) => !unavoidable.includes(line));
  const shown = {
    // A step that was reviewed as unknown may give anything, and a secret grant is shown as `[hidden]`.
    unreviewed: reviewed.complete && !hasSecrets ? unseen() : [],
    unrevoked:
      scenario.site && !hasFailedRun && scenario.swapped.length === 0 ? unrevoked(scenario, ends, ids, refused) : [],
    ungranted: ungranted(plan, after),
    unreviewedJoins: groupChangesBetween(before, after).filter(
      (line) => line.startsWith("+") && !hasSecrets && !groupChangesShown(reviewed).includes(line),
    ),
    stillInGroup: after
      .flatMap((account) => (scenario.swapped.length === 0 && account.memberships) || [])
      .filter((line) => memberships.has(line) && inGroups.includes(line) && !scenario.memberships.has(line)),
    heldBackWithoutCause: isQuiet && isHeldBack,
    isCodeRight: refused !== undefined || code === (isHeldBack || plan.refused.length > 0 ? 2 : 0) || !plan.complete,
  };
  const about = JSON.stringify({ program, text, reviewed: reviewed.table, plan: plan.table });
  const real = {
    unreviewed: [],
    unrevoked: [],
    ungranted: [],
    unreviewedJoins: [],
    stillInGroup: [],
    heldBackWithoutCause: false,
    isCodeRight: true,
  };
  return { shown: { about, ...shown }, real: { about, ...real }, kinds: [isHeldBack ? "held back" : "whole"] };
}
