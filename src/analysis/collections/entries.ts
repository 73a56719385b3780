// Describes every look-up and insert once, whether on a Map, a Set, a record or an array.
import { ts } from "ts-morph";
import { entryMethods } from "../../models/entry-methods.js";
import { sameExpression } from "../project/expression-key.js";
import { fileIndex, inSourceOrder } from "../project/file-index.js";
import { memo } from "../project/memo.js";
import { isAssignment, isBinary, operandsOf, operatorOf, writerOf } from "../project/operators.js";
import { isInlineFunction, outsideFunctions, returnedValues } from "../project/routines.js";
import { bindingOf, isConstant, referencesWithin } from "../project/scope.js";
import { dottedName, methodCall, propertyRead, unwrap } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { sameCollection } from "../values/paths.js";

/** One key of one collection. */
export interface Entry {
  /** `keyed` is whatever has `has`, `get`, `set` or `add`, which need not be a Map or a Set. */
  family: "keyed" | "record" | "list";
  holder: ts.Expression;
  key: ts.Expression;
}

export interface Access extends Entry {
  node: ts.Expression;
  /** `position` is `indexOf` or `findIndex`. */
  op: "has" | "get" | "position" | "insert" | "delete";
  /** The method or operator as written; `own` for every spelling of `hasOwnProperty`. */
  via: string;
  /** What an insert stores. */
  value?: ts.Expression;
  /** How an array's elements are compared with the key, where a callback does it. */
  search?: Search;
}

export interface Search {
  /** The property that is compared; none for the element itself. */
  field?: string;
  /** The callback is one `===` and nothing else. */
  isPlain: boolean;
}

const Kind = ts.SyntaxKind;

const methods = new Map(Object.entries(entryMethods));

export function accessOf(node: ts.Node): Access | undefined {
  if (ts.isCallExpression(node)) return callAccess(node);
  if (ts.isElementAccessExpression(node))
    return writerOf(node) ? undefined : { ...entryOf(node), node, op: "get", via: "[]" };
  if (isBinary(node, "in"))
    return { family: "record", holder: node.right, key: node.left, node, op: "has", via: "in" };
  if (!isAssignment(node)) return undefined;
  const target = unwrap(node.left);
  return ts.isElementAccessExpression(target) && !isFixed(target.argumentExpression)
    ? { ...entryOf(target), node, op: "insert", via: operatorOf(node), value: node.right }
    : undefined;
}

/** `matrix[0]`, `row["url"]` and `this[kCache]` are fields of one object, and no entries of a collection. */
function isFixed(key: ts.Expression): boolean {
  const binding = bindingOf(key);
  return binding ? ts.isSourceFile(binding.scope) && isConstant(binding) : ts.isLiteralExpression(key);
}

export const entryOf = (entry: ts.ElementAccessExpression): Entry => ({
  family: "record",
  holder: entry.expression,
  key: entry.argumentExpression,
});

function callAccess(node: ts.CallExpression): Access | undefined {
  const [first, second] = node.arguments;
  if (!first || node.arguments.some(ts.isSpreadElement)) return undefined;
  const call = methodCall(node);
  if (!call || call.borrowed || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  if (second && /^Object\.hasOwn$|\bhasOwn(?:Property)?\.call$/.test(dottedName(node.expression) ?? ""))
    return { family: "record", holder: first, key: second, node, op: "has", via: "own" };
  const { name, receiver: holder } = call;
  const known = methods.get(name);
  if (!known || node.arguments.length !== (name === "set" ? 2 : 1)) return undefined;
  const [family, op] = known;
  const access = { family, holder, key: first, node, op, via: family === "record" ? "own" : name };
  if (op === "insert") return { ...access, value: second ?? first };
  if (!/^(?:some|find)/.test(name)) return access;
  const comparison = comparisonIn(unwrap(first));
  return comparison && { ...access, ...comparison };
}

/** Reads `(entry) => entry.id === key`, with the sides in either order and `({ id })` for the parameter. */
export function comparisonIn(callback: ts.Expression): { key: ts.Expression; search: Search } | undefined {
  if (!isInlineFunction(callback)) return undefined;
  const [parameter] = callback.parameters;
  const [result] = returnedValues(callback);
  if (!parameter || !result) return undefined;
  const isOwn = (node: ts.Node): boolean => {
    const binding = ts.isIdentifier(node) ? bindingOf(node) : undefined;
    return binding?.scope === callback && referencesWithin(binding, node).length > 0;
  };
  const mentionsElement = (side: ts.Expression): boolean => findAll(side, isOwn).length > 0;
  const operands = operandsOf(result, "&&");
  for (const test of operands) {
    if (!isBinary(test, "===", "==")) continue;
    const [side, key] = mentionsElement(test.left) ? [test.left, test.right] : [test.right, test.left];
    if (!mentionsElement(side) || mentionsElement(key)) continue;
    const compared = comparedPart(unwrap(side), parameter);
    const isPlain =
      !!compared &&
      operands.length === 1 &&
      test.operatorToken.kind === Kind.EqualsEqualsEqualsToken &&
      !callback.modifiers &&
      (!ts.isBlock(callback.body) || callback.body.statements.every(ts.isReturnStatement));
    return { key, search: { ...compared, isPlain } };
  }
  return undefined;
}

function comparedPart(side: ts.Expression, parameter: ts.Node): { field?: string } | undefined {
  const read = propertyRead(side);
  const declaration = bindingOf(read ? read.object : side)?.declaration;
  if (declaration === parameter) return { field: read?.name };
  if (read || !declaration || !ts.isBindingElement(declaration)) return undefined;
  const { parent, propertyName, name, initializer, dotDotDotToken } = declaration;
  const field = propertyName ?? name;
  const isField = ts.isObjectBindingPattern(parent) && parent.parent === parameter;
  return isField && ts.isIdentifier(field) && !initializer && !dotDotDotToken
    ? { field: field.text }
    : undefined;
}

export const sameHolder = (a: Entry, b: Entry): boolean =>
  a.family === b.family && (sameExpression(a.holder, b.holder) || sameCollection(a.holder, b.holder));

export const sameEntry = (a: Entry, b: Entry): boolean => sameExpression(a.key, b.key) && sameHolder(a, b);

/** The accesses in some code, in source order, without those in the functions that it creates. */
export const accessesIn = memo((code: ts.Node): Access[] =>
  findAll(code, mayBeAccess, outsideFunctions).flatMap((node) => accessOf(node) ?? []),
);

const mayBeAccess = (node: ts.Node): boolean =>
  ts.isCallExpression(node) || ts.isElementAccessExpression(node) || ts.isBinaryExpression(node);

/** The inserts and deletes of a file, in source order. */
export const changesIn = memo((file: ts.SourceFile): Access[] => {
  const { calls, assignments } = fileIndex(file);
  return [...calls, ...assignments]
    .map(accessOf)
    .filter((access): access is Access => access?.op === "insert" || access?.op === "delete")
    .sort((a, b) => inSourceOrder(a.node, b.node));
});
