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

/**
 * `home`, and the files in sight of it that use a name, nearest first. With `alsoOneOf`, only those that use one of
 * these names too. The other files need no tree.
 */
export function filesInSight(
  home: ts.SourceFile,
  name: string,
  alsoOneOf?: readonly string[],
): ts.SourceFile[] {
  const codebase = codebaseOf(home);
  const others = alsoOneOf?.map((other) => soughtWord(codebase, other));
  const uses = (file: ts.SourceFile, wanted: string): boolean => namesakesIn(file, wanted).length > 0;
  const imported = importsNaming(home, name)
    .filter(([, { words }]) => others?.some((word) => words.has(word)) ?? true)
    .flatMap(([path]) => codebase.fileAt(path, home) ?? [])
    .filter((file) => uses(file, name) && (alsoOneOf?.some((other) => uses(file, other)) ?? true));
  return [home, ...imported];
}

/** The packages that the files in sight import. */
export const importsInSight = memo((home: ts.SourceFile): string[] => {
  const imported = [...importedAtAnyDepth(home).values()].flatMap(({ specifiers }) => specifiers);
  return [...new Set([...specifiersIn(home), ...imported])].filter((specifier) => !specifier.startsWith("."));
});
