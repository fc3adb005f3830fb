import { mparticle } from "../../provider";
import { failure } from "../support/fixtures";
import { onEngine } from "../support/on-engine";

const program = () => void new mparticle.CustomRole("role", { name: "Role", tasks: ["rules:view"] });

test("a credential is in no state, log or error, and a rotated one works with no up between", async () => {
  const { emulator, stack } = await onEngine({ mparticle: { credentials: { clientSecret: "MARKER-first" } } });
  const seen = [(await stack.up(program)).output, JSON.stringify(await stack.state())];
  const token = emulator.requests.at(-1).headers.authorization.replace("Bearer ", "");

  emulator.inject({
    path: "/oauth/token",
    status: 401,
    body: { error_description: "No client has the secret MARKER-first" },
  });
  seen.push(await failure(stack.refresh()));
  expect(seen.at(-1)).toContain("No client has the secret [hidden]");

  emulator.mparticle.credentials.clientSecret = "MARKER-second";
  emulator.mparticle.expireTokens();
  stack.setEnv({ MPARTICLE_CLIENT_SECRET: "MARKER-second" });
  seen.push((await stack.refresh()).output, (await stack.destroy()).output);
  expect(emulator.mparticle.roles).toEqual([]);
  expect(seen.join()).not.toContain("MARKER");
  expect(seen.join()).not.toContain(token);
});

test("stack config comes before the environment, and warns of a plain-text credential", async () => {
  const { emulator, stack } = await onEngine({}, { env: { MPARTICLE_CLIENT_SECRET: "wrong-secret" } });
  const { clientSecret } = emulator.mparticle.credentials;
  await stack.setConfig({ "mparticle:clientSecret": clientSecret });
  expect((await stack.preview(program)).output).toContain("mparticle:clientSecret is in plain text");

  await stack.setConfig({ "mparticle:clientSecret": { value: clientSecret, secret: true } });
  expect((await stack.up(program)).output).not.toContain("plain text");
  expect(emulator.mparticle.role("role")).toBeDefined();

  await stack.setConfig({ "mparticle:acountId": "1" });
  expect(await failure(stack.preview(program))).toContain(
    'mparticle:acountId is not a setting. Did you mean "accountId"?',
  );
});

test("missing credentials fail in preview and say how to set them", async () => {
  const { stack } = await onEngine({}, { env: { MPARTICLE_CLIENT_SECRET: undefined } });
  expect(await failure(stack.preview(program))).toContain(
    "Run `pulumi config set --secret mparticle:clientSecret`, or set MPARTICLE_CLIENT_SECRET.",
  );
});

test("a refresh or destroy that replays a rotated key says so, and works with --run-program", async () => {
  const { emulator, stack } = await onEngine();
  const rotate = async (value) => {
    emulator.mparticle.credentials.clientSecret = value;
    emulator.mparticle.expireTokens();
    await stack.setConfig({ "mparticle:clientSecret": { value, secret: true } });
  };
  const note = /If you have changed mparticle:clientSecret since the last `pulumi up`.*`--run-program`/;
  await rotate("first-secret");
  await stack.up(program);

  await rotate("second-secret");
  expect(await failure(stack.up(program, { refresh: true }))).toMatch(note);
  await stack.up(program, { refresh: true, runProgram: true });

  await rotate("third-secret");
  expect(await failure(stack.destroy())).toMatch(note);
  await stack.destroy({ runProgram: true });
  expect(emulator.mparticle.roles).toEqual([]);
});
