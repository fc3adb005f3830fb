import { treasuredata } from "../../provider";
import { idOf } from "../support/declaration";
import { programOf } from "../support/program-of";
import { failure, writes } from "../support/fixtures";
import { onEngine } from "../support/on-engine";
import { changedLines } from "../support/walk";
import { ANALYST, grantsOf, permission, policy } from "../treasuredata/account";

// Some of these run the engine many times, which takes long on a busy machine.
jest.setTimeout(600_000);

const token = (...audiences) => ({
  ProfilesApiToken: audiences.map((audienceId) => ({ operation: "full", audienceId })),
});

test.each(["kept", "wiped"] as const)(
  "the vendor's worked examples give the vendor's replies, where an omitted type is %s",
  async (omittedTypes) => {
    const { emulator, stack } = await onEngine({ recordReplies: true, treasuredata: { omittedTypes } });
    const held = emulator.treasuredata.addPolicy({ id: 1115654, name: "Tokens" });
    const replyTo = async (permissions) => {
      await stack.up(programOf({ tokens: permission(1115654, permissions) }));
      return JSON.parse(writes(emulator).at(-1).reply);
    };
    const ProfilesApiToken = [{ audience_id: "143856", operation: "full" }];

    const allFolders = ["edit", "view"].map((operation) => ({ operation, audienceId: 143856 }));
    expect(await replyTo({ ...token(143856), SegmentAllFolders: allFolders })).toEqual({
      ProfilesApiToken,
      SegmentAllFolders: [
        { audience_id: "143856", operation: "view" },
        { audience_id: "143856", operation: "edit" },
      ],
    });

    const folders = [
      { id: "498708", operation: "view" },
      { id: "498948", operation: "view" },
      { id: "498948", operation: "edit" },
    ];
    const second = { SegmentAllFolders: [], SegmentFolder: folders };
    expect(await replyTo({ ...token(143856), ...second })).toEqual({ ProfilesApiToken, ...second });

    held.permissions.ProfilesApiToken.push({ audience_id: "143857", operation: "full" });
    expect((await replyTo({ ...token(143857), ...second })).ProfilesApiToken).toEqual([
      { audience_id: "143857", operation: "full" },
    ]);
  },
);

test("renaming a PolicyPermission leaves its grants in place, and taking one of two audiences away leaves the other", async () => {
  const { emulator, stack } = await onEngine();
  const program = (name, ...audiences) =>
    programOf({ marketers: policy(), [name]: permission(idOf("marketers"), token(...audiences)) });
  await stack.up(program("before", 143856, 143857));
  emulator.requests = [];
  expect((await stack.up(program("after", 143856, 143857))).changes).toEqual({ create: 1, delete: 1 });
  expect(writes(emulator)).toEqual([]);

  expect(changedLines((await stack.preview(program("after", 143857))).output)).toEqual([
    "- full audienceId=143856: true",
  ]);
  await stack.up(program("after", 143857));
  expect(grantsOf(emulator.treasuredata.policy("Marketers"))).toEqual(["ProfilesApiToken full 143857"]);
});

test("get and the look-ups give typed outputs, and write nothing", async () => {
  const { emulator, stack } = await onEngine();
  emulator.treasuredata.addPolicy({
    name: "Marketers",
    permissions: {
      Databases: [{ operation: "query", ids: "202,201" }],
      Teleporter: [{ operation: "beam", pad_id: "7" }],
    },
    column_permissions: [{ tags: ["pii"], except: true, masking: null }],
    user_ids: [102],
  });
  emulator.treasuredata.addPolicyGroup({ name: "Marketing", policy_ids: [1002] });

  const { outputs } = await stack.up(() => {
    const { id } = treasuredata.getPolicyOutput({ name: "Marketers" });
    return {
      columns: treasuredata.Policy.get("marketers", id).columnPermissions,
      permissions: treasuredata.PolicyPermission.get("grants", id).permissions,
      subjects: treasuredata.RoleSubjectBinding.get("members", id).subjects,
      policyIds: treasuredata.PolicyGroup.get("marketing", "3001").policyIds,
      analyst: treasuredata.getUserOutput({ id: 102 }).subject,
      sales: treasuredata.getDatabaseOutput({ name: "sales" }).id,
    };
  });
  expect(outputs).toEqual({
    columns: [{ tags: ["pii"], except: true }],
    permissions: {
      Databases: [{ operation: "query", ids: ["201", "202"] }],
      "custom:Teleporter": [{ operation: "beam", padId: "7" }],
    },
    subjects: [`user:${ANALYST}`],
    policyIds: ["1002"],
    analyst: `user:${ANALYST}`,
    sales: "201",
  });
  await stack.destroy();
  expect(writes(emulator)).toEqual([]);
});

test("an unknown type, an unknown operation and a target on a type that takes none fail in one preview", async () => {
  const { stack } = await onEngine();
  const mistakes = {
    SegmentFolders: [],
    Profiles: [{ operation: "veiw", audienceId: 1 }],
    Journeys: [{ operation: "view", audienceId: 1 }],
  };
  const message = await failure(
    stack.preview(programOf({ marketers: policy(), grants: permission(idOf("marketers"), mistakes) })),
  );
  for (const advice of ['Did you mean "SegmentFolder"?', 'Did you mean "view"?', "use Journey for one target"])
    expect(message).toContain(advice);
});

test("two resources that name one type of a new policy fail in preview, naming both", async () => {
  const { stack } = await onEngine();
  const [first, second] = [1, 2].map((audience) => permission(idOf("marketers"), token(audience)));
  const message = await failure(stack.preview(programOf({ marketers: policy(), first, second })));
  for (const name of ["first", "second"]) expect(message).toContain(`treasuredata.PolicyPermission "${name}"`);
});
