// A file in which none of these stands is not analysed, so a rule must not be able to start anywhere else.
// They are sought in the raw text: one in a comment or a string costs time, and no finding.
import { entryMethods } from "./entry-methods.js";
import { libraryLists } from "./libraries.js";
import type { ListModel } from "./list-model.js";
import { arrays, foreignHelpers, lodash } from "./lists/arrays.js";
import { orms } from "./orms.js";

/** A record's look-up needs no word, since its store has a syntax of its own. */
const lookUps = Object.entries(entryMethods).flatMap(([name, [family, op]]) =>
  family === "record" || op === "insert" || op === "delete" ? [] : name,
);

/**
 * Every finding has a walk, a `splice`, a search, a look-up or a query. Inserts and other removers (`pop`, `removeAt`)
 * count only after one of those or in a loop, as do the DOM's cursors, and a unist visitor by its `splice`.
 */
const startNames = [
  [arrays.walk, arrays.walkBackward, lodash.walk, lodash.walkBackward, foreignHelpers.walk],
  [arrays.removeAt, arrays.search, foreignHelpers.search, lookUps],
  orms.flatMap(({ find }) => find),
].flat(2);

/** A method's name follows a dot, with any space or comment between, or a quote. `get name()` declares a getter. */
const asMethod = (names: string): string =>
  String.raw`\b(?:${names})\b(?<=(?:[.\r\n\u2028\u2029"'\x60]|\*/)[\s$\x80-\uffff]*\w+)(?!\s+(?!as\b|satisfies\b)\w)`;

const startSyntax = [
  // A loop; a comment may come before its bracket.
  String.raw`\b(?:for|while)\s*(?:[(/]|await\b)`,
  // A store under a key: `table[key] = …`, `(table[key] as T) += …`.
  String.raw`(?<!\[)\][\s)!]*(?:[-+*/%&|^?<>]{0,3}=(?![=>])|/[/*]|as\b|satisfies\b)`,
  // An imported function may be given any name.
  String.raw`["'\x60](?:${lodash.packages.join("|")})\b`,
  // An escape may spell any name.
  String.raw`\\u(?:00[4-7]|\{)|\[\s*["'\x60]\w*\\`,
];

/** `own` are the rows of the config. */
export function startWords(own: readonly ListModel[]): RegExp {
  const walks = [...libraryLists, ...own].flatMap(({ walk = [], traverse = [] }) => [...walk, ...traverse]);
  // Of a name such as `$each`, the first run of letters is enough.
  const words = new Set([...startNames, ...walks].map((name) => /\w+/.exec(name)?.[0] ?? ""));
  return new RegExp([asMethod([...words].join("|")), ...startSyntax].join("|"));
}
