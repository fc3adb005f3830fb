import { mapValues } from "../base/json";
import { isPlaceholder } from "../claims/placeholders";
import { parseArguments } from "../fields/arguments";
import { pick, type Values } from "../fields/field";
import { claimRecordOf } from "../resource/claims";
import type { ResourceType } from "../resource/resource-type";
import type { Metadata } from "../resource/state";
import { InputSnapshot } from "./inputs";
import type { ProgramRun } from "./run";

/** This is shorter than the time that a preview waits for claims that are not known yet. */
const MAX_DELAY_MS = 400;

function placeholdersIn({ fields }: ResourceType, known: Values): Record<string, string[]> {
  const ids = pick(fields, known, ({ refersTo }) => refersTo !== undefined);
  return mapValues(ids, (value) => [value].flat().filter(isPlaceholder));
}

/** Records what a resource claims: at once, and again as its inputs become known. Resolves to the known ones. */
export function recordClaims(
  run: ProgramRun,
  type: ResourceType,
  metadata: Metadata,
  args: Values,
  placeholder: string,
  secrets?: Promise<string[] | undefined>,
): Promise<Values> {
  let { __secret } = metadata;
  let known: Values = {};
  let isScheduled = false;
  const record = () => {
    isScheduled = false;
    const parsed = parseArguments(type.fields, snapshot.value as Values);
    known = parsed.known;
    run.record({
      ...claimRecordOf(type, { ...metadata, __secret }, parsed),
      placeholders: { id: [placeholder], ...placeholdersIn(type, known) },
      waiting: snapshot.waiting > 0,
      failed: snapshot.failed || undefined,
    });
  };
  // Each record repeats the whole list. So the more values are still to come, the longer we wait before writing the
  // next record.
  const recordSoon = () => setTimeout(() => isScheduled && record(), Math.min(snapshot.waiting, MAX_DELAY_MS)).unref();
  const snapshot: InputSnapshot = new InputSnapshot(args, () => {
    if (snapshot.waiting === 0 || snapshot.failed) return record();
    if (!isScheduled) setImmediate(recordSoon);
    isScheduled = true;
  });
  record();
  // A rejected input is reported by the snapshot.
  void secrets?.then(
    (names) => (__secret = names) && record(),
    () => {},
  );
  return snapshot.settled.then(() => known);
}
