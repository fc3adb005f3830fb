// What may happen to a stack of the model-based test between two edits, with plain `pulumi up` and no refresh.
// Each checks its own outcome. It may give a test for the lines that the stack then no longer has the say over.
import { setTimeout as sleep } from "node:timers/promises";
import { claimReader, claimWriter } from "../../provider/core/claims/file";
import { auditOf, sourceOf } from "../cli/audit/setting";
import { declare } from "../support/declaration";
import { failure } from "../support/fixtures";

export const END = "2127-03-31";
const PASSED = "2020-03-31";

/** Every run is given the same two ports, so all of them share one claims file. */
export function sameClaimsFile(emulator) {
  const { port } = new URL(emulator.env.PERISCOPE_BASE_URL);
  return async () => {
    await sleep(2);
    const startedAt = Date.now();
    return { write: claimWriter(port, port), read: claimReader(port, () => startedAt) };
  };
}

const named = (declared, keep) => Object.fromEntries(Object.entries(declared).filter(([, one]) => keep(one)));
const isBinding = ({ type }) => type.endsWith("Binding");
const isRole = ({ type }) => type.endsWith("CustomRole");
const aged = (value) => JSON.parse(JSON.stringify(value).replaceAll(END, PASSED));

/** The lines of the model for a program's members, or for those that `keep` accepts. */
function memberLines({ periscope }, declared, keep: (subject) => unknown = Boolean) {
  return Object.values(named(declared, isBinding)).flatMap(({ args: { roleId, subjects } }) =>
    subjects.filter(keep).map((one) => `member ${periscope.role(roleId).name} ${(one.subject ?? one).slice(5)}`),
  );
}

export const mishaps = {
  /** Someone edits members in the console, and that night an end date passes. */
  async endDatePasses({ emulator, stack, vendors, declared, byHand, settle, tally }) {
    for (const edit of byHand) vendors.toggle(edit);
    await settle();
    const [before, ended] = [vendors.grants(), memberLines(emulator, declared, ({ until }) => until)];
    const bindings = named(declared, isBinding);
    for (const name of Object.keys(bindings)) stack.state.set(name, aged(stack.state.get(name)));
    await stack.up({ ...declared, ...aged(bindings) });
    expect(vendors.grants()).toEqual(before.filter((line) => !ended.includes(line)));
    const isDrifted = (one) =>
      memberLines(emulator, { one }).some((line) => !before.includes(line) && !ended.includes(line));
    tally.endDatePasses += Object.values(bindings).filter(
      (one) => isDrifted(one) && JSON.stringify(one).includes(END),
    ).length;
    return (scope) => ended.includes(scope);
  },

  /** Every part is renamed, another provider's failure skips the new ones, and then they are dropped. */
  async renameIsAbandoned({ emulator, stack, vendors, declared, settle, tally }) {
    const [roles, parts] = [named(declared, isRole), named(declared, (one) => !isRole(one))];
    const renamed = Object.fromEntries(Object.entries(parts).map(([name, part]) => [`new ${name}`, part]));
    if (Object.keys(parts).length === 0) return;
    const before = vendors.grants();
    const types = Object.values(parts).flatMap(({ args: { permissions = {} } }) =>
      Object.keys(permissions.secret ?? permissions),
    );
    const isOwn = (line) =>
      memberLines(emulator, parts).includes(line) || types.some((type) => line.startsWith(`type ${type} `));
    await failure(stack.up({ ...roles, ...renamed }, { continueOnError: true, skip: Object.keys(renamed) }));
    expect(vendors.grants()).toEqual(before);
    await settle();
    await stack.up(roles);
    expect(vendors.grants()).toEqual(before.filter((line) => !isOwn(line)));
    tally.renameIsAbandoned++;
    return isOwn;
  },

  /** A role moves from a user's own list to a binding that is never applied, and then dropped. */
  async moveIsAbandoned({ emulator, stack, vendors, declared, settle, tally }) {
    const [before, email, roleId] = [vendors.grants(), "own@example.com", emulator.periscope.role("Readers").id];
    const user = (roleIds?) =>
      declare("periscope:User", { email, firstName: "O", lastName: "O", roleIds, allowDelete: true });
    const moved = declare("periscope:RoleSubjectBinding", { roleId, subjects: [`user:${email}`] });
    const holds = () => settle().then(() => vendors.grants().includes(`member Readers ${email}`));
    await stack.up({ ...declared, user: user([roleId]) }).then(settle);
    await failure(stack.up({ ...declared, user: user(), moved }, { skip: ["moved"] }));
    expect(await holds()).toBe(true);
    await stack.up({ ...declared, user: user() });
    expect(await holds()).toBe(false);
    await stack.up(declared);
    expect(vendors.grants()).toEqual(before);
    tally.moveIsAbandoned++;
  },

  /** Config has a key that the vendor no longer takes, as in a refresh after a rotation. */
  async keyIsRotated({ stack, config, declared, tally }) {
    if (!Object.values(declared).some(isBinding)) return;
    config["periscope:apiKey"] = "the-key-before";
    expect(await failure(stack.refresh())).toContain("--run-program");
    delete config["periscope:apiKey"];
    expect([...stack.state.keys()].sort()).toEqual(Object.keys(declared).sort());
    tally.keyIsRotated++;
  },

  /** For a while, the analyst's address belongs to someone else. */
  async addressIsReused({ emulator, stack, declared, settle, tally }) {
    const [{ periscope }, email] = [emulator, "analyst@example.com"];
    const analyst = Object.assign(periscope.user(email), { email: "former@example.com" });
    const successor = periscope.addUser({ email });
    await settle();
    const { findings } = await auditOf([sourceOf(emulator.env, stack)], { vendors: ["periscope"] });
    const reported = findings
      .filter(({ kind }) => kind === "reused-name")
      .map(({ role }) => `member ${role.name} ${email}`);
    expect(reported.sort()).toEqual(
      memberLines(emulator, declared)
        .filter((line) => line.endsWith(email))
        .sort(),
    );
    periscope.removeUser(successor.id);
    analyst.email = email;
    tally.addressIsReused += reported.length;
  },
};
