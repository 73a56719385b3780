// In sight of a file are the file and all that it imports from its project, at any depth.
import type { ts } from "ts-morph";
import { memo, memoByName } from "./memo.js";
import { type Codebase, codebaseOf, scriptOf } from "./codebase.js";
import { namesakesIn } from "./file-index.js";
import { AS_CALL, type Outline, specifiersIn, wordHash } from "./outline.js";

/** Nearest first, without the file itself. */
const importedAtAnyDepth = memo((home: ts.SourceFile): Outline[] => {
  const codebase = codebaseOf(home);
  codebase.usesOf(home).outlines = true;
  const paths = new Set(codebase.resolveAll(specifiersIn(home), scriptOf(home).path));
  const outlines: Outline[] = [];
  for (const path of paths) {
    const outline = path === scriptOf(home).path ? undefined : codebase.outlineAt(path);
    if (!outline) continue;
    outlines.push(outline);
    for (const next of outline.imports) paths.add(next);
  }
  return outlines;
});

const soughtWord = memoByName((codebase: Codebase, name: string): number => {
  const word = wordHash(name);
  codebase.wordsSought.add(word).add(word | AS_CALL);
  return word;
});

const hasWord = ({ words }: Outline, word: number): boolean => words.has(word) || words.has(word | AS_CALL);

const importsNaming = memoByName((home: ts.SourceFile, name: string): Outline[] => {
  const word = soughtWord(codebaseOf(home), name);
  return importedAtAnyDepth(home).filter((outline) => hasWord(outline, word));
});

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

const packagesAmong = memo((specifiers: readonly string[]) => specifiers.filter(([first]) => first !== "."));

/** The packages that the files in sight import. */
export const importsInSight = memo((home: ts.SourceFile): string[] => {
  const packages = new Set(packagesAmong(specifiersIn(home)));
  for (const { specifiers } of importedAtAnyDepth(home))
    for (const name of packagesAmong(specifiers)) packages.add(name);
  return [...packages];
});
