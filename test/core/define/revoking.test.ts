// Access that should end, ends: the bindings of every vendor.
import { declare } from "../../support/declaration";
import { belowEngine, failure, writes } from "../../support/fixtures";
import { bindingVendors, membership, outageAfterWrite } from "../../support/memberships";

async function setUp(vendor, options = {}) {
  const env = { SAAS_RBAC_READ_BACK_TIMEOUT: "0.1" };
  const { emulator, stack } = await belowEngine({ adobe: { unknownSubjects: "refused" }, ...options }, { env });
  const team = membership(emulator, vendor);
  const bind = (subjects, args = {}) =>
    declare(`${vendor}:RoleSubjectBinding`, { roleId: team.roleId, subjects, ...args });
  const keeps = (subject, verb = "keeps") => new RegExp(`Not revoked:\\n  ${subject} ${verb} \\w+ ${team.roleId}$`);
  return { emulator, stack, bind, keeps, ...team };
}

/** As the first release stored it. */
function withoutIds(stack) {
  for (const { inputs, outputs } of stack.state.values()) {
    const old = { __format: 1, __listed: outputs.__listed.map(({ name }) => name) };
    for (const props of [inputs, outputs]) Object.assign(props, old);
  }
}

describe.each(bindingVendors)("at %s", (vendor) => {
  test("a deletion succeeds if the role is deleted while it is under way", async () => {
    const { emulator, stack, bind, roleId, a } = await setUp(vendor);
    await stack.up({ team: bind([a]) });
    const site = emulator[vendor];
    const run = () => (site.removeRole ?? site.removePolicy).call(site, roleId);
    emulator.inject({ vendor, when: ({ write }) => write, applied: true, run });
    await stack.destroy();
    expect([stack.state.size, writes(emulator).length]).toEqual([0, 2]);
  });

  test.each([400, 403, 500])(
    "an addition that fails with %i blocks no removal and no other addition",
    async (status) => {
      const { stack, bind, held, refuse, a, b, c } = await setUp(vendor);
      await stack.up({ team: bind([b]) });
      refuse(c, status);
      const message = await failure(stack.up({ team: bind([a, c]) }));
      expect(message).toContain("Not this one");
      expect(message).not.toContain("Not revoked");
      expect(held()).toEqual([a]);
    },
  );

  test.each([400, 500])("a removal that fails with %i blocks no other, and is named", async (status) => {
    const { emulator, stack, bind, keeps, held, refuse, a, b, c } = await setUp(vendor);
    await stack.up({ team: bind([a, b, c]) });
    refuse(a, status);
    expect(await failure(stack.up({ team: bind([c]) }))).toMatch(keeps(a));
    expect(held()).toEqual([a, c]);
    expect(await failure(stack.destroy())).toMatch(keeps(a));
    expect(held()).toEqual([a]);
    emulator.clearFaults();
    await stack.up({ team: bind([]) });
    expect(held()).toEqual([]);
  });

  test("a run that cannot reach the vendor says who keeps what", async () => {
    const { emulator, stack, bind, keeps, a, b } = await setUp(vendor);
    await stack.up({ team: bind([a, b]) });
    emulator.inject({ status: 503, times: Infinity });
    expect(await failure(stack.up({ team: bind([a]) }))).toMatch(keeps(b));
    expect(await failure(stack.destroy())).toMatch(keeps(`${a}, ${b}`, "keep"));
  });

  test("a deleted member blocks no other binding's deletion after a refresh", async () => {
    const { stack, bind, held, deleteAccount, a, b } = await setUp(vendor);
    await stack.up({ first: bind([a]), second: bind([b]) });
    deleteAccount(a);
    await stack.refresh();
    const outcome = await stack.up({ first: bind([a]) }, { continueOnError: true }).then(() => "passes", String);
    // Adobe cannot be asked whether an id still exists.
    expect(outcome).toMatch(vendor === "adobe" ? `could not add ${a}` : /^passes$/);
    expect([held(), stack.state.has("second")]).toEqual([[], false]);
  });

  test.each([true, false])(
    "what a failed update may have given is revoked later (refreshed: %s)",
    async (refreshed) => {
      const { emulator, stack, bind, held, a, b } = await setUp(vendor);
      await stack.up({ team: bind([a]) });
      outageAfterWrite(emulator);
      await failure(stack.up({ team: bind([a, b]) }));
      expect(held()).toEqual([a, b]);
      emulator.clearFaults();
      if (refreshed) await stack.refresh();
      else expect((await stack.preview({ team: bind([a]) })).warnings).toContain(`- subjects: ${b}`);
      await stack.up({ team: bind([a]) });
      expect(held()).toEqual([a]);
    },
  );

  test("a revert gives back what an update took before an outage, with no refresh", async () => {
    const { emulator, stack, bind, held, a, b } = await setUp(vendor);
    const before = { team: bind([a, b]) };
    await stack.up(before);
    outageAfterWrite(emulator);
    await failure(stack.up({ team: bind([a]) }));
    expect(held()).toEqual([a]);
    emulator.clearFaults();
    expect((await stack.preview(before)).warnings).toContain(`+ subjects: ${b}`);
    await stack.up(before);
    expect(held()).toEqual([a, b]);
    expect((await stack.preview(before)).changes).toEqual({});
  });

  test("what a failed create may have given is revoked with it", async () => {
    const { emulator, stack, bind, held, a } = await setUp(vendor);
    outageAfterWrite(emulator);
    await failure(stack.up({ team: bind([a]) }));
    emulator.clearFaults();
    await stack.up({});
    expect(held()).toEqual([]);
  });

  test("a member who was left to a binding that never got applied is still revoked", async () => {
    const { stack, bind, held, a } = await setUp(vendor);
    await stack.up({ first: bind([a]) });
    await failure(stack.up({ first: bind([]), second: bind([a], { typo: true }) }));
    expect(held()).toEqual([a]);
    await stack.refresh();
    expect((await stack.up({ first: bind([]) })).changes).toEqual({ update: 1 });
    expect(held()).toEqual([]);
    expect((await stack.preview({ first: bind([]) })).changes).toEqual({});
  });

  test("a binding forgets a member once the binding that they moved to has them", async () => {
    const { stack, bind, a } = await setUp(vendor);
    await stack.up({ first: bind([a]), second: bind([]) });
    await stack.up({ first: bind([]), second: bind([a]) });
    expect((await stack.up({ first: bind([]), second: bind([]) })).changes).toEqual({ update: 1 });
  });

  test("a secret subject's id and address stay out of errors and warnings", async () => {
    const { emulator, stack, bind, idOf, isAbout, a } = await setUp(vendor);
    await stack.up({ team: bind([a], { __secret: ["subjects"] }) });
    const id = idOf(a).split(":")[1];
    emulator.inject({ when: isAbout(a), status: 400, body: { message: `No: ${id}, A@Example.com` }, times: Infinity });
    const message = await failure(stack.up({ team: bind([]) }));
    expect(message).toContain("No: [hidden]");
    for (const secret of [id, a.split(":")[1]]) expect(message.toLowerCase()).not.toContain(secret.toLowerCase());
    expect(stack.state.get("team").outputs.__secret ?? ["subjects"]).toEqual(["subjects"]);
  });

  test.each([
    ["\u200b", "U+200B (zero width space)"],
    ["\u00a0", "U+00A0 (no-break space)"],
    ["\u3164", "U+3164 at position"],
  ])("refuses a subject that holds %j", async (character, words) => {
    const { stack, bind, a } = await setUp(vendor);
    expect(await failure(stack.preview({ team: bind([a + character]) }))).toContain(`invisible character ${words}`);
  });

  test("state without ids takes a removal, and learns the ids of the rest", async () => {
    const { stack, bind, held, idOf, a, b } = await setUp(vendor);
    await stack.up({ team: bind([a, b]) });
    withoutIds(stack);
    expect((await stack.preview({ team: bind([a, b]) })).changes).toEqual({});
    await stack.up({ team: bind([a]) });
    expect(held()).toEqual([a]);
    expect(stack.state.get("team").outputs).toMatchObject({ __format: 2, __listed: [{ name: a, id: idOf(a) }] });
  });
});

describe.each(["periscope", "treasuredata", "evrythng"])("a member who is deleted at %s", (vendor) => {
  test.each([true, false])("is a warning, and the others are revoked (ids in state: %s)", async (hasIds) => {
    const { stack, bind, held, deleteAccount, a, b } = await setUp(vendor);
    await stack.up({ team: bind([a, b]) });
    if (!hasIds) withoutIds(stack);
    deleteAccount(a);
    const warning = new RegExp(`${a} is gone from .*. You can remove it from the list`);
    expect((await stack.preview({ team: bind([a]) })).warnings).toMatch(warning);
    expect((await stack.up({ team: bind([a]) })).warnings).toMatch(warning);
    expect(held()).toEqual([]);
    expect((await stack.refresh()).changes).toEqual({});
    expect(await stack.preview({ team: bind([a]) })).toEqual({ changes: {}, warnings: expect.stringMatching(warning) });
  });

  test("after a refresh found them without the role is no typo either", async () => {
    const { stack, bind, revoke, roleId, deleteAccount, a } = await setUp(vendor);
    await stack.up({ team: bind([a]) });
    revoke(roleId, a);
    await stack.refresh();
    deleteAccount(a);
    expect((await stack.up({ team: bind([a]) })).warnings).toContain("is gone");
  });

  test("goes along when the binding's role changes, but is a mistake in a binding that never had them", async () => {
    const { stack, bind, addRole, deleteAccount, a } = await setUp(vendor);
    await stack.up({ team: bind([a]), other: bind([]) });
    deleteAccount(a);
    expect(await failure(stack.preview({ team: bind([]), other: bind([a]) }))).toContain(`has no ${a}`);
    expect((await stack.up({ team: bind([a], { roleId: addRole("Other") }) })).warnings).toContain("is gone");
  });

  test("fails alone where the vendor cannot confirm it", async () => {
    const { emulator, stack, bind, held, idOf, deleteAccount, a, b } = await setUp(vendor);
    await stack.up({ team: bind([a, b]) });
    const { handle = idOf(a).split(":")[1] } = stack.state.get("team").outputs.__listed[0];
    deleteAccount(a);
    emulator.inject({ when: ({ path }) => path.split("/").includes(handle), status: 403, times: Infinity });
    expect(await failure(stack.up({ team: bind([a]) }))).toContain("(403)");
    expect(held()).toEqual([]);
  });
});

describe.each(["periscope", "treasuredata"])("an address at %s", (vendor) => {
  test.each(["up", "destroy"])("that has changed is revoked by its id in %s", async (operation) => {
    const { stack, bind, held, readdress, b } = await setUp(vendor);
    await stack.up({ team: bind([b]) });
    readdress(b, "married");
    await stack[operation]({ team: bind([]) });
    expect(held()).toEqual([]);
  });

  test("that has changed is no drift, and writing the new one causes no write", async () => {
    const { emulator, stack, bind, readdress, b } = await setUp(vendor);
    await stack.up({ team: bind([b], { exclusive: true }) });
    const married = readdress(b, "married");
    expect(await stack.refresh()).toEqual({ changes: {}, warnings: expect.stringContaining(`is now ${married}`) });
    emulator.requests = [];
    await stack.up({ team: bind([married], { exclusive: true }) });
    expect(writes(emulator)).toEqual([]);
  });

  test("that has passed to somebody else neither gives them the role nor takes it from them", async () => {
    const { stack, bind, held, grant, roleId, readdress, addSubject, a, b } = await setUp(vendor);
    await stack.up({ team: bind([b]) });
    const married = readdress(b, "married");
    addSubject("b");
    await stack.refresh();
    await stack.up({ team: bind([a, b]) });
    expect(held()).toEqual([a, married]);
    grant(roleId, b);
    await stack.up({ team: bind([a]) });
    expect(held()).toEqual([a, b]);
  });

  test.each([true, false])(
    "that gets a new account is bound by a refresh and an up (seen gone: %s)",
    async (seenGone) => {
      const { stack, bind, held, deleteAccount, addSubject, a } = await setUp(vendor);
      await stack.up({ team: bind([a]) });
      deleteAccount(a);
      if (seenGone) await stack.refresh();
      addSubject("a");
      await stack.refresh();
      await stack.up({ team: bind([a]) });
      expect(held()).toEqual([a]);
    },
  );

  test("that another binding lists under its former spelling keeps the role", async () => {
    const { stack, bind, held, idOf, readdress, a } = await setUp(vendor);
    await stack.up({ byId: bind([idOf(a)]), byAddress: bind([a]) });
    const married = readdress(a, "married");
    await stack.up({ byId: bind([]), byAddress: bind([a]) });
    expect(held()).toEqual([married]);
  });

  test("that two accounts have is an error naming both ids", async () => {
    const { emulator, stack, bind, idOf, a } = await setUp(vendor);
    const twin = emulator[vendor].addUser({ email: "A@example.com" });
    expect(await failure(stack.preview({ team: bind([a]) }))).toContain(
      `more than one ${a}: ${idOf(a)}, user:${twin.id}`,
    );
  });

  test("that changed before state had ids is a warning that says how to find the holder", async () => {
    const { stack, bind, readdress, b } = await setUp(vendor);
    await stack.up({ team: bind([b]) });
    withoutIds(stack);
    readdress(b, "married");
    expect((await stack.up({ team: bind([]) })).warnings).toMatch(/state has no id for it.*saas-rbac audit/);
  });

  test.each([
    ["nobody@example.com", undefined],
    ["d@example.com", undefined],
    ["anlayst@example.com", "analyst@example.com"],
    ["analyst@exmple.com", "analyst@example.com"],
    ["analyst@elsewhere.com", undefined],
  ])("that is unknown, such as %s, suggests %s", async (address, meant) => {
    const { stack, bind } = await setUp(vendor);
    const message = await failure(stack.preview({ team: bind([`user:${address}`]) }));
    expect(message).toContain(`has no user:${address}`);
    expect(/Did you mean "user:(.*)"/.exec(message)?.[1]).toBe(meant);
  });
});

test("an EVRYTHNG operator who cannot be moved to the new role still loses the old one", async () => {
  const { emulator, stack, bind, held, addRole, a } = await setUp("evrythng");
  const other = addRole("Other");
  await stack.up({ first: bind([a]), second: bind([], { roleId: other }) });
  emulator.inject({ when: ({ body }) => body?.role === other, status: 400, times: Infinity });
  await failure(stack.up({ first: bind([]), second: bind([a], { roleId: other }) }));
  expect([held(), held("none").includes(a)]).toEqual([[], true]);
});

describe("absence from a list that is cut short proves nothing", () => {
  async function withLongRole(count, switches) {
    const setting = await setUp("adobe", { adobe: { subjectPaging: "offset", ...switches } });
    for (let at = 1; at < count; at++) setting.grant(setting.roleId, `user:stranger${at}@AdobeID`);
    await setting.stack.up({ team: setting.bind([setting.a]) });
    setting.emulator.adobe.options.subjectPaging = "ignoresStart";
    return setting;
  }

  test.each([
    [101, 100],
    [30, 20],
  ])(
    "with %i members in Adobe's pages of %i, the removal is sent and the run says that it is not proved",
    async (count, maxPageSize) => {
      const { stack, bind, keeps, held, a } = await withLongRole(count, { maxPageSize });
      expect(await failure(stack.refresh())).toContain("may be cut short");
      const message = await failure(stack.up({ team: bind([]) }));
      expect(message).toContain("may be cut short");
      expect(message).toMatch(keeps(a, "may keep"));
      expect(held()).not.toContain(a);
    },
  );

  test.each(["accepted", "refused"])(
    "at Adobe's pages of an odd size, the removal is sent (repeats %s)",
    async (repeatedMembership) => {
      const { emulator, stack, bind, held, a } = await withLongRole(12, { maxPageSize: 7, repeatedMembership });
      const stored = structuredClone(stack.state.get("team"));
      await stack.up({ team: bind([]) });
      expect(held()).not.toContain(a);
      // Once more, now that the member really is not there.
      stack.state.set("team", stored);
      await stack.destroy();
      expect(writes(emulator)).toHaveLength(3);
    },
  );

  test.each([
    ["periscope", "/api/v2/users", { users: [], next_page_start: null }],
    ["treasuredata", /policies\/\d+\/users$/, []],
    ["evrythng", "/accesses", []],
  ])("a member whom %s's list leaves out is found by id", async (vendor, path, body) => {
    const { emulator, stack, bind, held, a } = await setUp(vendor);
    await stack.up({ team: bind([a]) });
    emulator.inject({ method: "GET", path, status: 200, body, times: Infinity });
    await stack.up({ team: bind([]) });
    expect(held()).toEqual([]);
  });

  test("an EVRYTHNG list that ends on a full page is not believed for an operator whose access is not in state", async () => {
    const { emulator, stack, bind, keeps, a } = await setUp("evrythng");
    await stack.up({ team: bind([a]) });
    withoutIds(stack);
    const body = Array.from({ length: 100 }, () => emulator.evrythng.addOperator());
    emulator.inject({ method: "GET", path: "/accesses", status: 200, body, times: Infinity });
    expect(await failure(stack.destroy())).toMatch(keeps(a, "may keep"));
  });
});
