// In sight of a file are the file and all that it imports from its project, at any depth.
import type { ts } from "ts-morph";
import { memo, memoByName } from "./memo.js";
import { codebaseOf, scriptOf } from "./codebase.js";
import { type Outline, specifiersIn } from "./outline.js";

/** By path, nearest first, without the file itself. */
const importedAtAnyDepth = memo((home: ts.SourceFile): Map<string, Outline> => {
  const codebase = codebaseOf(home);
  codebase.usesOf(home).outlines = true;
  const paths = new Set(codebase.outline(home).imports);
  const outlines = new Map<string, Outline>();
  for (const path of paths) {
    const outline = path === scriptOf(home).path ? undefined : codebase.outlineAt(path);
    if (!outline) continue;
    outlines.set(path, outline);
    for (const next of outline.imports) paths.add(next);
  }
  return outlines;
});

const importsNaming = memoByName((home: ts.SourceFile, name: string): [string, Outline][] => {
  const found: [string, Outline][] = [];
  for (const entry of importedAtAnyDepth(home)) if (entry[1].names.has(name)) found.push(entry);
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
  for (const sought of [name, ...(alsoOneOf ?? [])]) codebaseOf(home).namesSought.add(sought);
  const imported = importsNaming(home, name)
    .filter(([, { names }]) => alsoOneOf?.some((other) => names.has(other)) ?? true)
    .flatMap(([path]) => codebaseOf(home).fileAt(path, home) ?? []);
  return [home, ...imported];
}

/** The packages that the files in sight import. */
export const importsInSight = memo((home: ts.SourceFile): string[] => {
  const imported = [...importedAtAnyDepth(home).values()].flatMap(({ specifiers }) => specifiers);
  return [...new Set([...specifiersIn(home), ...imported])].filter((specifier) => !specifier.startsWith("."));
});
