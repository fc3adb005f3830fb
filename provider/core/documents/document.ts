import type { RefusedError } from "../base/errors";
import type { ListReadBack } from "./list-read-back";

/** A document that the vendor replaces whole, and that many resources edit. */
export interface RemoteDocument<Doc> {
  /** Identifies the document. The key must be the same in every process that can reach the document. */
  key: string;
  /** Names the document in messages, such as `the role manifest of mParticle organisation 1`. */
  label: string;
  get(): Promise<Doc>;
  /** Set this if a list also shows the document. All the documents of that list must share one `ListReadBack`. */
  listReadBack?: ListReadBack<Doc>;
  /**
   * Writes the document. The request must set `builtOnRead` and `signal`. `action` describes the edits for error
   * messages.
   */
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
  /** Describes the edit in messages, such as `delete role "analyst"`. */
  action: string;
  /**
   * Applies the edit. It must be pure, and must change nothing when applied to its own result. It may throw to refuse
   * the edit.
   */
  apply(doc: Doc): Doc;
  /** Throws to refuse the edit. It is not called once a write of this edit is known to have reached the vendor. */
  guard?(doc: Doc): void;
  /** After the edit was sent, whether this copy is acceptable although the vendor stored something different. */
  isSettled?(doc: Doc): boolean;
  /**
   * The edit is outdated on purpose. A refusal for that reason is the expected result, so the edit is not sent again.
   */
  expectsRefusal?: boolean;
}
