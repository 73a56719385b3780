import { findThenInsert } from "./find-then-insert/index.js";
import { racyInsert } from "./racy-insert/index.js";
import type { Rule } from "./rule.js";

/** Most specific first: where two rules flag one node, the earlier one speaks. */
export const rules: readonly Rule[] = [racyInsert, findThenInsert];
