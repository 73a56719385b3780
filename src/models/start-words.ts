// A file in which none of these stands is not analysed, so a rule must not be able to start anywhere else.
// They are sought in the raw text: one in a comment or a string costs time, and no finding.

/** The methods and functions that walk a collection, change one, or wait. */
export const startNames: readonly string[] = [
  ...["forEach", "forEachRight", "each", "eachRight", "map", "flatMap", "filter", "some", "every"],
  ...["find", "findIndex", "findLast", "findLastIndex", "reduce", "reduceRight", "traverse"],
  ...["splice", "push", "unshift", "concat", "set", "add", "delete", "await", "then"],
];

const startSyntax = [
  // A loop; a comment may come before its bracket.
  String.raw`\b(?:for|while)\s*[(/]`,
  // A store under a key: `table[key] = …`, `(table[key] as T) += …`.
  String.raw`(?<!\[)\][\s)!]*(?:[-+*/%&|^?<>]{0,3}=(?![=>])|/[/*]|as\b|satisfies\b)`,
  // An escape may spell any name.
  String.raw`\\u(?:00[4-7]|\{)`,
];

export const START_WORDS = new RegExp(
  [String.raw`\b(?:${startNames.join("|")})\b`, ...startSyntax].join("|"),
);
