// Runs the workflows' scripts in bash, with stand-ins for `gh` and for the CLI.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse } from "yaml";
import { checkStack, readReviewedPlan } from "../../cli/apply/reviewed";
import { scratchFolder } from "../support/fixtures";
import { checkout } from "./tools";

/** Each call is recorded. The first of `answers` whose pattern matches it says what to print, write and exit with. */
const STAND_IN = `#!/usr/bin/env node
const fs = require("fs"), path = require("path"), args = process.argv.slice(2);
const call = [path.basename(process.argv[1]), ...args].join(" ");
fs.appendFileSync(process.env.CALLS, call + "\\n");
const [, { print = "", code = 0 } = {}] = JSON.parse(process.env.ANSWERS).find(([pattern]) => new RegExp(pattern).test(call)) ?? [];
for (const [at, word] of args.entries()) {
  if (word === "--out") fs.writeFileSync(args[at + 1], "A plan");
  if (word === "--dir" && code === 0) fs.mkdirSync(args[at + 1], { recursive: true }), fs.writeFileSync(args[at + 1] + "/plan.json", "");
}
if (print) console.log(print);
process.exit(code);`;

function runner(workflow: string) {
  const folder = scratchFolder();
  const [bin, temp, calls] = ["bin", "temp", "calls"].map((name) => join(folder, name));
  for (const made of [bin, temp]) mkdirSync(made);
  for (const name of ["gh", "npx"]) writeFileSync(join(bin, name), STAND_IN, { mode: 0o755 });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
      cwd: folder,
      encoding: "utf8",
    }).trim();
  git("init", "--quiet");
  const commits = [1, 2, 3, 4].map(
    (at) => (git("commit", "--allow-empty", "-m", String(at)), git("rev-parse", "HEAD")),
  );
  const { jobs } = parse(readFileSync(join(checkout, `examples/github-workflows/access-${workflow}.yml`), "utf8"));

  function run(step: string, answers = [], variables = {}) {
    writeFileSync(calls, "");
    const env = {
      PATH: [bin, process.env.PATH].join(delimiter),
      STACK: "prod",
      RUNNER_TEMP: temp,
      GITHUB_REPOSITORY: "acme/access",
      GITHUB_STEP_SUMMARY: join(folder, "summary"),
      GITHUB_EVENT_NAME: "push",
      GITHUB_SHA: commits.at(-1),
      CALLS: calls,
      ANSWERS: JSON.stringify(answers),
      ...variables,
    };
    const script = jobs[workflow].steps.find(({ name }) => name === step).run;
    // As GitHub runs a step whose shell is bash.
    const { status, stdout } = spawnSync("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", script], {
      cwd: folder,
      env,
      encoding: "utf8",
    });
    return { code: status, stdout, calls: readFileSync(calls, "utf8").split("\n").filter(Boolean) };
  }
  return { run, commits, temp };
}

const reviewedIn = ({ calls }) => [...calls.join().matchAll(/--reviewed (\S+)/g)].map(([, file]) => file);
const folders = (files) => files.map((file) => file.split("/").at(-2));

test("the deployment gets the plans of the pull requests that were merged since the last good one", () => {
  const { run, commits } = runner("deploy");
  const collected = run("Collect the reviewed plans", [
    ["access-deploy.yml --status success", { print: commits[0] }],
    [`commits/${commits[0]}/pulls`, { print: "deployed" }],
    [`commits/(${commits[1]}|${commits[2]})/pulls`, { print: "rebased" }],
    [`commits/${commits[3]}/pulls`, { print: "expired\nunplanned" }],
    ["--commit rebased", { print: "11" }],
    ["--commit expired", { print: "12" }],
    ["run download 12", { code: 1 }],
  ]);
  expect(collected.code).toBe(0);
  expect(collected.stdout.match(/(?<=::warning::.* at )\w+/g)).toEqual(["expired", "unplanned"]);
  expect(collected.calls.filter((call) => call.includes("download 11 --name plan"))).toHaveLength(1);
  expect(folders(reviewedIn(run("Apply")))).toEqual(["empty", "rebased"]);
});

test("if no plan can be collected, that step fails and the deployment gets an empty plan that the CLI accepts", async () => {
  const { run } = runner("deploy");
  expect(run("Collect the reviewed plans", [["/pulls", { code: 1 }]]).code).toBe(1);
  const [file, ...others] = reviewedIn(run("Apply"));
  const plan = await readReviewedPlan(file);
  checkStack(plan, "acme/access/prod");
  expect([plan.people, others]).toEqual([[], []]);
});

test("a run by hand needs no review and may raise the limit, but only for the commit that it was started on", () => {
  const { run, commits } = runner("deploy");
  const byHand = { GITHUB_EVENT_NAME: "workflow_dispatch", MAX_LOSING: "40" };
  const applied = run("Apply", [["apply", { code: 2 }]], byHand);
  expect(applied).toMatchObject({ code: 2, calls: [expect.stringMatching(/saas-rbac apply .* --max-losing 40$/)] });
  expect(run("Apply", [], { ...byHand, GITHUB_SHA: commits[0] })).toMatchObject({ code: 1, calls: [] });
});

test.each([
  [0, true],
  [1, false],
  [2, true],
])("a pull request's plan that exits %i is kept: %s", (code, isKept) => {
  const { run, temp } = runner("plan");
  expect(run("Plan", [["plan", { code }]]).code).toBe(code);
  expect([existsSync(join(temp, "plan.json")), existsSync(join(temp, "plan.md"))]).toEqual([isKept, true]);
});

test.each([
  ["", /--method POST .*issues\/7\/comments/],
  ["31\n32", /--method PATCH .*issues\/comments\/31/],
])("with the earlier comments %j, one comment has the plan", (print, call) => {
  const { run, temp } = runner("plan");
  run("Plan");
  expect(run("Comment", [["--paginate", { print }]], { NUMBER: "7" }).calls).toEqual([
    expect.anything(),
    expect.stringMatching(call),
  ]);
  expect(readFileSync(join(temp, "comment.md"), "utf8")).toMatch(/^<!-- saas-rbac plan: prod -->\nA plan/);
});
