import { A, B, C, read, refusal, staff } from "./reading";

const CLEAN = `Name,Email,Team\nAnalyst,${A},Café\nBuilder,${B},Web\n`;
const TABS = CLEAN.replaceAll(",", "\t");

describe("gives the same result as a clean file for", () => {
  test.each([
    ["commas", CLEAN],
    ["semicolons", CLEAN.replaceAll(",", ";")],
    ["tabs", TABS],
    ["bars", CLEAN.replaceAll(",", "|")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["mixed line ends, and none at the end", `Email\r\n${A}\r\r\n${B}`],
    ["Excel's CSV UTF-8", `\ufeff${CLEAN}`],
    ["Excel's Unicode text", Buffer.from(`\ufeff${TABS}`, "utf16le")],
    ["Windows-1252", Buffer.from(CLEAN, "latin1")],
    ["a sep= line", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
    ["PowerShell's #TYPE line", `#TYPE Selected.ADUser\n"Name","mail"\n"Analyst","${A}"\n"Builder","${B}"\n`],
    ["titles, empty rows and a total", `Staff, all sites\nAs of 2027-03-31,,\n,,\n\n${CLEAN},,\n  \nTotal: 2,,\n`],
    ["a title with another delimiter", `Staff, all sites, March\n${CLEAN.replaceAll(",", ";")}`],
    ["a line above that says who ran the report", `Run by,${C}\n${CLEAN}`],
    ["a line below that says who ran the report", `${CLEAN}Exported by:,${C}\n`],
    ["a first cell that only starts like such a line", `Origin,Email\nCreated by SCIM,${A}\nManual,${B}\n`],
    ["two rows of headers", `Person,,Job\n${CLEAN}`],
    ["a header on each page", `Name,Email\nAnalyst,${A}\nName,Email\nBuilder,${B}\n`],
    ["a header in another language", `Nom;Courriel\nAnalyste;${A}\nMaçon;${B}\n`],
    ["no header", `Analyst,${A}\nBuilder,${B}\n`],
    ["empty cells between tabs", `Id\tName\tEmail\n\t\t${A}\n2\t\t${B}\n`],
    ["empty cells at the end, or none", `Name,Email,Team\nAnalyst,${A}\nBuilder,${B},Web,,,\n`],
    ["commas inside cells between semicolons", `Name;Email\nAnalyst, Senior, Data;${A}\nBuilder, Web;${B}\n`],
    ["quoted commas, quotes and line breaks", `Note,Email\n"one, ""two""\nthree",${A}\n24" screen,${B}\n`],
    ["an address among the notes", `Email,Note\n${A},replaces ${C}\n${B},\n`],
    ["a code fence", `\`\`\`\n${CLEAN}\`\`\`\n`],
    ["one address a line", `${A}\n\n${B}\n`],
    ["a comma after each address", `${A},\n${B}\n`],
    ["repeats", `${A}\n${B}\n${A.toUpperCase()}\n`],
    ["spaces and letter case", `Name , Email\nAnalyst ,  Analyst@Example.COM \nBuilder,\u00a0${B}\u200b\n`],
    ["full-width letters", `ａｎａｌｙｓｔ＠example.com\n${B}\n`],
    ["Name <address>", `"Analyst, Senior" <${A}>\nBuilder <${B}>\n`],
    ["Name <address> with a bare comma", `Analyst, Senior <${A}>\n${B}\n`],
    ["mailto:", `MAILTO:${A}\nBuilder <mailto:${B}?subject=Hello>\n`],
    ["Exchange's prefix and a text formula", `SMTP:${A}\n="${B}"\n`],
  ])("%s", async (_, content) => {
    expect(await read(content)).toEqual(staff([A, B]));
  });
});

test("keeps the punctuation of an address", async () => {
  expect(await read("o’clock@example.com\non.call+eu@mail.example.com\n")).toEqual(
    staff(["o'clock@example.com", "on.call+eu@mail.example.com"]),
  );
});

test("says how many addresses it read, from which column", async () => {
  expect((await read(CLEAN)).summary).toBe('Read 2 addresses from staff.csv, column "Email".');
  expect((await read(A)).summary).toBe("Read 1 address from staff.csv, column 1.");
});

test("reads 100,000 rows", async () => {
  const rows = Array.from({ length: 100_000 }, (_, n) => `"P, ${n}",p${n}@example.com,${n % 10 ? "Active" : "Left"}`);
  const result = await read(`Staff\nName,Email,Status\n${rows.join("\r\n\r\n")}`, { where: ["Status=Active"] });
  expect(result.summary).toBe('Read 90,000 addresses from staff.csv, column "Email", in 90,000 of 100,000 rows.');
  expect([result.addresses.at(0), result.addresses.at(-1)]).toEqual(["p1@example.com", "p99999@example.com"]);
});

describe("warns of", () => {
  test.each([
    ["no address", `Name,Email\nClerk,\nAnalyst,${A}\n`, "1 row (line 2) with no usable address"],
    ["a broken address", `${A}\nclerk@example\nclerk @example.com\n`, "2 rows (lines 2, 3) with no usable"],
    ["two addresses in a cell", `Id,Email\n1,${A}\n2,"${B}; ${C}"\n`, "(line 3) with no usable"],
    ["an address with a remark", `${A}\n${B} until March\n`, "(line 2) with no usable"],
    ["an address that is commented out", `${A}\n#${B}\n`, "(line 2) with no usable"],
    ["an address above the header", `Contact,${C}\nName,Email\nAnalyst,${A}\n`, "(line 1) with an address above"],
    ["a row by its line in the file", `\r\nNote,Email\r\n"a\r\n\r\nb",${A}\r\n\r\nc,\r\n`, "(line 7)"],
  ])("%s", async (_, content, warning) => {
    expect(await read(content)).toEqual(staff([A], warning));
  });

  test("an address that depends on the code page", async () => {
    const content = Buffer.from("caf\xe9@example.com\n", "latin1");
    expect(await read(content)).toEqual(staff(["café@example.com"], "not plain ASCII"));
  });
});

describe("stops at", () => {
  test.each([
    ["a workbook", Buffer.from("PK\x03\x04xl/workbook.xml"), /^The staff file .*staff\.csv is a workbook/],
    ["a web page saved as a workbook", `<html><table><tr><td>${A}`, /is a web page or XML/],
    ["JSON", `[\n  {\n    "email": "${A}"\n  }\n]`, /is JSON\. Export it as CSV/],
    ["no address", "Name,Team\nAnalyst,Data\n", /^The staff file .*staff\.csv has no email address\. Export/],
    ["columns lined up with spaces", `Analyst   ${A}   Active\n`, /only among other text.*\nPart the columns/],
    ["several addresses in every cell", `Name,Email\nAnalyst,${A};${B}\n`, /with one address in a cell/],
    ["a quote that is never closed", `Name,Email\n\nAnalyst,${A}\n"Builder,${B}\nClerk,${C}\n`, /quote .* line 4/],
    ["two stray quotes that hide a row", `Email,Note\n${A},"ask\n${B},later"\n${C},\n`, /quote .* line 2/],
    ["a comma that is not quoted", `${CLEAN}Clerk, Senior,${C},Web\n`, /\(line 4\) with too many or too few cells/],
    ["a cell under no header", `Name,Email\nAnalyst,${A}\nBuilder,${B},gone\n`, /\(line 3\) with too many/],
    ["a second table", `${CLEAN}\nName,Email,Exit\nClerk,${C},2020-01-31\n`, /second header on line 5/],
    ["an endless line", `${A}\n${"x".repeat(1_000_001)}\n`, /a line of over 1,000,000 characters/],
  ])("%s", async (_, content, message) => {
    expect(await refusal(content)).toMatch(message);
  });
});
