import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { projectFile, projectName } from "../../cli/project";
import { scratchFolder } from "../support/fixtures";

test("the nearest project counts", () => {
  const outer = scratchFolder();
  const inner = join(outer, "inner");
  mkdirSync(join(inner, "src"), { recursive: true });
  expect(projectFile(inner)).toBeUndefined();
  writeFileSync(join(outer, "Pulumi.yaml"), "");
  expect(projectFile(join(inner, "src"))).toBe(join(outer, "Pulumi.yaml"));
  writeFileSync(join(inner, "Pulumi.yml"), "");
  expect(projectFile(join(inner, "src"))).toBe(join(inner, "Pulumi.yml"));
});

test.each([
  ["Pulumi.yaml", '\ufeffruntime:\r\n  name: nodejs\r\nname: "access" # ours\r\n', "access"],
  ["Pulumi.yml", "name: 2024\nconfig:\n  size: !!int 3\n", "2024"],
  ["Pulumi.json", '{\n\t"runtime": "nodejs",\n\t"name": "access"\n}', "access"],
])("reads the name in %s", async (file, text, name) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, file), text);
  expect(await projectName(projectFile(folder))).toBe(name);
});
