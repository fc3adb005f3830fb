import { steps } from "./steps.mjs";
import { vendors } from "./vendors.mjs";

/** A row that `scales` is run at every size. The others are run at the first, unless they are asked for by name. */
export const rows = {
  periscope: { title: "Periscope", vendor: "periscope", byAddress: true },
  treasuredata: { title: "Treasure Data", vendor: "treasuredata", byAddress: true, scales: true },
  "evrythng-id": { title: "EVRYTHNG by id", vendor: "evrythng", serial: true },
  "evrythng-address": { title: "EVRYTHNG by address", vendor: "evrythng", byAddress: true },
  "adobe-id": { title: "Adobe by id", vendor: "adobe" },
  "adobe-address": { title: "Adobe by address", vendor: "adobe", byAddress: true, scales: true },
};

/** The size that the caps on requests are set for. */
export const PEOPLE = 1000;

function targetsAtFirstSize(figure, people) {
  const of = (row, step, name) => figure(row, people, step, name);
  const capped = (value) => (people === PEOPLE ? value : NaN);
  return [
    {
      what: "Periscope, first apply, requests for each membership",
      value: capped(of("periscope", "apply", "requests") / (people * vendors.periscope.rolesEach)),
      most: 2.2,
    },
    { what: "Periscope, one leaver, requests", value: capped(of("periscope", "leaver", "requests")), most: 18 },
    {
      what: "Adobe by address, first apply, directory requests",
      value: capped(of("adobe-address", "apply", "directory")),
      most: 5,
    },
    {
      what: "Adobe by address, first apply, times the time by id",
      value: of("adobe-address", "apply", "seconds") / of("adobe-id", "apply", "seconds"),
      most: 1.3,
    },
    ...["preview", "leaver"].map((step) => ({
      what: `Adobe by address, ${steps[step].title}, directory requests`,
      value: of("adobe-address", step, "directory"),
      most: 0,
    })),
    {
      what: "EVRYTHNG by id, first apply, requests",
      value: capped(of("evrythng-id", "apply", "requests")),
      most: 1200,
    },
    {
      what: "EVRYTHNG by id, first apply, times as fast as one write at a time",
      value: of("evrythng-id", "serial", "seconds") / of("evrythng-id", "apply", "seconds"),
      least: 2.5,
    },
  ];
}

function targetsOfScale(figure, row, small, large) {
  const growth = (step, name) => figure(row, large, step, name) / figure(row, small, step, name);
  const lead = `${rows[row].title}, ${large / small} times the people`;
  const run = Object.keys(steps).filter((step) => !Number.isNaN(growth(step, "seconds")));
  const peaks = run.map((step) => figure(row, large, step, "providerMb"));
  return [
    ...run.map((step) => ({
      what: `${lead}, ${steps[step].title}, times the time`,
      value: growth(step, "seconds"),
      most: 1.2 * (large / small),
      engineAlone: growth(step, "engineSeconds"),
    })),
    { what: `${lead}, MB in the provider`, value: Math.max(...peaks), most: 500 },
  ];
}

/** `figure(row, people, step, name)` is `NaN` for what was not run. */
export function targets(figure, [first, ...larger], scaling) {
  return [
    ...targetsAtFirstSize(figure, first),
    ...larger.flatMap((large) => scaling.flatMap((row) => targetsOfScale(figure, row, first, large))),
  ];
}
