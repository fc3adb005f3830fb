import type { RefusedError } from "../base/errors";
import type { ListReadBack } from "./list-read-back";

/** A document that the vendor replaces whole, and that many resources edit. */
export interface RemoteDocument<Doc> {
  /** The same for every process that can reach this document. */
  key: string;
  /** Such as `the role manifest of mParticle organisation 1`. */
  label: string;
  get(): Promise<Doc>;
  /** For a document that a list shows too. All the documents of that list share one. */
  listReadBack?: ListReadBack<Doc>;
  /** Send it with `builtOnRead` and `signal`. `action` says what the edits do, for errors. */
  put(next: Doc, write: { base: Doc; action: string; signal: AbortSignal }): Promise<void>;
  /** The content, as short statements in any order. Two copies that make the same statements are equal. */
  facts(doc: Doc): string[];
  /** What the vendor changes with every write, such as a time. */
  stamp?(doc: Doc): string;
  /** A counter that the vendor raises by one with every write. */
  version?(doc: Doc): number | undefined;
  /** Whether a refusal means that someone else wrote first. */
  outdated?(refusal: RefusedError): boolean;
}

export interface Edit<Doc> {
  /** Such as `delete role "analyst"`. */
  action: string;
  /** Pure and repeatable: applied to its own result, it changes nothing. May throw to refuse. */
  apply(doc: Doc): Doc;
  /** Throws to refuse. Does not run once a write of this edit is known to have reached the vendor. */
  guard?(doc: Doc): void;
  /** Once it has been sent, whether this copy will do although the vendor stored something of its own. */
  isSettled?(doc: Doc): boolean;
  /** It is outdated on purpose, so a refusal for that is its answer, and it is not sent again. */
  expectsRefusal?: boolean;
}
