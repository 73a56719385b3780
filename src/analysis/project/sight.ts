// In sight of a file are the file and all that it imports from its project, at any depth.
import { ts } from "ts-morph";
import { memo, memoByName } from "./memo.js";
import { codebaseOf, type Generation, scriptOf } from "./codebase.js";
import { namesakesIn } from "./file-index.js";
import { AS_READ, holds, isPackage, type Outline, specifiersIn, wordHash } from "./outline.js";

/** In a circle of imports, the file itself is among them. */
const importedAtAnyDepth = memo((home: ts.SourceFile): Outline[] => {
  const codebase = codebaseOf(home);
  codebase.usesOf(home).outlines = true;
  return codebase.reachedFrom(codebase.resolveAll(specifiersIn(home), scriptOf(home).path));
});

const soughtWord = memoByName(({ wordsSought }: Generation, name: string): number => {
  const word = wordHash(name);
  wordsSought.add(word).add(word | AS_READ);
  return word;
});

const hasWord = (outline: Outline, word: number): boolean =>
  holds(outline, word) || holds(outline, word | AS_READ);

const havingWord = memoByName((outlines: Outline[], key: string) => {
  const word = Number(key);
  return outlines.filter((outline) => hasWord(outline, word));
});

const importsNaming = memoByName((home: ts.SourceFile, name: string): Outline[] =>
  havingWord(importedAtAnyDepth(home), String(soughtWord(codebaseOf(home).generation, name))).filter(
    ({ path }) => path !== scriptOf(home).path,
  ),
);

const treesOf = (outlines: readonly Outline[], home: ts.SourceFile, name: string): ts.SourceFile[] =>
  outlines
    .flatMap(({ path }) => codebaseOf(home).fileAt(path, home) ?? [])
    .filter((file) => namesakesIn(file, name).length > 0);

/** A step of a path may be named like `filter(isOpen)` or `[]`, which no file can use as a name. */
const NO_IDENTIFIER = /^$|[([\s.-]/;

/** `home`, and the files in sight of it that use a name, nearest first. Those without `word` need no tree. */
export const filesInSight = (home: ts.SourceFile, name: string, word = name): ts.SourceFile[] =>
  NO_IDENTIFIER.test(name) ? [home] : [home, ...treesOf(importsNaming(home, word), home, name)];

const hasOneOf = memoByName((generation: Generation, names: string) => {
  const sought = names.split(" ").map((name) => soughtWord(generation, name));
  const answers = new Map<Outline, boolean>();
  return (outline: Outline): boolean => {
    const answer = answers.get(outline) ?? sought.some((word) => hasWord(outline, word));
    answers.set(outline, answer);
    return answer;
  };
});

/** The imports in sight that may declare a name, and whose text also holds one of `others`, a list with spaces. */
export function importsDeclaring(home: ts.SourceFile, name: string, others: () => string): ts.SourceFile[] {
  const { generation } = codebaseOf(home);
  const word = soughtWord(generation, name);
  const declaring = importsNaming(home, name).filter((outline) => holds(outline, word));
  return declaring.length > 0 ? treesOf(declaring.filter(hasOneOf(generation, others())), home, name) : [];
}

const packagesOf = memo((outlines: Outline[]): string[] => {
  const all = new Set<string>();
  for (const { packages } of outlines) for (const name of packages) all.add(name);
  return [...all];
});

/** The packages that the files in sight import. */
export const importsInSight = memo((home: ts.SourceFile): string[] => [
  ...specifiersIn(home).filter(isPackage),
  ...packagesOf(importedAtAnyDepth(home)),
]);

const starsIn = memo((file: ts.SourceFile): Outline[] => {
  const codebase = codebaseOf(file);
  const specifiers = file.statements.flatMap((statement) => {
    const from = ts.isExportDeclaration(statement) && !statement.exportClause && statement.moduleSpecifier;
    return from && ts.isStringLiteral(from) ? from.text : [];
  });
  if (specifiers.length > 0) codebase.usesOf(file).outlines = true;
  return codebase
    .resolveAll(specifiers, scriptOf(file).path)
    .flatMap((path) => codebase.outlineAt(path) ?? []);
});

/** The paths of the files behind an `export *` that may export a name. */
export function starsOffering(file: ts.SourceFile, name: string): string[] {
  const word = soughtWord(codebaseOf(file).generation, name);
  return starsIn(file)
    .filter((outline) => outline.hasStars || holds(outline, word))
    .map(({ path }) => path);
}
