// The little that is known of a file without its tree: enough to tell whether a question needs the tree.
import { ts } from "ts-morph";
import { fileIndex } from "./file-index.js";
import { fileQuestion } from "./facts.js";

export interface Outline {
  path: string;
  /** The paths of the project files that it imports. */
  imports: string[];
  specifiers: readonly string[];
  packages: readonly string[];
  /** Whether it may have an `export *`. */
  hasStars: boolean;
  /** The `wordHash` of every word in it, but for those of most comments. */
  words: Int32Array;
  /** The outlines of `imports`, once they are needed, and the last search that came by. */
  next?: Outline[];
  search?: object;
}

export const isPackage = (specifier: string): boolean => !specifier.startsWith(".");

/** In JavaScript, a type is imported in a comment: `@type {import("./pool").Pool}`. */
const TYPE_IMPORT = /\bimport\(\s*["']([^"'\n]+)["']\s*\)/g;

function specifierOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference))
    return node.moduleReference.expression;
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression;
  const isLoad =
    callee.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(callee) && callee.text === "require");
  return isLoad ? node.arguments[0] : undefined;
}

/** What a file imports or requires, as it is written. */
export const specifiersIn = fileQuestion("specifiersIn", (file): string[] => [
  ...new Set([
    ...[...file.statements, ...fileIndex(file).calls]
      .map(specifierOf)
      .flatMap((specifier) => (specifier && ts.isStringLiteralLike(specifier) ? specifier.text : [])),
    ...[...file.text.matchAll(TYPE_IMPORT)].map(([, specifier = ""]) => specifier),
  ]),
]);

const MAYBE_IMPORT =
  /\b(?:(?:from|import)\s*["']|(?:import|require)\s*\(\s*["'`])(?!\$\{)([\w.@#~$/][^"'`\n]*)/g;
const COMMENT_LINE = /^\s*(?:\*|\/\/)/;

/** Only an import has a group, its specifier. Comments and strings are matched so that they are passed over. */
const SCANNED = new RegExp(
  [
    /(?<![\w$.])(?:(?:im|ex)port\b[\w\s$,*]{0,200}?(?:\{[\w\s$,]*\}\s*)?\bfrom|import|(?:import|require)\s*\()\s*["']([^"'\n]*)["']/,
    /\/\/.*|\/\*[^]*?\*\//,
    /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|`[^`\\]*(?:\\[^][^`\\]*)*`/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/**
 * The same from the text alone, far sooner than by TypeScript's scanner. A scan can lose its way in a regular
 * expression or in JSX, so if it has passed over something that looks like an import, the tree decides.
 */
export function scannedSpecifiers(text: string, tree: () => ts.SourceFile | undefined): string[] {
  const scanned = new Set<string>();
  for (const pattern of [SCANNED, TYPE_IMPORT])
    for (const match of text.matchAll(pattern)) if (match[1]) scanned.add(match[1]);
  const isMissed = ({ index, 1: specifier = "" }: RegExpExecArray): boolean =>
    !scanned.has(specifier) && !COMMENT_LINE.test(text.slice(text.lastIndexOf("\n", index) + 1, index));
  if (![...text.matchAll(MAYBE_IMPORT)].some(isMissed)) return [...scanned];
  const file = tree();
  return file ? specifiersIn(file) : [];
}

const isWordCode = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[\w$]/.test(String.fromCharCode(code))),
);

/** Only the usual layout is certain to be a comment, without a tree to tell. */
const DOCUMENTATION = /^[ \t]*\/\*\*\r?\n(?:[ \t]*\*(?!\/|.*\*\/).*\r?\n)*[ \t]*\*\//gm;

/** Without these signs, such a line holds no code even in a template, in JSX, or in a longer comment. */
const LINE_COMMENT = /^(?<!\\\r?\n|\\\r)[ \t]*\/\/(?!.*[`{}<>*]).*/gm;

/** A word that every text has in which something may extend or implement `Array`. */
export const ARRAY_AS_BASE = "Array$asBase";
const MAYBE_ARRAY_AS_BASE = /Array\b(?![.(])(?<=(?:extends|implements|[,/]|^)\s*Array)/m;

/** Set in the hash of a word where it can name neither a member that is given a value nor an export. */
export const AS_READ = 1 << 29;

const PROSE = / (?!extends|implements|from|as\b|satisfies)[a-z]/iy;

/** As in `.word(`, `.word.` and `"word of a sentence"`. */
function declaresNothing(text: string, start: number, end: number): boolean {
  if (text[end] !== " ") return text[start - 1] === "." && "(<.,;[".includes(text[end] ?? " ");
  PROSE.lastIndex = end;
  return PROSE.test(text);
}

/** Where a word stands in a table, in either form, or the empty slot that it would take. */
function slotOf(table: Int32Array, word: number): number {
  const last = table.length - 1;
  let slot = (word ^ (word >> 11)) & last;
  for (let held; (held = table[slot] as number) !== 0 && (held & ~AS_READ) !== word;)
    slot = (slot + 1) & last;
  return slot;
}

/** A table of hashes, which keeps no text alive. Outlines last for the whole run, and a Set takes four times the room. */
export function wordsIn(source: string): Int32Array {
  const base = MAYBE_ARRAY_AS_BASE.test(source) ? ` ${ARRAY_AS_BASE}` : "";
  const text = `${source.replace(DOCUMENTATION, "").replace(LINE_COMMENT, "")}\n${base}\n`;
  let [table, count] = [new Int32Array(64), 0];
  for (let at = 0, start = 0, hash = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 128 && isWordCode[code]) {
      hash = extended(hash, code);
      continue;
    }
    // Where a word may be declared, it is of no account whether it is also read.
    const slot = hash === 0 ? -1 : slotOf(table, hash);
    if (slot !== -1 && table[slot] !== hash) {
      if (table[slot] === 0) count++;
      table[slot] = declaresNothing(text, start, at) ? hash | AS_READ : hash;
      if (count * 3 > table.length * 2) table = doubled(table);
    }
    hash = 0;
    start = at + 1;
  }
  return table;
}

function doubled(words: Int32Array): Int32Array<ArrayBuffer> {
  const table = new Int32Array(words.length * 2);
  words.forEach((word) => word !== 0 && (table[slotOf(table, word & ~AS_READ)] = word));
  return table;
}

const extended = (hash: number, code: number): number => (hash * 131 + code) & (AS_READ - 1);

/** Every text has the empty word, 0. */
export const hasWord = ({ words }: Outline, word: number): boolean =>
  word === 0 || words[slotOf(words, word)] !== 0;

export const mayDeclare = ({ words }: Outline, word: number): boolean =>
  word === 0 || words[slotOf(words, word)] === word;

/** A name with other than ASCII letters is known by the first run of those. */
export function wordHash(name: string): number {
  const word = /[\w$]+/.exec(name)?.[0] ?? "";
  let hash = 0;
  for (let at = 0; at < word.length; at++) hash = extended(hash, word.charCodeAt(at));
  return hash;
}
