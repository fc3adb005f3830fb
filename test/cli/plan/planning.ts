import { formats } from "../../../cli/plan/formats";
import { planOf } from "../../../cli/plan/plan";
import { exitCodeOf } from "../../../cli/plan/result";
import { sourceOf } from "../audit/setting";

/** The plan for a stack below the engine. `edit` may change the preview, and `onPreview` runs once that is made. */
export async function planFor({ emulator, stack }, program, { limit, edit = () => {}, env = {}, ...flags } = {}) {
  const preview = await stack.previewJson(program, flags);
  const source = sourceOf({ ...emulator.env, ...env }, stack);
  emulator.requests = [];
  edit(preview, source);
  const plan = await planOf(source, preview, { stack: "dev", limit });
  return {
    ...JSON.parse(formats.json(plan)),
    code: exitCodeOf(plan),
    table: formats.table(plan),
    markdown: formats.markdown(plan),
  };
}
