import { A, B, C, LEAD, read, refusal, staff } from "./reading";

const TWO = `Manager,Home Email,Work Email,Team\n${LEAD},home@example.com,${A},Data\n${LEAD},,${B},Web\n`;

test("finds the column by its content, not its header", async () => {
  expect(await read(`Email opt-in,Login\nyes,${A}\nno,${B}\n`)).toEqual(staff([A, B]));
});

test("stops at several columns of addresses, and suggests the person's work address", async () => {
  const message = await refusal(TWO);
  expect(message).toContain('column "Manager" (2 rows), column "Home Email" (1 row), column "Work Email" (2 rows)');
  expect(message).toContain('--staff-column "Work Email"');
});

test("stops at a second column even if it is nearly empty", async () => {
  const rows = Array.from({ length: 50 }, (_, n) => `p${n}@example.com,\n`).join("");
  expect(await refusal(`Email,Deputy\n${rows}${A},${LEAD}\n`)).toMatch(/several columns/);
});

test("stops at a line of addresses", async () => {
  expect(await refusal(`Analyst <${A}>; Builder <${B}>`)).toMatch(/put one address on each line/);
});

test("takes managers' addresses only when told to", async () => {
  const content = `Name,Email,Manager Email\nAnalyst,,${LEAD}\n`;
  expect(await refusal(content)).toMatch(/only in column "Manager Email" .* other people's/);
  expect(await read(content, { column: "Manager Email" })).toEqual(staff([LEAD]));
});

test.each(["Work Email", " work_email ", "3"])("takes --staff-column %j", async (column) => {
  expect(await read(TWO, { column })).toEqual(staff([A, B]));
});

test.each([
  ["Work Emial", 'has no column "Work Emial" for --staff-column. Did you mean "Work Email"?'],
  ["5", 'Its columns are "Manager", "Home Email", "Work Email", "Team".'],
  ["Team", 'has no address in column "Team". Give --staff-column one that has'],
])("refuses --staff-column %j", async (column, message) => {
  expect(await refusal(TWO, { column })).toContain(message);
});

test("asks for a number where a header is repeated, or there is none", async () => {
  expect(await refusal(`Email,Email\n${A},${LEAD}\n`, { column: "Email" })).toMatch(/a number: 1, 2/);
  expect(await refusal(`${A},${LEAD}\n`, { column: "Email" })).toMatch(/no header row, so give a number from 1 to 2/);
});

test.each([
  ["a cell is missing", `Name,Email,Manager\nAnalyst,${A},${LEAD}\n${B},${LEAD}\n`, "Email", /line 3/],
  ["a comma is not quoted", `a,${LEAD},${A}\nb,${LEAD},${B}\nc, d,${LEAD},${C}\n`, "3", /line 3/],
  ["the columns change places", `Email,Manager\n${A},${LEAD}\nManager,Email\n${LEAD},${B}\n`, "Email", /line 3/],
])("does not take a manager for staff where %s", async (_, content, column, message) => {
  expect(await refusal(content, { column })).toMatch(message);
});
