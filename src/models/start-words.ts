// A file in which none of these stands is not analysed, so a rule must not be able to start anywhere else.
// They are sought in the raw text: one in a comment or a string costs time, and no finding.
import { libraryLists } from "./libraries.js";
import type { ListModel } from "./list-model.js";
import { arrays, foreignHelpers, keyedChanges, lodash } from "./lists/arrays.js";
import { orms } from "./orms.js";

/**
 * Rules start at a walk, a `splice`, a search for an index, an insert, a delete, a query or a wait. Other removers
 * (`pop`, `removeAt`) and the DOM's cursors count only within a walk or a loop, and a unist visitor by its `splice`.
 */
const startNames = [
  [arrays.walk, arrays.walkBackward, lodash.walk, lodash.walkBackward, foreignHelpers.walk],
  [arrays.removeAt, arrays.search, foreignHelpers.search, arrays.append, arrays.prepend, keyedChanges],
  ["concat", "await", "then", ...orms.flatMap(({ find }) => find)],
].flat(2);

const startSyntax = [
  // A loop; a comment may come before its bracket.
  String.raw`\b(?:for|while)\s*[(/]`,
  // A store under a key: `table[key] = …`, `(table[key] as T) += …`.
  String.raw`(?<!\[)\][\s)!]*(?:[-+*/%&|^?<>]{0,3}=(?![=>])|/[/*]|as\b|satisfies\b)`,
  // The packages `lodash.foreach` and its kin, whose function may be given any name.
  String.raw`\blodash\.[a-z]+["'\x60]`,
  // An escape may spell any name.
  String.raw`\\u(?:00[4-7]|\{)|\[\s*["'\x60]\w*\\`,
];

/** `own` are the rows of the config. */
export function startWords(own: readonly ListModel[]): RegExp {
  const walks = [...libraryLists, ...own].flatMap(({ walk = [], traverse = [] }) => [...walk, ...traverse]);
  // Of a name such as `$each`, the first run of letters is enough.
  const words = new Set([...startNames, ...walks].map((name) => /\w+/.exec(name)?.[0] ?? ""));
  return new RegExp([String.raw`\b(?:${[...words].join("|")})\b`, ...startSyntax].join("|"));
}
