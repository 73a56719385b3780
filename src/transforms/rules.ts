import type { Rule } from "./rule.js";

/** Most specific first: where two rules flag one node, the earlier one speaks. */
export const rules: readonly Rule[] = [];
