import { ts } from "ts-morph";
import { scriptOf } from "./codebase.js";
import { fileQuestion } from "./facts.js";
import { isNamedIn, namesakesWithin } from "./file-index.js";
import { memo } from "./memo.js";
import { isBinary, writerOf } from "./operators.js";
import { hasModifier, isFunction } from "./routines.js";
import { isAccess, isThis, unwrap } from "./syntax.js";
import { findAll, firstFrom, within } from "./tree.js";

export type BindingKind = "const" | "let" | "var" | "parameter" | "function" | "class" | "import" | "other";

/** A declared name. There is one object for each, so bindings compare with `===`. */
export interface Binding {
  name: string;
  kind: BindingKind;
  /** The first declaration: a variable, parameter, binding element, function, class or import. */
  declaration: ts.Node;
  /** The names that declare it; a `var` or an overloaded function may have several. */
  declaredAt: ts.Identifier[];
  scope: ts.Node;
}

/** A place that gives a variable a value. */
export interface Write {
  name: ts.Identifier;
  /** Missing where the value is not one plain expression: `i++`, destructuring, a loop head. */
  value?: ts.Expression;
}

const Kind = ts.SyntaxKind;

function isScope(node: ts.Node): boolean {
  switch (node.kind) {
    case Kind.SourceFile:
    case Kind.Block:
    case Kind.ModuleBlock:
    case Kind.CaseBlock:
    case Kind.CatchClause:
    case Kind.ForStatement:
    case Kind.ForOfStatement:
    case Kind.ForInStatement:
    case Kind.ClassExpression:
    case Kind.ClassStaticBlockDeclaration:
      return true;
    default:
      return isFunction(node);
  }
}

const holdsVars = (node: ts.Node): boolean =>
  isFunction(node) ||
  ts.isSourceFile(node) ||
  ts.isModuleBlock(node) ||
  ts.isClassStaticBlockDeclaration(node);

/** A statement that is no declaration of a function, class or type, or a part of one that holds others. */
const mayHoldStatements = ({ kind }: ts.Node): boolean =>
  (kind >= Kind.FirstStatement && kind <= Kind.LastStatement && kind !== Kind.ExpressionStatement) ||
  kind === Kind.Block ||
  kind === Kind.CaseBlock ||
  kind === Kind.CaseClause ||
  kind === Kind.DefaultClause ||
  kind === Kind.CatchClause;

const listKind = ({ flags }: ts.VariableDeclarationList): BindingKind =>
  flags & ts.NodeFlags.Let ? "let" : flags & ts.NodeFlags.BlockScoped ? "const" : "var";

const bindingsIn = memo((scope: ts.Node): Map<string, Binding> => {
  const bindings = new Map<string, Binding>();

  function declare(name: ts.Node | undefined, kind: BindingKind): void {
    if (!name) return;
    if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)) {
      for (const element of name.elements) if (ts.isBindingElement(element)) declare(element.name, kind);
    } else if (ts.isIdentifier(name)) {
      const known = bindings.get(name.text);
      if (known) known.declaredAt.push(name);
      else
        bindings.set(name.text, {
          name: name.text,
          kind,
          declaration: name.parent,
          declaredAt: [name],
          scope,
        });
    }
  }

  function declareLexical(node: ts.Node): void {
    if (ts.isVariableStatement(node)) declareLexical(node.declarationList);
    else if (ts.isVariableDeclarationList(node)) {
      if (listKind(node) !== "var") for (const { name } of node.declarations) declare(name, listKind(node));
    } else if (ts.isFunctionDeclaration(node)) declare(node.name, "function");
    else if (ts.isClassDeclaration(node)) declare(node.name, "class");
    else if (ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node)) declare(node.name, "other");
    else if (ts.isImportEqualsDeclaration(node)) declare(node.name, "import");
    else if (ts.isCaseOrDefaultClause(node)) node.statements.forEach(declareLexical);
    else if (ts.isImportDeclaration(node)) {
      const { name, namedBindings } = node.importClause ?? {};
      declare(name, "import");
      if (namedBindings && ts.isNamespaceImport(namedBindings)) declare(namedBindings.name, "import");
      else namedBindings?.elements.forEach((element) => declare(element.name, "import"));
    }
  }

  function hoistVars(node: ts.Node): void {
    if (ts.isVariableDeclarationList(node)) {
      if (listKind(node) === "var") for (const { name } of node.declarations) declare(name, "var");
    } else if (mayHoldStatements(node)) ts.forEachChild(node, hoistVars);
  }

  if (isFunction(scope)) scope.parameters.forEach(({ name }) => declare(name, "parameter"));
  else if (ts.isCatchClause(scope)) declare(scope.variableDeclaration?.name, "other");
  else ts.forEachChild(scope, declareLexical);
  if (holdsVars(scope)) ts.forEachChild(scope, hoistVars);
  if (
    (ts.isFunctionExpression(scope) || ts.isClassExpression(scope)) &&
    !bindings.has(scope.name?.text ?? "")
  ) {
    declare(scope.name, ts.isClassExpression(scope) ? "class" : "function");
  }
  return bindings;
});

const declaredAtTop = fileQuestion("declaredAtTop", (file, name) => bindingsIn(file).get(name));

/** What `name` means at a place in the code; undefined for a global. */
export function lookUp(name: string, at: ts.Node): Binding | undefined {
  let scope = at;
  for (; scope.parent; scope = scope.parent) {
    const binding = isScope(scope) ? bindingsIn(scope).get(name) : undefined;
    if (binding) return binding;
  }
  return declaredAtTop(scope as ts.SourceFile, name);
}

/** The variable that an expression or a declared name is, wrappers aside. */
export function bindingOf(node: ts.Node | undefined): Binding | undefined {
  const name = node && unwrap(node as ts.Expression);
  return name && ts.isIdentifier(name) ? bindingNamed(name) : undefined;
}

const bindingNamed = memo((name: ts.Identifier): Binding | undefined => {
  // A function's own name belongs to the scope around it.
  const isOwnName = ts.isFunctionDeclaration(name.parent) && name.parent.name === name;
  return lookUp(name.text, isOwnName ? name.parent.parent : name);
});

/** Whether this is the global of that name, not something of the file's own. */
export function isGlobal(expression: ts.Expression, name: string): boolean {
  const node = unwrap(expression);
  return ts.isIdentifier(node) && node.text === name && !bindingOf(node);
}

/** False for a declared name, a property name or a label. */
export function isReference(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const parent = node.parent as ts.Node &
    Record<"name" | "propertyName" | "label" | "right", ts.Node | undefined>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) return (parent.propertyName ?? parent.name) === node;
  if (ts.isQualifiedName(parent)) return parent.right !== node;
  return parent.name !== node && parent.propertyName !== node && parent.label !== node;
}

/** Every read and write of a variable, in source order; its declarations are not among them. */
export const referencesTo = memo((binding: Binding): ts.Identifier[] =>
  namesakesWithin(binding.scope.getSourceFile(), binding.name, binding.scope).filter(
    (name): name is ts.Identifier => isReference(name) && bindingOf(name) === binding,
  ),
);

export const referencesWithin = (binding: Binding, node: ts.TextRange): ts.Identifier[] =>
  within(referencesTo(binding), node);

/** The write that a declared name or a reference makes, if it makes one. */
export function writeAt(name: ts.Identifier): Write | undefined {
  const { parent } = name;
  if (ts.isVariableDeclaration(parent) && parent.name === name) {
    if (parent.initializer) return { name, value: parent.initializer };
    const holder = parent.parent.parent;
    return ts.isVariableStatement(holder) || ts.isForStatement(holder) ? undefined : { name };
  }
  if (!isReference(name)) return { name };
  const writer = writerOf(name);
  if (!writer) return undefined;
  return isBinary(writer, "=") && unwrap(writer.left) === name ? { name, value: writer.right } : { name };
}

/** Every place that gives the variable a value, its declaration included, in source order. */
export const writesTo = memo((binding: Binding): Write[] =>
  (binding.kind === "const" ? binding.declaredAt : binding.declaredAt.concat(referencesTo(binding)))
    .map(writeAt)
    .filter((write) => write !== undefined)
    .sort((a, b) => a.name.pos - b.name.pos),
);

const writtenNames = memo((binding: Binding): ts.Identifier[] => writesTo(binding).map(({ name }) => name));

export const writesWithin = (binding: Binding, node: ts.TextRange): Write[] =>
  within(writtenNames(binding), node).flatMap((name) => writeAt(name) ?? []);

export const lastWriteBefore = (binding: Binding, position: number): Write | undefined =>
  writesTo(binding)[firstFrom(writtenNames(binding), position) - 1];

/** Given a value in one place only. */
export const isConstant = memo((binding: Binding): boolean =>
  binding.kind === "function"
    ? referencesTo(binding).every((name) => !writerOf(name))
    : writesTo(binding).length <= 1,
);

/** The expression behind a variable that gets its value in one place. */
export const soleValue = (binding: Binding | undefined): ts.Expression | undefined =>
  binding && soleValueOf(binding);

const soleValueOf = memo((binding: Binding): ts.Expression | undefined => {
  // A parameter's or a function's first value is no expression, which spares the search for others.
  const mayHaveOne = ts.isVariableDeclaration(binding.declaration);
  const writes = mayHaveOne ? writesTo(binding) : [];
  return writes.length === 1 ? writes[0]?.value : undefined;
});

/** Looks through variables that get their value in one place. */
export function resolveValue(expression: ts.Expression): ts.Expression {
  const seen = new Set<ts.Node>();
  let node = unwrap(expression);
  for (
    let value = soleValue(bindingOf(node));
    value && !seen.has(value);
    value = soleValue(bindingOf(node))
  ) {
    seen.add(value);
    node = unwrap(value);
  }
  return node;
}

/** Whether code outside this file, or a component's template, can name the variable. */
export function isVisibleOutside(binding: Binding): boolean {
  const { scope, declaration } = binding;
  if (!ts.isSourceFile(scope) && !ts.isModuleBlock(scope)) return false;
  if (scriptOf(scope).component || (ts.isSourceFile(scope) && !isModule(scope))) return true;
  const statement = ts.findAncestor(declaration, ({ parent }) => parent === scope);
  if (statement && hasModifier(statement, Kind.ExportKeyword)) return true;
  return referencesTo(binding).some(
    ({ parent }) => ts.isExportSpecifier(parent) || ts.isExportAssignment(parent),
  );
}

const isModule = (file: ts.SourceFile): boolean =>
  ts.isExternalModule(file) || ["require", "exports"].some((name) => isNamedIn(file, name));

export const isValue = (node: ts.Node): node is ts.Expression =>
  isReference(node) || isThis(node) || isAccess(node);

/** Whether code reads a variable that the loop writes. */
export const changesWith = (code: ts.Node, loop: ts.Node): boolean =>
  findAll(code, isReference).some((name) => {
    const binding = bindingOf(name);
    return !!binding && writesWithin(binding, loop).length > 0;
  });
