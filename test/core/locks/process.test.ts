import { RbacError } from "../../../provider/core/base/errors";
import { newFolder, take } from "./contenders";

const folder = newFolder();

test("serves the waiters of one process in the order they came", async () => {
  const order = [];
  await Promise.all(
    [1, 2, 3, 4, 5].map(async (number) => {
      const lease = await take({ folder });
      order.push(`${lease.note?.text ?? "first"} then ${number}`);
      await lease.leave(String(number));
      await lease.release();
    }),
  );
  expect(order).toEqual(["first then 1", "1 then 2", "2 then 3", "3 then 4", "4 then 5"]);
});

test("a waiter that gives up neither frees the lock nor blocks those behind it", async () => {
  const holder = await take({ folder });
  const impatient = take({ folder, timeoutMs: 20 });
  const patient = take({ folder });
  await expect(impatient).rejects.toThrow(RbacError);
  await expect(impatient).rejects.toThrow(/the manifest, held by another change in this run.*saas-rbac:lockTimeout/);
  await holder.leave("still mine");
  await holder.release();
  expect((await patient).note.text).toBe("still mine");
  await (await patient).release();
});

test("a released lease cannot write, and releasing it again frees nobody else's lock", async () => {
  const first = await take({ folder });
  await first.release();
  const second = await take({ folder });
  await first.release();
  await expect(first.leave("late")).rejects.toThrow("already released");
  await expect(take({ folder, timeoutMs: 0 })).rejects.toThrow("Gave up");
  await second.release();
});

test("different documents do not wait for each other, and have their own notes", async () => {
  const one = await take({ folder }, "one");
  await one.leave("for one");
  const two = await take({ folder, timeoutMs: 0 }, "two");
  expect(two.note).toBeUndefined();
  await Promise.all([one.release(), two.release()]);
});
