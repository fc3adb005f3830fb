// Times memberships on the real engine, beside the floor that the requests and the engine set.
import { Command, InvalidArgumentError, Option } from "commander";
import { machine, printVerdict, round } from "./engine/report.mjs";
import { LATENCY_MS, measure, measureSerialApply } from "./members/measure.mjs";
import { PEOPLE, rows, targets } from "./members/rows.mjs";
import { steps } from "./members/steps.mjs";
import { vendors } from "./members/vendors.mjs";

const SIZES = [PEOPLE, 10 * PEOPLE];

const atLeast = (least) => (text) => {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} up.`);
};
const addSize = (text, sizes) => [...(sizes === SIZES ? [] : sizes), atLeast(1)(text)];
const someOf = (flags, help, table) => new Option(flags, help).choices(Object.keys(table)).default(Object.keys(table));

const command = new Command("bench:members")
  .addOption(someOf("--row <names...>", "the rows to run", rows))
  .addOption(someOf("--step <names...>", "the steps to run; the first apply always runs", steps))
  .option(
    "--people <counts...>",
    "the sizes; beyond the first, only some rows and steps run unless named",
    addSize,
    SIZES,
  )
  .option("--roles <count>", "the roles that they are spread over", atLeast(3), 20)
  .option("--parallel <count>", "the engine's --parallel", atLeast(1), 8)
  .option("--no-serial", "leave out EVRYTHNG's apply with one write at a time")
  .option("--profile <folder>", "write CPU profiles of the program and the provider, which slows both")
  .parse();
const options = command.opts();
const isNamed = (option) => command.getOptionValueSource(option) === "cli";
const scaling = options.row.filter((name) => rows[name].scales || isNamed("row"));

/** The engine works while requests are on their way, so the floor is the larger of the two and not their sum. */
const floorOf = ({ networkSeconds, engineSeconds }) => Math.max(networkSeconds, engineSeconds);

const columns = {
  seconds: ({ seconds }) => seconds.toFixed(1),
  network: ({ networkSeconds }) => networkSeconds?.toFixed(1),
  engine: ({ engineSeconds }) => engineSeconds?.toFixed(1),
  "x floor": (result) => result.engineSeconds && (result.seconds / floorOf(result)).toFixed(2),
  requests: ({ requests }) => requests,
  needed: ({ needed }) => needed,
  directory: ({ directory }) => directory,
  "CPU s": ({ providerCpu }) => providerCpu.toFixed(1),
  MB: ({ providerMb }) => providerMb.toFixed(0),
};

const line = (title, cells) =>
  console.log(`  ${title.padEnd(20)}${cells.map((cell = "") => String(cell).padStart(10)).join("")}`);

const results = new Map();

async function runRow(name, people) {
  const { roles, parallel } = options;
  const wanted = options.step.filter((step) => people === options.people[0] || steps[step].scales || isNamed("step"));
  const chosen = Object.keys(steps).filter((step) => step === "apply" || wanted.includes(step));
  const { rolesEach } = vendors[rows[name].vendor];
  const row = { ...rows[name], name, people, roles, rolesEach, parallel, steps: chosen };
  const report = (step, result, title = steps[step].title) => {
    results.set(`${name} ${people} ${step}`, result);
    const cells = Object.values(columns).map((cell) => cell(result));
    line(title, cells);
  };
  console.log(`\n${row.title}: ${people} people in ${roles} roles, ${rolesEach} each`);
  line("", Object.keys(columns));
  await measure(row, options.profile, report);
  if (row.serial && options.serial) report("serial", await measureSerialApply(row), "one write at a time");
}

console.log(machine());
console.log(`The emulator answers in ${LATENCY_MS} ms, and the engine runs with --parallel ${options.parallel}.`);
console.log("The floor is the larger of `network` (the needed requests, at the client's concurrency) and `engine`.");
console.log("`requests` includes `directory`. CPU time and peak memory are the provider's.");
for (const [at, people] of options.people.entries())
  for (const name of at === 0 ? options.row : scaling) await runRow(name, people);

console.log();
const figure = (row, people, step, name) => results.get(`${row} ${people} ${step}`)?.[name] ?? NaN;
for (const target of targets(figure, options.people, scaling))
  printVerdict({ ...target, note: target.engineAlone && `the engine alone: ${round(target.engineAlone)}` });
