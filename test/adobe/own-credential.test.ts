import { belowEngine, failure } from "../support/fixtures";
import { binding, membersOf, role } from "./program";

const OTHER = "000000000000000000000bad@techacct.adobe.com";

async function heldByCredential(id, tokenFormat = "jwt", tokenUserId = "id") {
  const { emulator, stack } = await belowEngine(
    { adobe: { tokenFormat, tokenUserId } },
    { env: { ADOBE_TECHNICAL_ACCOUNT_ID: id } },
  );
  await stack.up(role({ forceDestroy: true }));
  const [held, own] = [emulator.adobe.role("Stewards"), emulator.adobe.credentials.technicalAccountId];
  emulator.adobe.addSubject(held.id, own, "api-integration");
  const emptied = { ...role({ forceDestroy: true }), ...binding(held.id, [], { exclusive: true }) };
  return { stack, held, emptied, own: `api-integration:${own}` };
}

test.each([undefined, OTHER])("the token's account keeps its role where technicalAccountId is %s", async (id) => {
  const { stack, held, emptied, own } = await heldByCredential(id);
  expect(await failure(stack.up(emptied))).toContain(`${own}: that is the credential in use`);
  expect(await failure(stack.destroy())).toContain("holds it: that is the credential in use");
  expect(membersOf(held)).toEqual([own]);
});

test("a setting that differs from the token is pointed out", async () => {
  const { stack, emptied } = await heldByCredential(OTHER);
  const { warnings } = await stack.preview(emptied).catch((error) => error);
  expect(warnings).toContain(`adobe:technicalAccountId is ${OTHER}, but the token is for`);
});

test("where the credential's id is unknown, removing one warns", async () => {
  const { stack, emptied, own } = await heldByCredential(undefined, "opaque");
  expect((await stack.preview(emptied)).warnings).toContain(`${own} may be the credential in use`);
});

test("the technical account's email is refused as a subject and as a setting", async () => {
  const { emulator, stack } = await belowEngine();
  const { technicalAccountEmail: email, roles } = emulator.adobe;
  for (const kind of ["api-integration", "user"])
    expect(await failure(stack.preview(binding(roles[0].id, [`${kind}:${email}`])))).toContain(
      "account's email. Write its id",
    );
  stack.env.ADOBE_TECHNICAL_ACCOUNT_ID = email;
  expect(await failure(stack.preview(role()))).toMatch(/TECHNICAL_ACCOUNT_ID.*technical account's email/);
});

test("a token that names the email is not taken to name the id", async () => {
  const { stack, emptied, own } = await heldByCredential(undefined, "jwt", "email");
  expect((await stack.preview(emptied)).warnings).toContain(`${own} may be the credential in use`);
});
