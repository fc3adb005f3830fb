import { deepStrictEqual, ok } from "node:assert";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { withProject } from "../engine/project.mjs";
import { steps } from "./steps.mjs";
import { vendors } from "./vendors.mjs";

export const LATENCY_MS = 50;

const beside = (file) => new URL(file, import.meta.url);
const program = beside("program.cjs");

function addPeople({ vendor, people, byAddress }, emulator) {
  const { add, subjectOf } = vendors[vendor];
  return Array.from({ length: people }, (_, at) => {
    const email = `person-${at}@example.com`;
    const id = add(emulator[vendor], email);
    return { at, id, subject: byAddress ? `user:${email}` : subjectOf(id) };
  });
}

/** A person's roles are evenly spread over the program, so that no vendor gains by their being neighbours. */
function teamsOf({ roles, rolesEach }, people) {
  const teams = Array.from({ length: roles }, (_, at) => ({ name: `Team ${at}`, members: [] }));
  const stride = Math.floor(roles / rolesEach);
  for (const person of people)
    for (let nth = 0; nth < rolesEach; nth++) teams[(person.at + nth * stride) % roles].members.push(person);
  return teams;
}

function operationOf(row, step, teams) {
  const { vendor, parallel } = row;
  const roster = teams.map(({ name, members }) => ({ name, subjects: members.map(({ subject }) => subject) }));
  const { roleClass } = vendors[vendor];
  return { verb: step.verb, expected: step.expected(row), parallel, vendor, roleClass, roster };
}

/** Runs one step, which is void unless the emulator then has exactly the declared members. */
async function runStep(row, step, { emulator, probe }, people, profile) {
  const { holders, isDirectory } = vendors[row.vendor];
  const teams = teamsOf(row, people.slice(step.leavers));
  const operation = operationOf(row, step, teams);
  emulator.options.latencyMs = LATENCY_MS;
  const result = await probe(operation, {}, profile);
  for (const { name, members } of teams)
    deepStrictEqual(holders(emulator[row.vendor], name).toSorted(), members.map(({ id }) => id).sort());
  ok(step.verb === "up" || !emulator.requests.some(({ write }) => write), `The ${step.title} wrote to the vendor.`);
  const directory = emulator.requests.filter(({ path }) => isDirectory(path)).length;
  return { ...result, directory, operation };
}

/** The same operation on the floor's stack, which comes to store what the package's has. */
async function engineSeconds({ folder, operate }, operation, stored) {
  const file = join(folder, "stored.json");
  writeFileSync(file, JSON.stringify(stored));
  return (await operate({ ...operation, contender: "floor" }, { BENCH_STORED: file })).seconds;
}

function requestFloor(row, step, { roster }) {
  const { needs, concurrency } = vendors[row.vendor];
  const sizes = roster.map(({ subjects }) => subjects.length);
  const needed = step.needed(row, needs(row.people, sizes, row.rolesEach));
  return { needed, networkSeconds: (Math.ceil(needed / concurrency) * LATENCY_MS) / 1000 };
}

/** Takes one stack through the row's steps, and reports each as it ends. */
export function measure(row, profileFolder, report) {
  return withProject({ program }, (project) =>
    withProject({ program, host: beside("floor.cjs") }, async (floor) => {
      const people = addPeople(row, project.emulator);
      let stored;
      for (const name of row.steps) {
        const step = steps[name];
        const profile = profileFolder && resolve(profileFolder, `${row.name}-${row.people}-${name}`);
        const { operation, ...result } = await runStep(row, step, project, people, profile);
        if (step.verb === "up") stored = await project.resources();
        const engine = await engineSeconds(floor, operation, stored);
        report(name, { ...result, ...requestFloor(row, step, operation), engineSeconds: engine });
      }
    }),
  );
}

export function measureSerialApply(row) {
  return withProject({ program, host: beside("serial.cjs") }, (project) =>
    runStep(row, steps.apply, project, addPeople(row, project.emulator)),
  );
}
