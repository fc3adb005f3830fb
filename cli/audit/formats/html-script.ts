/**
 * Runs in the report. It draws one page of each list at a time, so the document stays small however large the account,
 * and it adds text only as text nodes.
 */
export const SCRIPT = String.raw`
"use strict";
const ROWS = 50, COLUMNS = 40, HOLDERS = 8;
const { findings, roles, people } = JSON.parse(document.getElementById("data").textContent);
const search = document.getElementById("search");
const number = (count) => count.toLocaleString("en");

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) element.append(child);
  return element;
}
const quiet = (text) => make("p", { className: "quiet" }, text);
const searchable = (...parts) => parts.flat().join(" ").toLowerCase();

const roleColumns = roles.map((role, order) => ({ order, label: role.account + ": " + role.name, powerful: role.powers.length > 0 }));
const grantColumns = new Map();
const roleRows = roles.map((role) => {
  const holders = role.holderCount === null ? "holders unknown" : "held by " + number(role.holderCount);
  const columns = role.grants.map((label) => {
    const key = role.account + "/" + label;
    if (!grantColumns.has(key)) grantColumns.set(key, { order: 0, label, powerful: role.powerfulGrants.includes(label) });
    return grantColumns.get(key);
  });
  const note = (role.builtIn ? "built in, " : "") + holders;
  return { account: role.account, label: role.name, note, columns, text: searchable(role.account, role.name, role.id, role.grants) };
});
const personRows = people.map(({ who, name, staffList, subjects, notes, roles: held }) => {
  const columns = held.map((at) => roleColumns[at]);
  const note = [name ?? [], notes, staffList ? "staff list: " + staffList : []].flat().join(", ");
  return { label: who, note, columns, text: searchable(who, note, subjects, columns.map(({ label }) => label)) };
});
for (const finding of findings)
  finding.text = searchable(finding.title, finding.who ?? [], finding.account, finding.message, finding.holders ?? [], finding.powers ?? []);

const words = () => search.value.toLowerCase().split(/\s+/).filter(Boolean);
function matching(rows) {
  const wanted = words();
  return rows.filter(({ text }) => wanted.every((word) => text.includes(word)));
}

function paged(items, size, noun, draw) {
  if (items.length <= size) return draw(items);
  const [place, body] = [make("span"), make("div")];
  let from = 0;
  const back = make("button", { onclick: () => turn(-size) }, "Previous " + noun);
  const on = make("button", { onclick: () => turn(size) }, "Next " + noun);
  function turn(by) {
    from += by;
    const to = Math.min(from + size, items.length);
    place.textContent = number(from + 1) + " to " + number(to) + " of " + number(items.length) + " " + noun;
    back.disabled = from === 0;
    on.disabled = to === items.length;
    body.replaceChildren(draw(items.slice(from, to)));
  }
  turn(0);
  return make("div", {}, make("div", { className: "pager" }, back, on, place), body);
}

function list(headings, rows) {
  const head = make("thead", {}, make("tr", {}, headings.map((heading) => make("th", { scope: "col" }, heading))));
  const body = make("tbody", {}, rows.map((cells) => make("tr", {}, cells.map((cell) => make("td", {}, cell)))));
  return make("table", { className: "list" }, head, body);
}

function heldBy({ holders }, whole) {
  if (holders === undefined) return [];
  if (holders === null) return quiet("The vendor does not report who holds it.");
  if (whole || holders.length <= HOLDERS) return quiet("Held by " + (holders.join(", ") || "nobody") + ".");
  const details = make("details", { className: "quiet" }, make("summary", {}, "Held by " + number(holders.length)));
  details.addEventListener("toggle", () => details.append(holders.join(", ")), { once: true });
  return details;
}

function findingList(some, whole) {
  const tag = ({ title, fails, powers }) => make("span", { className: "tag" + (fails ? " fails" : powers ? " powerful" : "") }, title);
  const about = ({ who, role }, at) =>
    who === undefined ? make("span", { className: "quiet" }, role ?? "The account") : who === some[at - 1]?.who ? "" : make("b", {}, who);
  const rows = some.map((one, at) => [about(one, at), tag(one), one.account, [one.message, heldBy(one, whole)].flat()]);
  return Object.assign(list(["About", "Finding", "Account", "Detail"], rows), { className: "list findings" });
}

// Only the columns that the rows on this page use: all of them would be mostly blank.
function grid(rows) {
  const used = [...new Set(rows.flatMap(({ columns }) => columns))];
  used.sort((a, b) => a.order - b.order || a.label.localeCompare(b.label));
  return paged(used, COLUMNS, "columns", (columns) => {
    const tone = ({ powerful }) => (powerful ? "powerful" : "");
    const heads = columns.map((column) => make("th", { scope: "col", className: tone(column) }, make("span", {}, column.label)));
    const body = rows.map((row) => {
      const held = new Set(row.columns);
      const cells = columns.map((column) =>
        held.has(column) ? make("td", { className: tone(column), title: column.label }, column.powerful ? "▲" : "●") : make("td"),
      );
      return make("tr", {}, make("th", { scope: "row" }, row.label, " ", make("small", {}, row.note)), cells);
    });
    const table = make("table", { className: "grid" }, make("thead", {}, make("tr", {}, make("td"), heads)), make("tbody", {}, body));
    return make("div", { className: "scroll" }, table);
  });
}

function fill(id, rows, draw) {
  const none = quiet(words().length > 0 ? "Nothing matches the search." : "None in the accounts that were read.");
  document.querySelector("#" + id + " > div").replaceChildren(...(rows.length > 0 ? draw(rows) : [none]));
}

function show() {
  const legend = () => quiet("● held, ▲ held and powerful");
  fill("findings", matching(findings), (rows) => [paged(rows, ROWS, "findings", (some) => findingList(some, false))]);
  fill("roles", matching(roleRows), (rows) => [
    legend(),
    ...[...new Set(rows.map(({ account }) => account))].flatMap((account) => [
      make("h3", {}, account),
      paged(rows.filter((row) => row.account === account), ROWS, "roles", grid),
    ]),
  ]);
  fill("people", matching(personRows), (rows) => [legend(), paged(rows, ROWS, "people", grid)]);
}

// Paper has no pages to turn and no sideways scroll, so it gets every match, as lists.
function paper() {
  const labels = ({ columns }) => columns.map(({ label, powerful }) => (powerful ? "▲ " : "") + label).join("\n");
  return [
    quiet((words().length > 0 ? "Only what matches the search “" + search.value + "”. " : "") + "▲ marks what is powerful."),
    make("h2", {}, "Findings"),
    findingList(matching(findings), true),
    make("h2", {}, "What each role grants"),
    list(["Account", "Role", "Grants"], matching(roleRows).map((row) => [row.account, [row.label, quiet(row.note)], labels(row)])),
    make("h2", {}, "Who holds each role"),
    list(["Who", "Roles"], matching(personRows).map((row) => [[row.label, quiet(row.note)], labels(row)])),
  ];
}

search.addEventListener("input", show);
addEventListener("beforeprint", () => document.getElementById("paper").replaceChildren(...paper()));
addEventListener("afterprint", () => document.getElementById("paper").replaceChildren());
show();
`;
