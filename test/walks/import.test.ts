import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { vendors } from "../../provider/vendors";
import {
  compile,
  essentials,
  expectNowhereOnDisk,
  importInto,
  loading,
  moveToConfig,
  seeded,
  SLOW,
} from "../cli/import/on-engine";
import { writes } from "../support/fixtures";
import { awkwardNames } from "../support/seeded-account";
import { changedLines } from "../support/walk";

test(
  "an empty stack takes all five vendors, with credentials only in its config, and then has nothing to do",
  async () => {
    const world = await seeded();
    const { emulator, stack } = world;
    for (const name of awkwardNames) emulator.treasuredata.addPolicy({ name, description: name });
    for (let n = 0; n < 20; n++) emulator.periscope.addUser({ email: `reader${n}@example.com`, roles: ["role-read"] });
    const secrets = await moveToConfig(world, ...vendors.map(({ name }) => name));

    expect(await importInto(stack, "access.ts")).toMatchObject({ code: 0, stderr: "" });

    expectNowhereOnDisk(stack, secrets);
    expect(await compile(stack, "access.ts")).toEqual({ stdout: "", stderr: "" });
    const imported = await stack.state();
    const program = loading(stack, "access.ts");
    expect((await stack.preview(program, { expectNoChanges: true })).changes).toEqual({});
    expect((await stack.refresh({ expectNoChanges: true })).changes).toEqual({});
    expect((await stack.preview(program, { refresh: true, expectNoChanges: true })).changes).toEqual({});
    expect((await stack.up(program)).changes).toEqual({});
    expect(essentials(await stack.state())).toEqual(essentials(imported));
    expect(new Set(imported.resources.map(({ type }) => type)).size).toBe(14 + 2);
    expect(writes(emulator)).toEqual([]);

    const file = join(stack.workDir, "access.ts");
    writeFileSync(file, readFileSync(file, "utf8").replace('["audiences:edit"]', '["audiences:edit", "rules:view"]'));
    const edit = await stack.preview(program);
    expect(edit.changes).toEqual({ update: 1 });
    expect(changedLines(edit.output)).toEqual([expect.stringMatching(/^\+ "?rules:view"?: true$/)]);
  },
  SLOW,
);
