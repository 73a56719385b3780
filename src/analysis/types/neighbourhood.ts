// The files that the type of an expression can rest on, found by following names from declaration to declaration.
import { ts } from "ts-morph";
import { codebaseOf, isTypeScript, scriptOf } from "../codebase.js";
import { namesakesIn } from "../node-index.js";
import { findAll, isFunction } from "../syntax.js";

export interface Neighbourhood {
  /** Each file, with the imports of it that were followed. */
  files: Map<ts.SourceFile, Map<string, ts.SourceFile>>;
  names: Set<string>;
}

const MOST_FILES = 24;

/** Adds what an expression needs. Says whether any import was followed anew. */
export function filesBehind(expression: ts.Expression, { files, names }: Neighbourhood): boolean {
  const pending: [ts.SourceFile, string][] = [];
  let hasGrown = false;

  function want(name: string): void {
    if (names.size < names.add(name).size) for (const file of files.keys()) pending.push([file, name]);
  }

  function follow(specifier: ts.Node | undefined): void {
    if (!specifier || !ts.isStringLiteral(specifier)) return;
    const followed = files.get(specifier.getSourceFile());
    if (!followed || followed.has(specifier.text) || files.size >= MOST_FILES) return;
    const codebase = codebaseOf(specifier);
    const path = codebase.host.resolveTypes(specifier.text, scriptOf(specifier).path);
    const known = [...files.keys()].find((file) => scriptOf(file).path === path);
    const target = known ?? (path === undefined ? undefined : codebase.fileAt(path));
    if (!target || !isTypeScript(target)) return;
    followed.set(specifier.text, target);
    hasGrown = true;
    if (known) return;
    files.set(target, new Map());
    for (const name of names) pending.push([target, name]);
    for (const statement of target.statements) {
      if (ts.isExportAssignment(statement)) read(statement);
      else if (ts.isExportDeclaration(statement) && !statement.exportClause)
        follow(statement.moduleSpecifier);
    }
  }

  function read(code: ts.Node): void {
    for (const node of findAll(
      code,
      () => true,
      (part) => part === code || bearsOnType(part),
    )) {
      if (ts.isMemberName(node)) want(node.text);
      else if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
        follow(node.argument.literal);
    }
  }

  read(expression);
  for (const [file, name] of pending) {
    for (const namesake of namesakesIn(file, name)) {
      const declaration = namesake.parent;
      if ((declaration as ts.NamedDeclaration).name !== namesake) continue;
      if (ts.isPropertyAccessExpression(declaration) || ts.isPropertyAssignment(declaration)) continue;
      read(sourceOfType(declaration));
      const link = ts.findAncestor(
        declaration,
        (node) => ts.isImportDeclaration(node) || ts.isExportDeclaration(node),
      );
      follow(link?.moduleSpecifier);
    }
  }
  return hasGrown;
}

/** A pattern, a loop variable and a callback's parameter get their types from the code around them. */
function sourceOfType(declaration: ts.Node): ts.Node {
  if (ts.isBindingElement(declaration)) return sourceOfType(declaration.parent.parent);
  const around = declaration.parent.parent as ts.Node | undefined;
  if (!around || (declaration as ts.ParameterDeclaration).type) return declaration;
  if (ts.isParameter(declaration) && ts.isCallExpression(around)) return around.expression;
  return ts.isVariableDeclaration(declaration) && ts.isForOfStatement(around)
    ? around.expression
    : declaration;
}

/** Members are found by their own names, and a written return type makes a body irrelevant. */
function bearsOnType(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isClassElement(node) || ts.isTypeElement(node)) return false;
  return !(isFunction(parent) && parent.body === node && parent.type);
}
