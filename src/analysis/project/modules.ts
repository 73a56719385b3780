// Follows imports and exports, ES and CommonJS, from file to file.
import { ts } from "ts-morph";
import { codebaseOf } from "./codebase.js";
import { fileQuestion } from "./facts.js";
import { memo } from "./memo.js";
import { isBinary } from "./operators.js";
import { hasModifier } from "./routines.js";
import { type Binding, bindingOf, isGlobal, soleValue } from "./scope.js";
import { starsOffering } from "./sight.js";
import { dottedName, keyTakenBy, propertyRead, unwrap } from "./syntax.js";

export interface Import {
  specifier: string;
  /** An export's name, `default`, or `*` for the whole module. */
  name: string;
}

const Kind = ts.SyntaxKind;

export function requiredSpecifier(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (!ts.isCallExpression(node) || !isGlobal(node.expression, "require")) return undefined;
  const [specifier] = node.arguments;
  return specifier && ts.isStringLiteralLike(specifier) ? specifier.text : undefined;
}

/** What a variable imports, by `import` or by `require`. */
export function importOf(binding: Binding): Import | undefined {
  const { declaration } = binding;
  if (ts.isImportEqualsDeclaration(declaration)) {
    const reference = declaration.moduleReference;
    const isFile = ts.isExternalModuleReference(reference) && ts.isStringLiteral(reference.expression);
    return isFile ? { specifier: (reference.expression as ts.StringLiteral).text, name: "*" } : undefined;
  }
  if (binding.kind === "import") {
    const specifier = ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier;
    if (!specifier || !ts.isStringLiteral(specifier)) return undefined;
    const whole = ts.isImportClause(declaration) ? "default" : "*";
    const name = ts.isImportSpecifier(declaration)
      ? (declaration.propertyName ?? declaration.name).text
      : whole;
    return { specifier: specifier.text, name };
  }
  if (ts.isBindingElement(declaration)) {
    const holder = declaration.parent.parent;
    const specifier =
      ts.isVariableDeclaration(holder) && holder.initializer && requiredSpecifier(holder.initializer);
    return specifier ? { specifier, name: keyTakenBy(declaration) } : undefined;
  }
  const value = ts.isVariableDeclaration(declaration) && declaration.initializer && soleValue(binding);
  if (!value) return undefined;
  const read = propertyRead(unwrap(value));
  const specifier = requiredSpecifier(read ? read.object : value);
  return specifier ? { specifier, name: read?.name ?? "*" } : undefined;
}

/** What a name imports from a package, as opposed to a relative path. */
export function packageImport(name: ts.Identifier): Import | undefined {
  const binding = bindingOf(name);
  const imported = binding && importOf(binding);
  return imported?.specifier.startsWith(".") ? undefined : imported;
}

/**
 * What an import leads to: a declared name, an exported expression, function or class, or the file itself
 * for a whole ES module.
 */
export function importTarget(
  { specifier, name }: Import,
  importer: ts.Node,
  seen = new Set<ts.Node>(),
): ts.Node | undefined {
  const file = codebaseOf(importer).imported(specifier, importer.getSourceFile());
  return file && exportOf(file, name, seen);
}

export function exportOf(file: ts.SourceFile, name: string, seen = new Set<ts.Node>()): ts.Node | undefined {
  if (seen.has(file)) return undefined;
  seen.add(file);
  for (const exported of exportsNamed(file, name)) {
    const found = "specifier" in exported ? importTarget(exported, file, seen) : exported;
    if (found) return found;
  }
  for (const path of name === "*" || name === "default" ? [] : starsOffering(file, name)) {
    const other = codebaseOf(file).fileAt(path, file);
    const found = other && exportOf(other, name, seen);
    if (found) return found;
  }
  return name === "*" ? file : undefined;
}

const exportsNamed = fileQuestion("exportsNamed", (file, name) =>
  file.statements.flatMap((statement) => exportedBy(statement, name) ?? []),
);

const reexport = ({ moduleSpecifier }: ts.ExportDeclaration, name: string): Import | undefined =>
  moduleSpecifier && ts.isStringLiteral(moduleSpecifier)
    ? { specifier: moduleSpecifier.text, name }
    : undefined;

function exportedBy(statement: ts.Statement, name: string): ts.Node | Import | undefined {
  if (ts.isExportAssignment(statement)) {
    return name === "default" || (name === "*" && statement.isExportEquals)
      ? statement.expression
      : undefined;
  }
  if (ts.isExportDeclaration(statement)) {
    const clause = statement.exportClause;
    if (!clause) return undefined;
    if (ts.isNamespaceExport(clause)) return clause.name.text === name ? reexport(statement, "*") : undefined;
    const element = clause.elements.find((candidate) => candidate.name.text === name);
    const local = element && (element.propertyName ?? element.name);
    return local && statement.moduleSpecifier ? reexport(statement, local.text) : local;
  }
  if (ts.isExpressionStatement(statement)) return commonJsExport(statement.expression, name);
  if (!hasModifier(statement, Kind.ExportKeyword)) return undefined;
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations
      .map((declaration) => declaration.name)
      .find((id) => ts.isIdentifier(id) && id.text === name);
  }
  const declared = (statement as ts.DeclarationStatement).name;
  const exportedAs = hasModifier(statement, Kind.DefaultKeyword) ? "default" : declared?.text;
  return exportedAs === name ? (declared ?? statement) : undefined;
}

function commonJsExport(expression: ts.Expression, name: string): ts.Node | undefined {
  if (!isBinary(expression, "=")) return undefined;
  const target = dottedName(expression.left);
  let value = unwrap(expression.right);
  while (isBinary(value, "=")) value = unwrap(value.right);
  if (target === `exports.${name}` || target === `module.exports.${name}`) return value;
  if (target !== "module.exports") return commonJsExport(expression.right, name);
  if (name === "*" || name === "default") return value;
  if (!ts.isObjectLiteralExpression(value)) return undefined;
  const property = value.properties.find((candidate) => candidate.name?.getText() === name);
  if (property && ts.isShorthandPropertyAssignment(property)) return property.name;
  return property && ts.isPropertyAssignment(property) ? property.initializer : property;
}

/** The variable at the far end of any imports. */
export const originalBinding = memo((binding: Binding): Binding => {
  const seen = new Set<Binding>();
  let current = binding;
  while (!seen.has(current)) {
    seen.add(current);
    const imported = importOf(current);
    current = (imported && bindingOf(importTarget(imported, current.declaration))) ?? current;
  }
  return current;
});
