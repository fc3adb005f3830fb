import { A, B, C, LEAD, LEAVER, read, refusal, review, staff } from "./reading";

const TWO = `Manager,Home Email,Work Email,Team\n${LEAD},home@example.com,${A},Data\n${LEAD},,${B},Web\n`;

test("finds the column by its content, not its header", async () => {
  expect(await read(`Email opt-in,Login\nyes,${A}\nno,${B}\n`)).toEqual(staff([A, B]));
});

test("stops at several columns of addresses, and lists how many of the vendors' users each matches", async () => {
  const content = `UserPrincipalName,EmailAddress\nanalyst@corp.local,${A}\nbuilder@corp.local,${B}\n`;
  expect((await refusal(content)).split("\n").slice(1)).toEqual([
    `  column "UserPrincipalName" matches 0 of the vendors' 5 users, and has an address in 2 rows`,
    `  column "EmailAddress" matches 2 of the vendors' 5 users, and has an address in 2 rows`,
    "Name the column of each person's own address with --staff-column. Repeat the flag to add a column of aliases.",
  ]);
});

test("stops at a second column that starts only after thousands of rows", async () => {
  expect(await refusal(`Manager,Email\n${`${LEAD},\n`.repeat(3000)}${LEAD},${A}\n`)).toMatch(/several columns/);
});

test("stops at a second column even if it is nearly empty", async () => {
  const rows = Array.from({ length: 50 }, (_, n) => `p${n}@example.com,\n`).join("");
  expect(await refusal(`Email,Deputy\n${rows}${A},${LEAD}\n`)).toMatch(/several columns/);
});

test("stops at a line of addresses", async () => {
  expect(await refusal(`Analyst <${A}>; Builder <${B}>`)).toMatch(/put one address on each line/);
});

test("reads every column that is named, even if one is empty", async () => {
  const content = `Email,Alias,Old,Manager\n${A},${B},,${LEAD}\n,${C},,${LEAD}\n`;
  expect(await read(content, { columns: ["Email", "Alias", "Old"] })).toEqual(staff([A, B, C]));
});

describe("aliases", () => {
  test.each([
    `SMTP:${A};smtp:${B}`,
    `SMTP:${A},smtp:${B}`,
    `SMTP:${A}+smtp:${B}`,
    `SIP:${C}; X500:/o=Org/cn=Recipients/cn=${LEAD}; SMTP:${A}; smtp:${B}`,
    `["SMTP:${A}","smtp:${B}"]`,
    `${A}; ${B}`,
    `${A} ${B}`,
    `{SMTP:${A}, smtp:${B}}`,
  ])("are read from %s", async (cell) => {
    const content = `Name,proxyAddresses\nAnalyst,"${cell.replaceAll('"', '""')}"\n`;
    const withOwn = `${content}Rep,${LEAVER}\n`;
    expect(await read(withOwn, { columns: ["proxyAddresses"] })).toEqual(staff([A, B, LEAVER]));
  });

  test.each(["proxyAddresses\n", "Name,proxyAddresses\nAnalyst,", ""])("need no flag after %j", async (start) => {
    expect(await read(`${start}SMTP:${A};smtp:${B}\n`)).toEqual(staff([A, B]));
  });

  test("keep a plus sign that is part of an address", async () => {
    const people = ["on+call@example.com", "call@example.com", B];
    expect(await read(`SMTP:on+call@example.com+smtp:${B}`, { people })).toEqual(staff([people[0], B]));
  });

  test("are left out with their row", async () => {
    const content = `Status,proxyAddresses\nActive,SMTP:${A}\nGone,SMTP:${LEAVER};smtp:${B}\n`;
    expect(await read(content, { where: ["Status=Active"] })).toEqual(staff([A]));
  });
});

describe("several files", () => {
  const HR = `Email,Manager,Status\n${A},${LEAD},Active\n${LEAVER},${LEAD},Gone\n`;
  const options = { columns: ["Email", "Login"], where: ["status=Active"] };

  test("are joined, and each flag applies to the files that have its column", async () => {
    const { places, files } = await review([HR, `Login,Sponsor\n${B},${LEAD}\n`, `${C}\n${A}\n`], options);
    expect(places).toEqual({
      [A]: [
        { file: "staff.csv", line: 2 },
        { file: "staff3.csv", line: 2 },
      ],
      [B]: [{ file: "staff2.csv", line: 2 }],
      [C]: [{ file: "staff3.csv", line: 1 }],
      [LEAD]: [],
      [LEAVER]: [],
    });
    expect(files.map(({ columns, where }) => [columns, where])).toEqual([
      [["Email"], ["status=Active"]],
      [["Login"], []],
      [["1"], []],
    ]);
  });

  test.each([
    ["--staff-column", { columns: ["Email", "Alias"] }],
    ["--staff-where", { where: ["Alias!=x"] }],
    ["--staff-until", { until: ["Alias"] }],
  ])("are refused if none has the column of %s", async (flag, flags) => {
    expect(await refusal([HR, `${B}\n`], flags)).toContain(`has no column "Alias" for ${flag}`);
  });

  test("get a warning if one counts a person whom another leaves out", async () => {
    expect(await read([HR, `Login\n${LEAVER}\n`], options)).toEqual(
      staff([A, LEAVER], `${LEAVER} (counted in staff2.csv, line 2; left out in staff.csv, line 3)`),
    );
  });

  test("get a warning if the filter keeps nothing of one", async () => {
    expect(await read([HR, `Login,Status\n${B},Current\n`], options)).toEqual(
      staff([A], "staff2.csv has no row that --staff-where keeps"),
    );
  });
});

test.each(["Work Email", " work_email ", "3"])("takes --staff-column %j", async (column) => {
  expect(await read(TWO, { columns: [column] })).toEqual(staff([A, B]));
});

test.each([
  ["Work Emial", 'has no column "Work Emial" for --staff-column. Did you mean "Work Email"?'],
  ["5", 'The columns are "Manager", "Home Email", "Work Email", "Team".'],
  ["Team", 'has no address in column "Team". These columns have addresses:'],
])("refuses --staff-column %j", async (column, message) => {
  expect(await refusal(TWO, { columns: [column] })).toContain(message);
});

test("asks for a number where a header is repeated, or there is none", async () => {
  expect(await refusal(`Email,Email\n${A},${LEAD}\n`, { columns: ["Email"] })).toMatch(/number instead: 1, 2/);
  expect(await refusal(`${A},${LEAD}\n`, { columns: ["Email"] })).toMatch(
    /no header row, so give a number from 1 to 2/,
  );
});

test.each([
  ["a cell is missing", `Name,Email,Manager\nAnalyst,${A},${LEAD}\n${B},${LEAD}\n`, "Email", /line 3/],
  ["a comma is not quoted", `a,${LEAD},${A}\nb,${LEAD},${B}\nc, d,${LEAD},${C}\n`, "3", /line 3/],
  ["the columns change places", `Email,Manager\n${A},${LEAD}\nManager,Email\n${LEAD},${B}\n`, "Email", /line 3/],
])("does not take a manager for staff where %s", async (_, content, column, message) => {
  expect(await refusal(content, { columns: [column] })).toMatch(message);
});
