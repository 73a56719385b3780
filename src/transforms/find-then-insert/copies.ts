// An expression that makes a longer copy of a collection, and the statement that would add the same in place.
import { ts } from "ts-morph";
import { isDense } from "../../analysis/collections/contents.js";
import type { Access } from "../../analysis/collections/entries.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { isGlobal, resolveValue } from "../../analysis/project/scope.js";
import { callsMethod, onlyOf } from "../../analysis/project/shapes.js";
import { dottedName, methodCall } from "../../analysis/project/syntax.js";
import { isNewArray } from "../../analysis/values/escape.js";
import { literalType } from "../../analysis/values/types/annotations.js";
import { baseTypes } from "../../analysis/values/types/infer.js";
import { alternatives } from "../../analysis/values/types/type.js";
import { movedText } from "../../rewrite/expressions.js";
import { headOf, layoutAt } from "../../rewrite/layout.js";
import { elementNames, freshName } from "../../rewrite/names.js";
import { fullType, isExactly } from "./collections.js";

export interface Copy {
  node: ts.Expression;
  /** The old value, as written. */
  source: ts.Expression;
  /** The other elements, properties or arguments. */
  added: readonly ts.Node[];
  isAppended: boolean;
}

export interface Accumulation {
  copy: Copy;
  /** What holds the old value and then the copy; for an entry, the Map or the record. */
  holder: ts.Expression;
  loop: ts.Node;
  /** The assignment or the `set`; none where a reducer returns the copy. */
  store?: ts.Expression;
  entry?: Access;
}

/** The parts that an expression puts together in a new collection. */
function partsOf(node: ts.Expression): readonly ts.Node[] {
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isObjectLiteralExpression(node)) return node.properties;
  if (ts.isNewExpression(node) && ["Set", "Map"].some((name) => isGlobal(node.expression, name)))
    return node.arguments?.flatMap(partsOf) ?? [];
  const call = methodCall(node);
  if (call?.name === "concat") return [call.receiver, ...call.args];
  const [target, ...sources] = call && dottedName(call.node.expression) === "Object.assign" ? call.args : [];
  return target && ts.isObjectLiteralExpression(target) ? sources : [];
}

/** The copy that an expression makes of the old value, with more in it. */
export function copyIn(node: ts.Expression, isOld: (source: ts.Expression) => boolean): Copy | undefined {
  const parts = partsOf(node);
  const copied = parts.map((part) => {
    if (ts.isSpreadElement(part) || ts.isSpreadAssignment(part)) return part.expression;
    return ts.isCallExpression(node) && (part as ts.Expression);
  });
  const at = copied.findIndex((part) => part && isOld(part));
  const [source, added] = [copied[at], parts.filter((_, position) => position !== at)];
  if (!source || added.length === 0) return undefined;
  const grows = isConcat(node) || ts.isArrayLiteralExpression(node) || !added.every(hasFixedKeys);
  return grows ? { node, source, added, isAppended: at === 0 } : undefined;
}

export const isConcat = (node: ts.Node): boolean => callsMethod(node, "concat");

/** `{ ...acc, total }` stays as small as it was. */
const hasFixedKeys = (part: ts.Node): boolean =>
  ts.isObjectLiteralExpression(part)
    ? part.properties.every(hasFixedKeys)
    : ts.isObjectLiteralElementLike(part) && !!part.name && !ts.isComputedPropertyName(part.name);

/** The `k` of `{ ...acc, [k]: value }`. */
export const computedKeyOf = ({ added }: Copy): ts.Expression | undefined =>
  added.flatMap((part) => (part as ts.NamedDeclaration).name ?? []).find(ts.isComputedPropertyName)
    ?.expression;

/** The statement that adds to `target` what the copy adds. */
export function addition(copy: Copy, target: string, at: ts.Node): string | undefined {
  const { node, added } = copy;
  const { semi, indent } = layoutAt(at);
  const only = onlyOf(added);
  const text = (part: ts.Node): string => movedText(part, indent);
  if (only && ts.isPropertyAssignment(only))
    return `${target}${only.name.getText()} = ${text(only.initializer)}${semi}`;

  if (!isConcat(node) && !ts.isArrayLiteralExpression(node)) return undefined;
  const items = itemsAdded(copy);
  if (items && !items.some(ts.isOmittedExpression))
    return `${target}.push(${items.map(text).join(", ")})${semi}`;
  const list = only && listAdded(only, isConcat(node));
  if (!list || !allowsSyntaxOf(2015, at)) return undefined;
  // `push(...items)` overflows the stack on a long list.
  const item = freshName(elementNames(list), node);
  return `${headOf("for", `const ${item} of ${text(list)}`, at)} ${target}.push(${item})${semi}`;
}

/** The items that a copy adds, unless there may be any number of them. May ask the checker. */
export function itemsAdded({ node, added }: Copy): readonly ts.Node[] | undefined {
  const isList = (part: ts.Node): boolean =>
    !ts.isArrayLiteralExpression(part) && !isNeverArray(part as ts.Expression);
  if (isConcat(node) && added.some(isList)) return undefined;
  const items = added.flatMap<ts.Node>((part) =>
    isConcat(node) && ts.isArrayLiteralExpression(part) ? part.elements : part,
  );
  return items.some(ts.isSpreadElement) ? undefined : items;
}

/** Nothing checks a JSDoc type, so in JavaScript only the expression itself counts. */
function isNeverArray(item: ts.Expression): boolean {
  const made = resolveValue(item);
  if (!isTypeScript(item))
    return !!literalType(made) || ts.isTemplateExpression(made) || ts.isObjectLiteralExpression(made);
  return alternatives(fullType(item)).every(
    (type) => type.kind === "primitive" || (type.kind === "object" && baseTypes(type).length === 0),
  );
}

/** The array whose items are added. `concat` keeps its holes, and a loop would not. */
function listAdded(part: ts.Node, keepsHoles: boolean): ts.Expression | undefined {
  const list = ts.isSpreadElement(part) && !keepsHoles ? part.expression : (part as ts.Expression);
  const isArray = isTypeScript(list) ? isExactly(fullType(list), "Array") : isNewArray(resolveValue(list));
  return isArray && (keepsHoles ? isDense(list) : list !== part) ? list : undefined;
}
