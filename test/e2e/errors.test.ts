import { declare } from "../support/declaration";
import { programOf } from "../support/program-of";
import { failure } from "../support/fixtures";
import { membership } from "../support/memberships";
import { onEngine } from "../support/on-engine";

/** The progress lines above the diagnostics repeat an error's first line, as they do for every provider. */
const diagnosticsOf = async (operation) => (await failure(operation)).split("Diagnostics:").at(-1);
const count = (text, words) => text.split(words).length - 1;

test("the error of a failed diff, refresh or deletion is printed once, with the name of its resource", async () => {
  const { emulator, stack } = await onEngine();
  const { roleId, a, b, refuse } = membership(emulator, "periscope");
  const binding = (subjects) => programOf({ team: declare("periscope:RoleSubjectBinding", { roleId, subjects }) });
  await stack.up(binding([a]));

  const diff = await diagnosticsOf(stack.preview(binding([a, b, "user:nobody@example.com"])));
  refuse(a);
  const deletion = await diagnosticsOf(stack.up(programOf({})));
  emulator.inject({ method: "GET", status: 403, body: { message: "Not this key" }, times: Infinity });
  const refresh = await diagnosticsOf(stack.refresh());

  expect([count(diff, "has no user:nobody"), count(deletion, "Not this one"), count(refresh, "Not this key")]).toEqual([
    1, 1, 1,
  ]);
  for (const text of [diff, deletion, refresh]) expect(text).toContain('periscope.RoleSubjectBinding "team": failed.');
}, 400_000);
