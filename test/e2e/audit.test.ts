import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { saasRbac } from "../cli/audit/command-line";
import { LEAVER } from "../cli/audit/setting";
import { declare, programOf } from "../support/declaration";
import { emulated, scratchFolder } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

test("audit --stack and doctor name a vendor whose credentials are in neither config nor environment", async () => {
  const { stack } = await onEngine();
  stack.setEnv({ TREASUREDATA_API_KEY: undefined });
  const { code, stdout, stderr } = await saasRbac(
    stack,
    "audit",
    "--stack",
    "dev",
    "--who",
    LEAVER,
    "--format",
    "json",
  );
  expect(code).toBe(0);
  expect(JSON.parse(stdout).leftOut).toEqual([{ vendor: "treasuredata", reason: "no credentials" }]);
  expect(stderr).toContain("Left out (no credentials): treasuredata.");
  expect(await saasRbac(stack, "doctor", "--stack", "dev")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("No credentials were found for treasuredata."),
  });
}, 400_000);

test("pulumi preview prints one warning for a newly given powerful grant", async () => {
  const { stack } = await onEngine();
  const keys = declare("mparticle:CustomRole", { name: "Keys", tasks: ["api_credentials:*", "rules:view"] });
  const { output } = await stack.preview(programOf({ keys }));
  expect(output.match(/this newly gives powerful access:\s+tasks: api_credentials:\* \(credentials/g)).toHaveLength(1);
});

test("--out takes its format from the file's name, and leaves stdout empty", async () => {
  const file = join(scratchFolder(), "access.csv");
  const { code, stdout, stderr } = await saasRbac(await emulated(), "audit", "periscope", "--out", file);
  expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
  expect(stderr).toContain("Reading Periscope");
  expect(readFileSync(file, "utf8")).toContain('"access","periscope","admin@example.com"');
  expect(statSync(file).mode & 0o077).toBe(0);
});

test.each([
  [["--check"], "--check needs --stack"],
  [["periscop"], 'Did you mean "periscope"?'],
  [["--out", "no/such/folder.html"], "its folder does not exist"],
  [["--staff-until", "End"], "need --staff FILE"],
  [["--staff", "missing.csv"], "does not exist"],
  [["--dormant-days", "soon"], "Give a whole number"],
])("audit %j exits 1 before it sends anything", async (args, message) => {
  const emulator = await emulated();
  expect(await saasRbac(emulator, "audit", ...args)).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(emulator.requests).toEqual([]);
});

test("a program that loads the package loads none of the audit's or the doctor's code", () => {
  const script = 'Object.values(require("./dist/provider")); console.log(Object.keys(require.cache).join("\\n"))';
  const loaded = execFileSync(process.execPath, ["-e", script], { cwd: join(__dirname, "../.."), encoding: "utf8" });
  expect(loaded).toContain("custom-role.js");
  expect(loaded).not.toMatch(/dist\/(cli\/|provider\/\w+\/(checkup|probe|people))|node_modules\/got\//);
});
