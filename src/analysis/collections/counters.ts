// Reads the head of a `for`, `while` or `do` loop: which variable counts, which way, and over what.
import { ts } from "ts-morph";
import { conditionOf } from "../flow/jumps.js";
import { isBinary, isUpdate, operandsOf, withOffset } from "../project/operators.js";
import { type Binding, bindingOf, referencesWithin, writesWithin } from "../project/scope.js";
import { keyTakenBy, numberIn, propertyRead, unwrap, wrapped } from "../project/syntax.js";
import { collectionKey, pathOf } from "../values/paths.js";
import { reachingValue } from "../values/reaching.js";

export interface Counter {
  index: Binding;
  collection: ts.Expression;
  direction: "forward" | "backward";
  /** `live`: the length is read on every iteration. `cached`: once, before the loop. `fixed`: some other bound. */
  bound: "live" | "cached" | "fixed";
  /** The index's value before the first iteration, where that is in sight. */
  start?: ts.Expression;
  /** The part of the condition that bounds the index. */
  test: ts.Expression;
  /** What a forward index is compared with, without any `- 1`. */
  limit?: ts.Expression;
  /** A forward loop runs while `index + margin < length`; a backward one while `index >= margin`. */
  margin?: number;
}

/** Splits `xs.length - 1`, or a variable that holds it at `at`, into the collection and the number. */
export function lengthIn(
  expression: ts.Expression,
  at: ts.Node,
): { collection: ts.Expression; offset: number; isCached: boolean } | undefined {
  const { base, offset } = withOffset(expression);
  const read = propertyRead(base);
  if (read?.name === "length") return { collection: read.object, offset, isCached: false };
  if (isBinary(base, "=")) return lengthIn(base.right, at);
  if (isBinary(base, "??", "||")) return lengthIn(base.left, at);
  if (ts.isConditionalExpression(base)) return lengthIn(base.whenTrue, at);
  const binding = bindingOf(base);
  const value = reachingValue(binding, at);
  const held = value && value.end <= at.pos ? lengthIn(value, value) : undefined;
  if (held) return { collection: held.collection, offset: held.offset + offset, isCached: true };
  const holder = binding && destructuredLength(binding.declaration);
  return holder && { collection: holder, offset, isCached: true };
}

/** `xs` for `const { length } = xs`. */
function destructuredLength(element: ts.Node): ts.Expression | undefined {
  if (!ts.isBindingElement(element) || keyTakenBy(element) !== "length") return undefined;
  const holder = element.parent.parent;
  return ts.isVariableDeclaration(holder) ? holder.initializer : undefined;
}

/** The `xs[i]`, `xs[i + 1]` or `xs[i++]` in which this use of an index is the key. */
export function accessBy(use: ts.Node): ts.ElementAccessExpression | undefined {
  let key = wrapped(use);
  if (isUpdate(key.parent) || (ts.isBinaryExpression(key.parent) && withOffset(key.parent).base === use))
    key = wrapped(key.parent);
  const { parent } = key;
  return ts.isElementAccessExpression(parent) && parent.argumentExpression === key ? parent : undefined;
}

/** One counter for each collection that the loop walks; the one that bounds it comes first. */
export function countersOf(loop: ts.IterationStatement): Counter[] {
  const condition = conditionOf(loop);
  if (!condition) return [];
  const iteration = { pos: ts.isDoStatement(loop) ? loop.pos : condition.pos, end: loop.end };
  const entry = ts.isDoStatement(loop) ? loop : condition;
  const counted = (expression: ts.Expression): Binding | undefined => {
    const { base } = withOffset(expression);
    const binding = bindingOf(isUpdate(base) ? base.operand : base);
    return binding && writesWithin(binding, iteration).length > 0 ? binding : undefined;
  };

  function fromTest(test: ts.Expression): Counter[] {
    if (!isBinary(test, "<", "<=", ">", ">=", "!=", "!==")) return fromTruthiness(test, test);
    const { left, right } = test;
    const comparison = {
      sign: Number(isBinary(test, "<", "<=")) - Number(isBinary(test, ">", ">=")),
      isInclusive: isBinary(test, "<=", ">="),
    };
    // A cached length that the body keeps up to date is written too, but is not the index.
    const isLeftLimit = comparison.sign === -1 && !!counted(right);
    const [side, other, sign] =
      counted(left) && !isLeftLimit ? [left, right, comparison.sign] : [right, left, -comparison.sign];
    const index = counted(side);
    if (!index) return comparison.sign === 0 ? fromTruthiness(left, test) : [];
    const length = lengthIn(other, entry);
    const { base: limit, offset } = withOffset(other);
    const shift = withOffset(side).offset;
    if (sign < 0 || (sign === 0 && !length)) {
      const floor = numberIn(other);
      return backward(
        index,
        test,
        floor === undefined ? floor : floor - shift + (comparison.isInclusive ? 0 : 1),
      );
    }
    const shared = { index, test, limit, direction: "forward", start: reachingValue(index, entry) } as const;
    const margin = shift - (length?.offset ?? offset) - (comparison.isInclusive ? 1 : 0);
    const bounding: Counter[] = length
      ? [{ ...shared, collection: length.collection, bound: length.isCached ? "cached" : "live", margin }]
      : [];
    return withOthersRead(bounding, shared);
  }

  /** `while (i--)`, `for (; xs[i]; i++)` and `while ((x = xs[i++]))`. */
  function fromTruthiness(subject: ts.Expression, test: ts.Expression): Counter[] {
    const node = unwrap(subject);
    const read = isBinary(node, "=") ? unwrap(node.right) : node;
    const index = counted(ts.isElementAccessExpression(read) ? read.argumentExpression : read);
    if (!index) return [];
    if (!ts.isElementAccessExpression(read)) return subject === test ? backward(index, test, 1) : [];
    const start = reachingValue(index, entry);
    const direction = start && lengthIn(start, start) ? "backward" : "forward";
    return [{ index, test, start, direction, collection: read.expression, bound: "live" }];
  }

  function backward(index: Binding, test: ts.Expression, margin: number | undefined): Counter[] {
    const start = reachingValue(index, entry);
    const collection = start && lengthIn(start, start)?.collection;
    const shared = { index, test, start, margin, direction: "backward" } as const;
    return withOthersRead(collection ? [{ ...shared, collection, bound: "cached" }] : [], shared);
  }

  function withOthersRead(counters: Counter[], shared: Omit<Counter, "collection" | "bound">): Counter[] {
    const known = new Set(counters.map(({ collection }) => collectionKey(collection)));
    for (const use of referencesWithin(shared.index, loop.statement)) {
      const collection = accessBy(use)?.expression;
      if (collection && pathOf(collection) && known.size < known.add(collectionKey(collection)).size)
        counters.push({ ...shared, collection, bound: "fixed" });
    }
    return counters;
  }

  const counters = operandsOf(condition, "&&").flatMap(fromTest);
  return counters.sort((a, b) => Number(a.bound === "fixed") - Number(b.bound === "fixed"));
}
