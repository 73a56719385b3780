// Cuts the parts that iterfix calls out of ts-morph's compiler, which is 9 MB of code and slow to load.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const load = createRequire(import.meta.resolve("ts-morph"));
const path = load.resolve("@ts-morph/common/dist/typescript.js");
const ts = load(path);
const text = readFileSync(path, "utf8");

/** The compiler is one function, whose statements declare everything. */
const file = ts.createSourceFile(path, text, {
  languageVersion: ts.ScriptTarget.Latest,
  jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
});
const { statements } = file.statements[1].expression.expression.expression.body;

/** Gives nodes their methods, such as `getStart`. */
const SETUP = "setObjectAllocator";

/** Through these, symbols lead to the whole language service. iterfix reads no documentation. */
const UNUSED_METHODS = /^get(?:Contextual)?(?:DocumentationComment|JsDocTags)$/;

function namesUsedBy(root) {
  const names = new Set();
  const visit = (node) => {
    if (ts.isMethodDeclaration(node) && UNUSED_METHODS.test(node.name.text)) return;
    if (ts.isIdentifier(node)) names.add(node.text);
    else if (ts.isPropertyAccessExpression(node)) visit(node.expression);
    else if (ts.isPropertyAssignment(node) && ts.isIdentifier(node.name)) visit(node.initializer);
    else ts.forEachChild(node, visit);
  };
  visit(root);
  return names;
}

/** The names that a statement declares or fills in. */
function namesMadeBy(statement) {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name }) => [...namesUsedBy(name)]);
  if (!ts.isExpressionStatement(statement)) return statement.name ? [statement.name.text] : [];
  const { expression } = statement;
  if (ts.isBinaryExpression(expression)) return [...namesUsedBy(expression.left)].slice(0, 1);
  if (!ts.isCallExpression(expression)) return [];
  const callee = expression.expression.text;
  if (callee === SETUP) return [SETUP];
  // `((Parser2) => { … })(Parser || (Parser = {}))` and `__export(namespace, { … })`
  return !callee || callee === "__export"
    ? [...namesUsedBy(expression.arguments[0] ?? expression)].slice(0, 1)
    : [];
}

const makers = new Map();
for (const statement of statements) {
  for (const name of namesMadeBy(statement)) makers.set(name, [...(makers.get(name) ?? []), statement]);
}

const exportTable = makers.get("typescript_exports").at(-1).expression.arguments[1];
const localNames = new Map(
  exportTable.properties.map(({ name, initializer }) => [name.text, initializer.body.text]),
);

export const isCompilerExport = (name) => localNames.has(name);

/** A CommonJS module with these exports and all that they need, under the compiler's own licence header. */
export function trimmedCompiler(exported) {
  const needed = new Set([SETUP, ...exported.map((name) => localNames.get(name))]);
  const kept = new Set();
  for (const name of needed) {
    for (const statement of makers.get(name) ?? []) {
      if (kept.has(statement)) continue;
      kept.add(statement);
      for (const used of namesUsedBy(statement)) needed.add(used);
    }
  }
  return [
    text.slice(0, file.statements[0].getStart(file)),
    '"use strict";',
    ...statements.filter((statement) => kept.has(statement)).map(({ pos, end }) => text.slice(pos, end)),
    `module.exports = { ${exported.map((name) => `${name}: ${localNames.get(name)}`).join(", ")} };`,
  ].join("\n");
}
