import { A, B, C, LEAD, LEAVER, read, refusal, staff } from "./reading";

const HR = `Email,Status,Site\n${A},Active,North\n${B},ACTIVE ,South\n${LEAVER},Inactive,North\n`;
const ACTIVE = { where: ["Status=Active"] };

describe("--staff-where", () => {
  test("matches the whole value, ignoring case and spaces", async () => {
    expect(await read(HR, { where: [" status = active"] })).toEqual({
      addresses: [A, B],
      summary: 'Read 2 addresses from staff.csv, column "Email", in 2 of 3 rows.',
      warnings: [],
    });
  });

  test.each(["Active.", "Ａｃｔｉｖｅ", '="Active"', '"Active" '])("takes %s for Active", async (value) => {
    expect(await read(`${HR}${C},${value},North\n`, ACTIVE)).toEqual(staff([A, B, C]));
  });

  test("needs one value of each column that it names", async () => {
    const where = ["Status=Active", "Site=North", "Status=On leave"];
    expect(await read(`${HR}${C},On leave,North\n`, { where })).toEqual(staff([A, C]));
  });

  test("takes a column's number", async () => {
    expect(await read(`${A},A\n${LEAVER},T\n`, { where: ["2=a"] })).toEqual(staff([A]));
  });

  test.each([
    [["Status"], /cannot be "Status"\. Give COLUMN=VALUE/],
    [["Status!=Inactive"], /Give COLUMN=VALUE for the rows to keep/],
    [["Staus=Active"], /Did you mean "Status"\?/],
    [["Status=Current"], /no row where column "Status" is "Current"\.\n.*"Active" \(2\), "Inactive" \(1\)/],
    [["Status=Inactive", "Site=South"], /among those that the earlier --staff-where keeps/],
  ])("refuses %j", async (where, message) => {
    expect(await refusal(HR, { where })).toMatch(message);
  });

  test("stops if the rows that it keeps have no address", async () => {
    expect(await refusal(`Email,Status\n,Active\n${LEAVER},Left\n`, ACTIVE)).toMatch(/no address .* keeps/);
  });

  test("warns of one value among several that matches nothing", async () => {
    expect(await read(HR, { where: ["Status=Active", "Status=On laeve"] })).toEqual(staff([A, B], 'is "On laeve"'));
  });

  test.each([
    ["On leave", '"On leave" (1)'],
    ["Actve", '"Actve" (1)'],
    ["", "empty (1)"],
  ])("warns that it leaves out the status %j", async (value, shown) => {
    expect(await read(`${HR}${C},${value},North\n`, ACTIVE)).toEqual(staff([A, B], `"Status" also has ${shown}`));
  });

  test.each(["2999-01-31", "31/01/2999", "401434"])(
    "warns that it leaves out someone who may stay until %s",
    async (date) => {
      const content = `Email,End date\n${A},\n${B},${date}\n${LEAVER},2020-01-31\n${LEAVER},1/31/20\n`;
      expect(await read(content, { where: ["End date="] })).toEqual(staff([A], `also has "${date}" (1). Give`));
    },
  );

  test("warns of a row that ends before its column", async () => {
    const content = `Email,End date\n${A},\n${B}\n`;
    expect(await read(content, { where: ["End date="] })).toEqual(staff([A, B], "(line 3) with too few cells"));
  });

  test("keeps someone who was hired again, with a warning", async () => {
    expect(await read(`${HR}${A},Terminated,North\n`, ACTIVE)).toEqual(staff([A, B], /line 5.*another row keeps/));
  });

  test("still warns of a status if it filters by something else", async () => {
    expect(await read(HR, { where: ["Site=North"] })).toEqual(staff([A, LEAVER], "--staff-where Status=Active"));
  });

  test("warns of a second column only if that disagrees", async () => {
    const content = `Email,Status,Employment Status,End date\n${A},Active,Full-Time,\n${LEAVER},Inactive,,2020-01-31\n`;
    expect(await read(content, ACTIVE)).toEqual(staff([A]));
    expect(await read(`${content}${B},Active,Full-Time,2020-01-31\n`, ACTIVE)).toEqual(staff([A, B], '"End date"'));
  });
});

test.each([
  ["Status", "Active", "Terminated"],
  ["user.status", "ACTIVE", "DEPROVISIONED"],
  ["accountEnabled", "True", "False"],
  ["Status [READ ONLY]", "Active", "Suspended"],
  ["Suspended", "FALSE", "TRUE"],
  ["Is Active Employee", "Y", "N"],
  ["Termination Date", "0000-00-00", "2020-01-31"],
  ["Valid To", "31.12.9999", "31.01.2020"],
  ["Last working day", "", "31-Jan-20"],
  ["Slutdatum", "", "2020-01-31"],
  ["Remark", "", "left in March"],
])("warns of the column %j, with a filter that leaves the leaver out", async (header, here, gone) => {
  const content = `Email,${header}\n${A},${here}\n${LEAVER},${gone}\n`;
  const unfiltered = await read(content);
  expect(unfiltered).toEqual(staff([A, LEAVER], `column "${header}" looks like`));
  const [, filter] = /add --staff-where "?(.*?)"?$/.exec(unfiltered.warnings[0]);
  expect(await read(content, { where: [filter] })).toEqual(staff([A]));
});

test("does not guess which code means staff", async () => {
  expect(await read(`Email,Status\n${A},3\n${LEAVER},0\n`)).toEqual(staff([A, LEAVER], /Status=VALUE$/));
});

test("does not warn of other statuses and dates", async () => {
  const content = `Email,Marital Status,Hire Date,Last Sign In\n${A},Single,2020-01-31,\n${B},Married,,2027-01-31\n`;
  expect(await read(content)).toEqual(staff([A, B]));
});

test("reads a directory export with managers and suspended accounts", async () => {
  const content =
    "First Name [Required],Email Address [Required],Status [READ ONLY],Recovery Email,Manager Email\n" +
    `Analyst,${A},Active,home@example.com,${LEAD}\nRep,${LEAVER},Suspended,,${LEAD}\n`;
  expect(await read(content, { column: "Email Address", ...ACTIVE })).toEqual(staff([A]));
});

test.each([
  ["a list", `Current\n${A}\n\nLeavers\n${LEAVER}\n`, 'heading "Leavers" on line 4'],
  [
    "a grouped report",
    `Name,Email\nAnalyst,${A}\nStatus:,Terminated\nRep,${LEAVER}\n`,
    '"Status: Terminated" on line 3',
  ],
])("stops at a section of leavers in %s", async (_, content, message) => {
  expect(await refusal(content)).toContain(message);
});

test.each([
  ["a title", `Active and terminated\nName,Email\nAnalyst,${A}\nRep,${LEAVER}\n`, 'headed "Active and terminated"'],
  ["a remark in a name", `Name,Email\nAnalyst,${A}\nRep (Terminated),${LEAVER}\n`, "(line 3) commented out or marked"],
  ["a row that is commented out", `Id,Email\n#1,${A}\n# 2,${LEAVER}\n`, "1 row (line 3) commented out"],
])("warns of leavers told by %s", async (_, content, warning) => {
  expect(await read(content)).toEqual(staff([A, LEAVER], warning));
});
