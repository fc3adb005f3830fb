import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/fixtures";
import { linkPackages, run } from "./tools";

test("the engine and a constructor's error name the declaring line, and the program keeps its stack traces", async () => {
  const program = `const pulumi = require("@pulumi/pulumi");
    const declare = (opts) => new (require("pulumi-saas-rbac").mparticle.CustomRole)("role", {}, opts);
    const seen = {};
    Error.stackTraceLimit = 17;
    pulumi.runtime.setMocks({ newResource: ({ inputs }) => ({ id: "1", state: inputs }) }).then(() => {
      const monitor = pulumi.runtime.getMonitor();
      const register = monitor.registerResource.bind(monitor);
      monitor.registerResource = (request, done) => {
        if (request.getName() === "role") seen.frames = request.getStacktrace().toObject().framesList;
        register(request, done);
      };
      declare();
      seen.limits = [Error.stackTraceLimit];
      try {
        declare({ transformations: [() => { throw new Error("Not this one."); }] });
      } catch (error) {
        seen.stack = error.stack;
      }
      seen.limits.push(Error.stackTraceLimit);
    });
    process.once("beforeExit", () => console.log(JSON.stringify(seen)));`;
  const cwd = scratchFolder();
  linkPackages(cwd);
  writeFileSync(join(cwd, "program.cjs"), program);

  const { frames, stack, limits } = JSON.parse((await run(process.execPath, ["program.cjs"], { cwd })).stdout);

  expect(frames.map(({ pc }) => `${pc?.uri}:${pc?.line}`)).toContainEqual(expect.stringMatching(/program\.cjs:2$/));
  expect(stack).toMatch(/^Error: Not this one\.\n[^]*program\.cjs:2:/);
  expect(limits).toEqual([17, 17]);
});
