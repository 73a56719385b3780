import { eraseInLoop } from "./erase-in-loop/index.js";
import { findThenInsert } from "./find-then-insert/index.js";
import { indirectErase } from "./indirect-erase/index.js";
import { insertInLoop } from "./insert-in-loop/index.js";
import { liveCollection } from "./live-collection/index.js";
import { quadraticErase } from "./quadratic-erase/index.js";
import { racyInsert } from "./racy-insert/index.js";
import type { Rule } from "./rule.js";
import { staleIndex } from "./stale-index/index.js";
import { uncheckedErase } from "./unchecked-erase/index.js";

/** Most specific first: where two rules flag one node, the earlier one speaks. */
export const rules: readonly Rule[] = [
  liveCollection,
  eraseInLoop,
  indirectErase,
  insertInLoop,
  staleIndex,
  uncheckedErase,
  quadraticErase,
  racyInsert,
  findThenInsert,
];
