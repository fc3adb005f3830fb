import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { formats } from "../../../../cli/audit/formats";
import { verdictOf } from "../../../../cli/audit/formats/messages";
import { failsCheck } from "../../../../cli/audit/report";
import { openStaff } from "../../../../cli/audit/staff";
import { emulated, failure } from "../../../support/fixtures";
import { saasRbac } from "../command-line";
import { auditOf, sourceOf } from "../setting";
import { saved } from "./reading";

const [ADMIN, ANALYST, ENGINEER, MARKETER] = ["admin", "analyst", "engineer", "marketer"].map(
  (name) => `${name}@example.com`,
);
const VENDORS = ["mparticle", "periscope", "treasuredata", "evrythng", "adobe"];
const fileWith = (status) => `Email,State\n${ADMIN},Yes\n${ANALYST},Yes\n${MARKETER},Yes\n${ENGINEER},${status}\n`;

async function reviewOf(contents, { emulator, who, ...options } = {}) {
  const staff = await openStaff(saved(contents).files, options);
  return auditOf([sourceOf((emulator ?? (await emulated())).env)], { staff, who });
}

test("finds someone who is not on the list at every vendor, with a role or without", async () => {
  const report = await reviewOf(fileWith("No"), { where: ["State=Yes"] });
  const found = report.findings.filter(failsCheck);
  expect(found.map(({ kind, account, who }) => [kind, account, who])).toEqual(
    VENDORS.map((account) => ["not-on-staff", account, ENGINEER]),
  );
  expect(report.staff.unchecked).toEqual([]);
  expect(verdictOf(report)).toMatch(/ 1 person is not on the staff list\.$/);
});

test("a counted row that says Terminated fails the check, and the headline says so", async () => {
  const report = await reviewOf(fileWith("Terminated"));
  expect(report.findings.filter(failsCheck).map(({ kind }) => kind)).toEqual(VENDORS.map(() => "marked-as-leaver"));
  expect(verdictOf(report)).toContain("1 person is marked in the staff list as having left.");
  expect(verdictOf(report)).not.toMatch(/0 people|Everyone/);
});

test.each(["table", "csv", "html"])("%s says that all rows count, and what the file holds", async (format) => {
  const text = formats[format](await reviewOf(fileWith("No"))).replace(/""|&#34;/g, '"');
  expect(text).toContain("staff.csv, so all 4 rows count as staff.");
  expect(text).toContain('State: "Yes" (3), "No" (1)');
  expect(text).toContain('--staff-where "COLUMN!=VALUE"');
});

test.each(Object.keys(formats))("%s records the time, each file, and which accounted for whom", async (format) => {
  const contents = [`\ufeff${fileWith("No")}`, `Login,Ends\r\n${ENGINEER},2999-01-31\r\n`];
  const report = await reviewOf(contents, { where: ["state!=no"], until: ["ENDS"] });
  const text = formats[format](report);
  const hashes = contents.map((content) => createHash("sha256").update(content).digest("hex"));
  for (const part of [...hashes, "staff.csv", "staff2.csv", "state!=no", "ENDS", "Login"]) expect(text).toContain(part);
  expect(text).toMatch(new RegExp(report.generatedAt.slice(0, 16).replace("T", "[T ]")));
  expect(text).toMatch(/rows\W*(<\/th><td>)?4\b/i);
  expect(text).toMatch(/staff2\.csv\W+line\W+2/);
  expect(report.access.find(({ who }) => who === ENGINEER).onStaffList).toEqual([
    { file: expect.stringContaining("staff2.csv"), line: 2 },
  ]);
});

test("a person's findings stand together, at the place of the most serious", async () => {
  const emulator = await emulated();
  for (const email of [ADMIN, ENGINEER]) emulator.periscope.user(email).tfa_enabled = false;
  const report = await reviewOf(`${ADMIN}\n${ANALYST}\n`, { emulator });
  const people = report.findings.flatMap(({ who }) => who ?? []);
  expect(people.filter((who, at) => who !== people[at - 1])).toEqual([ENGINEER, MARKETER, ADMIN]);
  expect(formats.table(report)).toMatch(
    /\n {2}engineer@example.com\n( {4}Not on the staff list .*\n){5} {4}No two-factor sign-in .*\n {2}marketer@/,
  );
});

test("the headline starts with the people who could not be checked, and the report lists them", async () => {
  const emulator = await emulated({ evrythng: { otherOperators: "hidden" }, mparticle: { platformApi: false } });
  const report = await reviewOf(fileWith("Yes"), { emulator });
  expect(report.staff.unchecked.filter(({ subject }) => subject)).toHaveLength(3);
  expect(verdictOf(report)).toMatch(
    /^NOT EVERYONE COULD BE CHECKED .*: an unknown number of people in mparticle, .* in evrythng/,
  );
  for (const format of ["table", "json", "csv", "html"])
    expect(formats[format](report)).toContain("its address is unknown");
  const sheet = parse(formats.signoff(report), { columns: true, bom: true });
  expect(sheet.every(({ Evidence }) => Evidence.startsWith("NOT EVERYONE"))).toBe(true);
  expect(sheet.find(({ Who }) => Who.startsWith("operator:"))["Staff list"]).toBe("not checked");
});

test("with --who, only that person is reported, and columns are still compared with every user", async () => {
  const { findings } = await reviewOf(`${ADMIN}\n`, { who: [ENGINEER] });
  expect(new Set(findings.filter(failsCheck).map(({ who }) => who))).toEqual(new Set([ENGINEER]));
  expect(await failure(reviewOf(`${ADMIN},${ANALYST}\n`, { who: [ENGINEER] }))).toContain("1 of the vendors' 4 users");
});

test("refuses to write a report over a staff file", async () => {
  const { folder, files } = saved(fileWith("No"));
  const setting = { env: (await emulated()).env, workDir: folder };
  const { code, stderr } = await saasRbac(setting, "audit", "periscope", "--staff", files[0], "--out", "./staff.csv");
  expect([code, stderr]).toEqual([1, expect.stringContaining("would replace the staff file")]);
  expect(readFileSync(files[0], "utf8")).toBe(fileWith("No"));
});
