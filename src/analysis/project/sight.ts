// In sight of a file are the file and all that it imports from its project, at any depth.
import type { ts } from "ts-morph";
import { memo, memoByName } from "./memo.js";
import { type Codebase, codebaseOf, scriptOf } from "./codebase.js";
import { namesakesIn } from "./file-index.js";
import { type Outline, specifiersIn, wordHash } from "./outline.js";

/** By path, nearest first, without the file itself. */
const importedAtAnyDepth = memo((home: ts.SourceFile): Map<string, Outline> => {
  const codebase = codebaseOf(home);
  codebase.usesOf(home).outlines = true;
  const paths = new Set(codebase.resolveAll(specifiersIn(home), scriptOf(home).path));
  const outlines = new Map<string, Outline>();
  for (const path of paths) {
    const outline = path === scriptOf(home).path ? undefined : codebase.outlineAt(path);
    if (!outline) continue;
    outlines.set(path, outline);
    for (const next of outline.imports) paths.add(next);
  }
  return outlines;
});

const soughtWord = memoByName((codebase: Codebase, name: string): number => {
  const word = wordHash(name);
  codebase.wordsSought.add(word);
  return word;
});

const importsNaming = memoByName((home: ts.SourceFile, name: string): [string, Outline][] => {
  const word = soughtWord(codebaseOf(home), name);
  const found: [string, Outline][] = [];
  for (const entry of importedAtAnyDepth(home)) if (entry[1].words.has(word)) found.push(entry);
  return found;
});

const hasOneOf = memoByName((codebase: Codebase, names: string) => {
  const sought = names.split(" ").map((name) => soughtWord(codebase, name));
  const answers = new Map<Outline, boolean>();
  return (outline: Outline): boolean => {
    const answer = answers.get(outline) ?? sought.some((word) => outline.words.has(word));
    answers.set(outline, answer);
    return answer;
  };
});

/**
 * `home`, and the files in sight of it that use a name, nearest first. With `alsoOneOf`, names with spaces between
 * them, only those whose text holds one of these too. The other files need no tree.
 */
export function filesInSight(home: ts.SourceFile, name: string, alsoOneOf?: string): ts.SourceFile[] {
  const codebase = codebaseOf(home);
  const isWanted = alsoOneOf === undefined ? undefined : hasOneOf(codebase, alsoOneOf);
  const files = [home];
  for (const [path, outline] of importsNaming(home, name)) {
    const file = isWanted?.(outline) === false ? undefined : codebase.fileAt(path, home);
    if (file && namesakesIn(file, name).length > 0) files.push(file);
  }
  return files;
}

const packagesAmong = memo((specifiers: readonly string[]) => specifiers.filter(([first]) => first !== "."));

/** The packages that the files in sight import. */
export const importsInSight = memo((home: ts.SourceFile): string[] => {
  const packages = new Set(packagesAmong(specifiersIn(home)));
  for (const { specifiers } of importedAtAnyDepth(home).values())
    for (const name of packagesAmong(specifiers)) packages.add(name);
  return [...packages];
});
