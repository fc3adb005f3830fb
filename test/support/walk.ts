import { type Declared } from "./declaration";
import { programOf } from "./program-of";
import { writes } from "./fixtures";
import { diffLines } from "./stack";

export interface Walk {
  /** Every resource of `first` must be changed by `second`, by `edit` and by `remove`. */
  first: Declared;
  second: Declared;
  /** What the emulator's state holds for the resources. `ids` are by resource name. */
  held(ids: Record<string, string>): unknown;
  afterFirst: unknown;
  afterSecond: unknown;
  afterDestroy: unknown;
  /** Every `+` and `-` line of the change, and every `~` line of a plain value, in any order. */
  diff: string[];
  /** An edit in the console, and the lines of the preview that undoes it. */
  edit(ids: Record<string, string>): void;
  drift: string[];
  /** Deletes the objects, or takes the entries away, in the console. */
  remove(ids: Record<string, string>): void;
}

/** The lines that say what changes, without those that only open a map. */
export const changedLines = (output: string) =>
  diffLines(output)
    .filter((line) => !/[{[]$/.test(line))
    .sort();

/** On the real engine: create, empty preview, change, exact diff, console edit, drift, repair, deleted elsewhere, destroy. */
export async function walk({ emulator, stack }, plan: Walk) {
  const [first, second] = [programOf(plan.first), programOf(plan.second)];
  const count = Object.keys(plan.first).length;
  const preview = async (program, options?) => {
    const before = writes(emulator).length;
    const result = await stack.preview(program, options);
    expect(writes(emulator)).toHaveLength(before);
    return result;
  };

  expect((await preview(first)).changes).toEqual({ create: count });
  let ids = (await stack.up(first)).outputs;
  expect(plan.held(ids)).toEqual(plan.afterFirst);
  expect((await preview(first, { refresh: true })).changes).toEqual({});

  const change = await preview(second);
  expect(change.changes).toEqual({ update: count });
  expect(changedLines(change.output)).toEqual(plan.diff.toSorted());
  await stack.up(second);
  expect(plan.held(ids)).toEqual(plan.afterSecond);

  plan.edit(ids);
  expect(changedLines((await preview(second, { refresh: true })).output)).toEqual(plan.drift.toSorted());
  await stack.up(second, { refresh: true });
  expect(plan.held(ids)).toEqual(plan.afterSecond);

  plan.remove(ids);
  expect(plan.held(ids)).not.toEqual(plan.afterSecond);
  ids = (await stack.up(second, { refresh: true })).outputs;
  expect(plan.held(ids)).toEqual(plan.afterSecond);

  await stack.destroy();
  expect(plan.held(ids)).toEqual(plan.afterDestroy);
}
