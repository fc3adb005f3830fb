import { setUp } from "./adobe-account";
import { caller, start, times } from "./calls";

const size = 10_000;

/** Counts reads of the users' ids. That shows a walk of the list, as a clock on a busy machine cannot. */
function watch(users: { id: string | number }[]) {
  const seen = { reads: 0 };
  for (const user of users) {
    const { id } = user;
    const get = () => {
      seen.reads++;
      return id;
    };
    Object.defineProperty(user, "id", { get });
  }
  return seen;
}

it("checks a batch of unknown Adobe subjects without a walk for each", async () => {
  const { api, path, role, state } = await setUp({ unknownSubjects: "dropped" });
  const ids = times(size, (at) => state.addUser({ email: `staff${at}@example.com` }).id);
  const seen = watch(state.users);
  const batch = [...times(500, (at) => `stranger${at}`), ...ids].map((value) => ({ op: "add", path: "/user", value }));
  await api.patch(`${path}/subjects`, batch);
  expect(role.subjects.map(({ subjectId }) => subjectId)).toEqual(ids);
  expect(seen.reads).toBeLessThan(5 * size);
});

it("keeps an Adobe subject in its place when it is added again, but not when it left in between", async () => {
  const { api, path, role, state } = await setUp();
  for (const id of ["a", "b", "c", "d"]) state.addSubject(role.id, id);
  const batch = ["add e", "add a", "remove b", "add b", "remove c"].map((text) => text.split(" "));
  await api.patch(
    `${path}/subjects`,
    batch.map(([op, value]) => ({ op, path: "/user", value })),
  );
  expect(role.subjects.map(({ subjectId }) => subjectId)).toEqual(["a", "d", "e", "b"]);
});

it("lists a Treasure Data policy's members without a walk for each one who has gone", async () => {
  const { env, treasuredata: state } = await start();
  const user_ids = times(size, (at) => state.addUser({ email: `staff${at}@example.com` }).id);
  const { id } = state.addPolicy({ name: "Staff", user_ids });
  state.users.splice(1000, 500);
  const seen = watch(state.users);
  const api = caller(env.TREASUREDATA_BASE_URL, { authorization: `TD1 ${env.TREASUREDATA_API_KEY}` });
  expect((await api.get(`/v3/access_control/policies/${id}/users`)).body).toHaveLength(size - 500);
  expect(seen.reads).toBeLessThan(10 * size);
});

it("deletes Periscope users one by one without a walk for each", async () => {
  const { env, periscope: state } = await start();
  const ids = times(size, (at) => state.addUser({ email: `staff${at}@example.com` }).id);
  const seen = watch(state.users);
  const api = caller(env.PERISCOPE_BASE_URL, {
    "http-x-partner-auth": `${env.PERISCOPE_SITE}:${env.PERISCOPE_API_KEY}`,
  });
  for (const id of ids.slice(0, 100)) await api.delete(`/api/v2/users/${id}`);
  expect(seen.reads).toBeLessThan(10 * size);
  expect(state.users.slice(4).map(({ id }) => id)).toEqual(ids.slice(100));
});
