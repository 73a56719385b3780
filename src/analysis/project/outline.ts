// The little that is kept of a file when its tree is let go: enough to tell whether a question needs the tree.
import { ts } from "ts-morph";
import { memo } from "./memo.js";
import { fileIndex } from "./file-index.js";

export interface Outline {
  /** The paths of the project files that it imports. */
  imports: string[];
  specifiers: readonly string[];
  names: ReadonlySet<string>;
}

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
export const specifiersIn = memo((file: ts.SourceFile): string[] => [
  ...new Set([
    ...[...file.statements, ...fileIndex(file).calls]
      .map(specifierOf)
      .flatMap((specifier) => (specifier && ts.isStringLiteralLike(specifier) ? specifier.text : [])),
    ...[...file.text.matchAll(TYPE_IMPORT)].map(([, specifier = ""]) => specifier),
  ]),
]);

export const outlineOf = (
  file: ts.SourceFile,
  resolve: (specifier: string) => string | undefined,
): Outline => ({
  specifiers: specifiersIn(file),
  imports: specifiersIn(file).flatMap((to) => resolve(to) ?? []),
  names: new Set(fileIndex(file).names.keys()),
});
