// Answers "is this the same collection?" by where it is kept: `this.items`, `state.rows[id]`, `groups.get(key)`.
import { ts } from "ts-morph";
import { callbackLoopCalling, thisArgumentOf } from "../flow/callback-loops.js";
import { expressionKey, sameExpression, thisHolder } from "../project/expression-key.js";
import { fileQuestion } from "../project/facts.js";
import { namesakesIn, namesakesWithin } from "../project/file-index.js";
import { idOf, memoRecursive } from "../project/memo.js";
import { isAssignment, isBinary, writerOf } from "../project/operators.js";
import { enclosingRoutine } from "../project/routines.js";
import { type Binding, bindingOf, isConstant, soleValue, writesTo, writesWithin } from "../project/scope.js";
import {
  entryIn,
  isEmptyArray,
  isThis,
  methodCall,
  propertyRead,
  unwrap,
  valueNamedBy,
} from "../project/syntax.js";
import { contains, within } from "../project/tree.js";

/** A property by name, or an entry (`a[k]`, `a.get(k)`) by the key expression. */
export type Step = { name: string } | { key: ts.Expression; via: "index" | "get" };

export interface Path {
  /** A variable, the function or class member that `this` belongs to, or a global's name. */
  root: Binding | ts.Node | string;
  steps: Step[];
}

export const isBindingRoot = (root: Path["root"]): root is Binding =>
  typeof root !== "string" && "scope" in root;

function pathThrough(
  expression: ts.Expression,
  pathOfVariable: (binding: Binding) => Path,
): Path | undefined {
  const node = unwrap(expression);
  if (isThis(node)) {
    const root = thisHolder(node);
    const given = pathOfVariable === ownPath ? undefined : givenThis(root);
    return given ?? { root, steps: [] };
  }
  if (ts.isIdentifier(node)) {
    const binding = bindingOf(node);
    return binding ? pathOfVariable(binding) : { root: node.text, steps: [] };
  }
  const extend = (object: ts.Expression, step: Step): Path | undefined => {
    const path = pathThrough(object, pathOfVariable);
    return path && { root: path.root, steps: [...path.steps, step] };
  };
  const read = propertyRead(node);
  if (read) return extend(read.object, { name: read.name });
  if (ts.isElementAccessExpression(node))
    return extend(node.expression, { key: node.argumentExpression, via: "index" });
  const call = methodCall(node);
  const key = call?.name === "get" && call.args.length === 1 ? call.args[0] : undefined;
  return call && key && extend(call.receiver, { key, via: "get" });
}

/** The path of `owner` in `xs.forEach(function () { … }, owner)`, if that stays what it is. */
const givenThis = memoRecursive<ts.Node, Path | undefined>(undefined, (routine) => {
  const loop = callbackLoopCalling(routine);
  const given = loop && thisArgumentOf(loop);
  const path = given ? pathOf(given) : undefined;
  return path && !isReplacedWithin(path, routine, routine.getSourceFile()) ? path : undefined;
});

const ownPath = (binding: Binding): Path => ({ root: binding, steps: [] });

/** The path as it is spelled. */
export const writtenPath = (expression: ts.Expression): Path | undefined => pathThrough(expression, ownPath);

/** Whether an expression starts at a variable that `code` declares. */
export function isRootedIn(value: ts.Expression, code: ts.Node): boolean {
  const root = writtenPath(value)?.root;
  return typeof root === "object" && "declaration" in root && contains(code, root.declaration);
}

/** The path with aliases (`const { items } = this`) and fall-backs (`items || []`) seen through. */
export function pathOf(expression: ts.Expression): Path | undefined {
  return pathThrough(withoutFallback(expression), (binding) => aliasedPath(binding) ?? ownPath(binding));
}

/** `xs` for `xs || []`, `xs ?? []`, `xs ??= []` and `xs || (xs = [])`. */
export function withoutFallback(expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  if (isBinary(node, "||=", "??=")) return unwrap(node.left);
  if (!isBinary(node, "||", "??")) return node;
  const fallback = unwrap(node.right);

  const isStored = isBinary(fallback, "=") && sameExpression(fallback.left, node.left);
  return isEmptyArray(fallback) || isStored ? unwrap(node.left) : node;
}

const aliasedPath = memoRecursive<Binding, Path | undefined>(undefined, (binding) => {
  if (!isConstant(binding)) return undefined;
  const value = soleValue(binding);
  const path = value ? pathOf(value) : destructuredPath(binding.declaration);
  const from = value ?? writesTo(binding)[0]?.name;
  if (!path || !from) return undefined;
  // `const old = this.items; this.items = [];` leaves two arrays.
  const scopeEnd = Math.min(binding.scope.end, enclosingRoutine(from).end);
  const rest = { pos: from.end, end: scopeEnd };
  return isReplacedWithin(path, rest, from.getSourceFile()) ? undefined : path;
});

function destructuredPath(element: ts.Node): Path | undefined {
  if (!ts.isBindingElement(element) || !ts.isObjectBindingPattern(element.parent) || element.dotDotDotToken)
    return undefined;
  const name = element.propertyName ?? element.name;
  const holder = element.parent.parent;
  const source = ts.isVariableDeclaration(holder)
    ? holder.initializer && pathOf(holder.initializer)
    : destructuredPath(holder);
  return source && ts.isIdentifier(name)
    ? { root: source.root, steps: [...source.steps, { name: name.text }] }
    : undefined;
}

/** The `x.name` expressions of a file that are assigned to. */
export const propertyStores = fileQuestion("propertyStores", (file, name): ts.PropertyAccessExpression[] =>
  namesakesIn(file, name).map(valueNamedBy).filter(ts.isPropertyAccessExpression).filter(isAssigned),
);

const isAssigned = (place: ts.Expression): boolean => isAssignment(writerOf(place) ?? place);

/** Whether the code in `range` assigns to the path or to something on the way to it. */
export function isReplacedWithin(path: Path, range: ts.TextRange, file: ts.SourceFile): boolean {
  const { root, steps } = path;
  if (isBindingRoot(root) && writesWithin(root, range).length > 0) return true;
  return steps.some((step, at) => {
    const prefix = { root, steps: steps.slice(0, at + 1) };
    const stores =
      "name" in step ? within(propertyStores(file, step.name), range) : entryStores(prefix, range, file);
    return stores.some((store) => samePath(pathOf(store), prefix) || samePath(writtenPath(store), prefix));
  });
}

/** The `holder[…] = …` targets in a range, for the holder of a path that ends in an entry. */
function entryStores({ root, steps }: Path, range: ts.TextRange, file: ts.SourceFile): ts.Expression[] {
  const holderName = lastName({ root, steps: steps.slice(0, -1) });
  return namesakesWithin(file, holderName ?? "", range)
    .flatMap((name) => entryIn(valueNamedBy(name)) ?? [])
    .filter(isAssigned);
}

/** The last property or variable name on a path: what people call the collection. */
export function lastName({ root, steps }: Path): string | undefined {
  const named = steps.findLast((step) => "name" in step);
  if (named) return named.name;
  return typeof root === "string" ? root : isBindingRoot(root) ? root.name : undefined;
}

/** Equal for equal paths. */
export function pathKey({ root, steps }: Path): string {
  const stepKeys = steps.map((step) =>
    "name" in step ? `.${step.name}` : `.${step.via}(${expressionKey(step.key)})`,
  );
  return (typeof root === "string" ? root : `#${idOf(root)}`) + stepKeys.join("");
}

export const samePath = (a: Path | undefined, b: Path | undefined): boolean =>
  !!a && !!b && a.root === b.root && pathKey(a) === pathKey(b);

/** Whether two expressions name one collection, aliases considered. */
export const sameCollection = (a: ts.Expression, b: ts.Expression): boolean => samePath(pathOf(a), pathOf(b));

/** Equal for expressions that name one collection. */
export function collectionKey(expression: ts.Expression): string {
  const path = pathOf(expression);
  return path ? pathKey(path) : expressionKey(expression);
}
