// What the provider believes about the rest of the program, on the real engine.
import { copyFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getStore } from "@pulumi/pulumi/runtime/state";
import * as rbac from "../../provider";
import { portOf } from "../../provider/core/claims/file";
import { bindingVendors, membership } from "../support/memberships";
import { onEngine } from "../support/on-engine";

async function setUp() {
  const { emulator, stack } = await onEngine();
  const teams = bindingVendors.map((vendor) => membership(emulator, vendor));
  /** Declares a binding at each vendor. */
  const bind = (name, subjects, opts?) =>
    teams.map(
      (team) =>
        new rbac[team.vendor].RoleSubjectBinding(
          `${team.vendor}-${name}`,
          { roleId: team.roleId, subjects: subjects(team) },
          opts,
        ),
    );
  const expectHolders = (expected) => expect(teams.map(({ held }) => held())).toEqual(teams.map(expected));
  return { emulator, stack, teams, bind, expectHolders };
}

/** Of the run whose program calls this. */
function claimsFile() {
  const { engineAddr, monitorAddr } = getStore().settings.options;
  const folder = `pulumi-saas-rbac-claims-${process.getuid?.() ?? "user"}`;
  return join(tmpdir(), folder, `${portOf(engineAddr)}-${portOf(monitorAddr)}`);
}

test("a run that is given the ports of the one before it believes none of that run's claims", async () => {
  const { stack, bind, expectHolders } = await setUp();
  let earlier;
  // The system chooses the ports, so each run is handed the file that the same ports would have left it.
  const withSamePorts = (program) => () => {
    if (earlier) copyFileSync(earlier, claimsFile());
    earlier = claimsFile();
    program();
  };
  await stack.up(withSamePorts(() => [bind("first", ({ a }) => [a]), bind("second", ({ b }) => [b])]));
  await stack.up(withSamePorts(() => bind("second", ({ b }) => [b])));
  expectHolders(({ b }) => [b]);
  await stack.up(withSamePorts(() => {}));
  expectHolders(() => []);
});
