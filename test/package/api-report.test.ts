import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/fixtures";

function check(folder: string) {
  const args = ["scripts/build/api-report.mjs", "--check", "--folder", folder];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return { status, stderr };
}

test("api/ shows the public types, the settings and the CLI's flags as they are", () => {
  expect(check("api")).toEqual({ status: 0, stderr: "" });
});

test("a report that differs or is missing is named, with the command that rewrites it", () => {
  const folder = scratchFolder();
  cpSync("api", folder, { recursive: true });
  appendFileSync(join(folder, "cli.txt"), "  --gone\n");
  rmSync(join(folder, "emulator.api.md"));
  const { status, stderr } = check(folder);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^cli\.txt is out of date.*npm run api/m);
  expect(stderr).toMatch(/^emulator\.api\.md is out of date/m);
});
