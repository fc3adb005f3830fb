import { belowEngine, failure } from "../support/fixtures";
import { vendors } from "./vendors";

const KEYS = {
  mparticle: ["clientSecret", "MPARTICLE_CLIENT_SECRET"],
  periscope: ["apiKey", "PERISCOPE_API_KEY"],
  treasuredata: ["apiKey", "TREASUREDATA_API_KEY"],
  evrythng: ["apiKey", "EVRYTHNG_API_KEY"],
  adobe: ["clientSecret", "ADOBE_CLIENT_SECRET"],
};

test.each(Object.keys(KEYS))("%s: a refused key names --run-program only if Pulumi replayed it", async (vendor) => {
  const [[key, variable], config] = [KEYS[vendor], {}];
  const { emulator, stack } = await belowEngine({}, { config });
  const { program } = vendors[vendor];
  await stack.up(program(emulator, "Before"));
  const old = emulator.env[variable];
  emulator[vendor].credentials[key] += "0";
  stack.env[variable] = old;
  expect(await failure(stack.refresh())).not.toContain("--run-program");

  config[`${vendor}:${key}`] = old;
  const note = new RegExp(`If you have changed ${vendor}:${key} since the last .*--run-program`);
  expect(await failure(stack.refresh())).toMatch(note);
  expect(await failure(stack.destroy())).toMatch(note);
  expect(await failure(stack.up(program(emulator, "After")))).not.toContain("--run-program");
});
