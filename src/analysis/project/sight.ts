// In sight of a file are the file and all that it imports from its project, at any depth.
import { ts } from "ts-morph";
import { codebaseOf, scriptOf } from "./codebase.js";
import { fileQuestion, WORDS_SOUGHT } from "./facts.js";
import { isNamedIn, namesakesIn } from "./file-index.js";
import { memo, memoByName, remembered } from "./memo.js";
import { hasWord, isPackage, mayDeclare, type Outline, specifiersIn, wordHash } from "./outline.js";

/** In a circle of imports, the file itself is among them. */
const importedAtAnyDepth = memo((home: ts.SourceFile): Outline[] => {
  const codebase = codebaseOf(home);
  codebase.usesOf(home).outlines = true;
  return codebase.reachedFrom(codebase.resolveAll(specifiersIn(home), scriptOf(home).path));
});

/** Tells the cache that names, a list with spaces, are sought in the outlines of a file's imports. */
const seek = fileQuestion(WORDS_SOUGHT, () => true);

function soughtWord(home: ts.SourceFile, name: string): number {
  seek(home, name);
  return wordHash(name);
}

const havingWord = memoByName((outlines: Outline[], key: string) => {
  const word = Number(key);
  return outlines.filter((outline) => hasWord(outline, word));
});

const importsNaming = memoByName((home: ts.SourceFile, name: string): Outline[] =>
  havingWord(importedAtAnyDepth(home), String(soughtWord(home, name))).filter(
    ({ path }) => path !== scriptOf(home).path,
  ),
);

function* treesOf(outlines: readonly Outline[], home: ts.SourceFile, name: string): Generator<ts.SourceFile> {
  for (const { path } of outlines) {
    const file = codebaseOf(home).fileAt(path, home);
    if (file && isNamedIn(file, name)) yield file;
  }
}

/** A step of a path may be named like `filter(isOpen)` or `[]`, which no file can use as a name. */
const NO_IDENTIFIER = /^$|[([\s.-]/;

/** `home`, and the files in sight of it that use a name, nearest first. */
export const filesInSight = (home: ts.SourceFile, name: string): ts.SourceFile[] =>
  NO_IDENTIFIER.test(name) ? [home] : [home, ...treesOf(importsNaming(home, name), home, name)];

/** Whether one of those passes a test. The files after it need no tree, nor do those without `word`. */
export function someInSight(
  home: ts.SourceFile,
  name: string,
  test: (file: ts.SourceFile) => boolean,
  word = name,
): boolean {
  if (test(home)) return true;
  if (!NO_IDENTIFIER.test(name))
    for (const file of treesOf(importsNaming(home, word), home, name)) if (test(file)) return true;
  return false;
}

/** Makes the question whether a use of a name in sight passes a test. */
export function useInSight(question: string, test: (use: ts.MemberName) => boolean) {
  const isIn = fileQuestion(question, (file, name) => namesakesIn(file, name).some(test));
  return (home: ts.SourceFile, name: string, word = name): boolean =>
    remembered(home, `${question} ${name}`, () => someInSight(home, name, (file) => isIn(file, name), word));
}

const hasOneOf = memoByName((_generation: object, names: string) => {
  const words = names.split(" ").map(wordHash);
  const answers = new Map<Outline, boolean>();
  return (outline: Outline): boolean => {
    const answer = answers.get(outline) ?? words.some((word) => hasWord(outline, word));
    answers.set(outline, answer);
    return answer;
  };
});

const outlinesDeclaring = memoByName((home: ts.SourceFile, name: string): Outline[] => {
  const word = wordHash(name);
  return importsNaming(home, name).filter((outline) => mayDeclare(outline, word));
});

/** The imports in sight that may declare a name, and whose text also holds one of `others`, a list with spaces. */
export function importsDeclaring(home: ts.SourceFile, name: string, others: () => string): ts.SourceFile[] {
  const declaring = outlinesDeclaring(home, name);
  if (declaring.length === 0) return [];
  seek(home, others());
  return [...treesOf(declaring.filter(hasOneOf(codebaseOf(home).generation, others())), home, name)];
}

const packagesOf = memo((outlines: Outline[]): string[] => {
  const all = new Set<string>();
  for (const { packages } of outlines) for (const name of packages) all.add(name);
  return [...all];
});

/** The packages that the files in sight import. */
export const importsInSight = memo((home: ts.SourceFile): string[] => [
  ...new Set([...specifiersIn(home).filter(isPackage), ...packagesOf(importedAtAnyDepth(home))]),
]);

const starSpecifiersIn = fileQuestion("starSpecifiersIn", (file) =>
  file.statements.flatMap((statement) => {
    const from = ts.isExportDeclaration(statement) && !statement.exportClause && statement.moduleSpecifier;
    return from && ts.isStringLiteral(from) ? from.text : [];
  }),
);

const starsIn = memo((file: ts.SourceFile): Outline[] => {
  const codebase = codebaseOf(file);
  const specifiers = starSpecifiersIn(file);
  if (specifiers.length > 0) codebase.usesOf(file).outlines = true;
  return codebase
    .resolveAll(specifiers, scriptOf(file).path)
    .flatMap((path) => codebase.outlineAt(path) ?? []);
});

/** The paths of the files behind an `export *` that may export a name. */
export function starsOffering(file: ts.SourceFile, name: string): string[] {
  const stars = starsIn(file);
  const word = stars.length > 0 ? soughtWord(file, name) : 0;
  return stars.filter((outline) => outline.hasStars || mayDeclare(outline, word)).map(({ path }) => path);
}
