// In sight of a file are the file and all that it imports from its project, at any depth.
import { ts } from "ts-morph";
import { memo, memoByName } from "./memo.js";
import { type Codebase, codebaseOf, scriptOf } from "./codebase.js";
import { namesakesIn } from "./file-index.js";
import { AS_CALL, isPackage, type Outline, specifiersIn, wordHash } from "./outline.js";

/** In a circle of imports, the file itself is among them. */
const importedAtAnyDepth = memo((home: ts.SourceFile): Outline[] => {
  const codebase = codebaseOf(home);
  codebase.usesOf(home).outlines = true;
  return codebase.reachedFrom(codebase.resolveAll(specifiersIn(home), scriptOf(home).path));
});

const soughtWord = memoByName((codebase: Codebase, name: string): number => {
  const word = wordHash(name);
  codebase.wordsSought.add(word).add(word | AS_CALL);
  return word;
});

const hasWord = ({ words }: Outline, word: number): boolean => words.has(word) || words.has(word | AS_CALL);

const havingWord = memoByName((outlines: Outline[], word: string) =>
  outlines.filter((outline) => hasWord(outline, Number(word))),
);

const importsNaming = memoByName((home: ts.SourceFile, name: string): Outline[] =>
  havingWord(importedAtAnyDepth(home), String(soughtWord(codebaseOf(home), name))).filter(
    ({ path }) => path !== scriptOf(home).path,
  ),
);

const treesOf = (outlines: readonly Outline[], home: ts.SourceFile, name: string): ts.SourceFile[] =>
  outlines
    .flatMap(({ path }) => codebaseOf(home).fileAt(path, home) ?? [])
    .filter((file) => namesakesIn(file, name).length > 0);

/** `home`, and the files in sight of it that use a name, nearest first. The other files need no tree. */
export const filesInSight = (home: ts.SourceFile, name: string): ts.SourceFile[] => [
  home,
  ...treesOf(importsNaming(home, name), home, name),
];

const hasOneOf = memoByName((codebase: Codebase, names: string) => {
  const sought = names.split(" ").map((name) => soughtWord(codebase, name));
  const answers = new Map<Outline, boolean>();
  return (outline: Outline): boolean => {
    const answer = answers.get(outline) ?? sought.some((word) => hasWord(outline, word));
    answers.set(outline, answer);
    return answer;
  };
});

/** The imports in sight that may declare a name, and whose text also holds one of `others`, a list with spaces. */
export function importsDeclaring(home: ts.SourceFile, name: string, others: () => string): ts.SourceFile[] {
  const codebase = codebaseOf(home);
  const word = soughtWord(codebase, name);
  const declaring = importsNaming(home, name).filter(({ words }) => words.has(word));
  return declaring.length > 0 ? treesOf(declaring.filter(hasOneOf(codebase, others())), home, name) : [];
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
  const word = soughtWord(codebaseOf(file), name);
  return starsIn(file)
    .filter(({ words, hasStars }) => hasStars || words.has(word))
    .map(({ path }) => path);
}
