/** What is known of the rules without loading the compiler. */
export const catalog = {
  "erase-in-loop": "An array shrinks under the loop that walks it.",
  "indirect-erase": "The same, through a called function, method or stored callback.",
  "live-collection": "The same, on the DOM's lists and cursors, and on lists that a library owns.",
  "insert-in-loop": "Growth or delete-and-re-add that revisits elements or never ends.",
  "unchecked-erase": "A splice at an index that may be -1.",
  "stale-index": "An index used after the array shifted.",
  "quadratic-erase": "A correct removal loop that shifts the array once per removal.",
  "find-then-insert": "Check, insert and fetch again; a search or a copy in a loop; inherited keys.",
  "racy-insert": "A wait between the check and the insert.",
} as const;

export type RuleName = keyof typeof catalog;

export const ruleNames = Object.keys(catalog) as RuleName[];
