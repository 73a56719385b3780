import type { ts } from "ts-morph";
import type { ListModel } from "../models/list-model.js";
import type { Edit, Span } from "../rewrite/edit.js";
import type { RuleName } from "./catalog.js";

export type Level = "bug" | "slow" | "tidy";
export type Safety = "safe" | "repair" | "unsafe";
export type Form =
  | "filter"
  | "remove-if"
  | "step-back"
  | "snapshot"
  | "clear"
  | "guard"
  | "reorder"
  | "fixed-bound"
  | "upsert"
  | "index"
  | "share-promise"
  | "recheck";

export interface Fix {
  safety: Safety;
  form: Form;
  edits: Edit[];
  /** Which requirement an `unsafe` fix misses, as a sentence. */
  readonly whyUnsafe?: string;
  /**
   * The code whose shape the fix relies on; by default, from its first edit to its last. Of two fixes
   * whose extents overlap, one waits for the next pass, unless their edits are identical.
   */
  extent?: Span;
}

export interface NoFix {
  /** A sentence that says what stands in the way. */
  whyNoFix: string;
}

export interface Finding {
  level: Level;
  /** The removal or the insert; for a removal through a call, that call. */
  node: ts.Node;
  /** The loop or check that the finding belongs to. An ignore comment works above this or above `node`'s statement. */
  context?: ts.Node;
  message: string;
  remedy: Fix | NoFix;
}

export interface FormOptions {
  style: "auto" | "in-place";
  upsert: "portable" | "native";
  /** The lists that the config describes. */
  lists: readonly ListModel[];
}

export interface Rule {
  name: RuleName;
  find(file: ts.SourceFile, options: FormOptions): Finding[];
}

export const isFix = (remedy: Fix | NoFix): remedy is Fix => "edits" in remedy;

/** A fix that misses a requirement is `unsafe`, and else has the given safety. */
export function fixWith(form: Form, edits: Edit[], safety: Safety, whyUnsafe?: string): Fix {
  return { safety: whyUnsafe ? "unsafe" : safety, whyUnsafe, form, edits };
}
