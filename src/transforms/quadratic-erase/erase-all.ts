// Erasing everything, one by one:
//
//   while (buffer.length > 0) buffer.shift();        →   buffer.splice(0);
//   for (const key of open.keys()) open.delete(key);  →   open.clear();
import { ts } from "ts-morph";
import { distanceOf } from "../../analysis/collections/body-paths.js";
import { lengthIn } from "../../analysis/collections/counters.js";
import { erasuresIn } from "../../analysis/collections/erasures.js";
import { coversAll } from "../../analysis/collections/filter-loops.js";
import { mayBeArray, type Mutation, mutationOf } from "../../analysis/collections/mutations.js";
import { type Walk, walksAround } from "../../analysis/collections/walks.js";
import { mayBeFrozen, mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { fileIndex } from "../../analysis/project/file-index.js";
import { isBinary } from "../../analysis/project/operators.js";
import { type Binding, bindingOf } from "../../analysis/project/scope.js";
import { onlyOf, soleExpression } from "../../analysis/project/shapes.js";
import { excerpt, methodCall, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { contains } from "../../analysis/project/tree.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { counterDeclarations } from "../../rewrite/filter.js";
import { semicolonAt } from "../../rewrite/layout.js";
import { isPlainCall, statementOf } from "../../rewrite/loop-head.js";
import { removeStatement, rewriteStatement } from "../../rewrite/statements.js";
import { type Finding, fixWith } from "../rule.js";
import { isPlainPlace } from "../shared/linear-form.js";

export function eraseAll(file: ts.SourceFile): Finding[] {
  const { loops, calls } = fileIndex(file);
  return [...loops.flatMap(drain), ...countdowns(file), ...calls.flatMap(deleteEach)];
}

/** `node` is the removal, which is all that the statement repeats. */
function clearing(statement: ts.Statement, node: ts.Node, counters: ts.Statement[] = []): Finding[] {
  const mutation = mutationOf(node);
  const collection = mutation?.collection ?? methodCall(node)?.receiver;
  if (!collection || !isPlainPlace(collection) || ts.isLabeledStatement(statement.parent)) return [];
  // A watcher would see one change in place of many, and one even when the array is empty.
  if (mayBeWrapped(collection) || (mutation && mayBeFrozen(collection))) return [];

  const call = `${collection.getText()}.${mutation ? "splice(0)" : "clear()"}`;
  const message =
    mutation?.at === "start"
      ? `${excerpt(node)} shifts the rest of the array on every iteration, where \`${call}\` empties it at once`
      : `${excerpt(node)} erases everything one by one, where \`${call}\` does it at once`;
  const edits = counters
    .map(removeStatement)
    .concat(rewriteStatement(statement, [call + semicolonAt(statement)]));
  return [{ level: "slow", node, context: statement, message, remedy: fixWith("clear", edits, "safe") }];
}

/** Without a `splice` in sight, `shift` and `length` may as well belong to a linked list. */
const isArray = (removal: Mutation): boolean =>
  removal.method === "splice" ? mayBeArray(removal) : isAlways(typeOf(removal.collection), "Array");

const removesOne = (removal: Mutation | undefined): removal is Mutation =>
  removal?.removes === 1 && removal.inserts === 0;

function drain(loop: ts.IterationStatement): Finding[] {
  const call = ts.isWhileStatement(loop) ? soleExpression(loop.statement) : undefined;
  const removal = call && mutationOf(call);
  if (!removesOne(removal) || !/start|end/.test(removal.at)) return [];
  const test = unwrap(conditionOf(loop) as ts.Expression);
  const isAboveZero = isBinary(test, ">", "!==", "!=") && numberIn(test.right) === 0;
  const subject = isAboveZero ? unwrap(test.left) : test;
  const length = ts.isPropertyAccessExpression(subject) ? lengthIn(subject, subject) : undefined;
  if (!length || !sameExpression(length.collection, removal.collection) || !isArray(removal)) return [];
  return clearing(loop, removal.node);
}

/** `for (let i = xs.length - 1; i >= 0; i--) xs.splice(i, 1)` */
function countdowns(file: ts.SourceFile): Finding[] {
  return erasuresIn(file).flatMap((erasure) => {
    const { walk, mutations, bodyPaths, stride } = erasure;
    const [removal] = mutations;
    if (!removesOne(removal) || soleExpression(walk.body) !== removal.node) return [];
    const moved = bodyPaths.continuing[0]?.events[0]?.moved ?? NaN;
    const isAtIndex =
      removal.at === "index" &&
      !!bindingOf(removal.position) &&
      distanceOf(removal.position as ts.Expression, walk, moved) === bodyPaths.cursor;
    const takesOne = isAtIndex || /start|end/.test(removal.at);
    const counters =
      walk.counter && stride === -1 && takesOne && coversAll(erasure) ? counterDeclarations(walk) : undefined;
    if (!counters || counters.areShared || !isArray(removal)) return [];
    return clearing(walk.node as ts.Statement, removal.node, counters.declarations);
  });
}

function deleteEach(node: ts.CallExpression): Finding[] {
  const call = methodCall(node);
  const key = call?.name === "delete" ? onlyOf(call.args) : undefined;
  const [walk] = key ? walksAround(node) : [];
  const statement = walk && statementOf(walk);
  if (!call || !key || !walk || !statement || soleExpression(walk.body) !== node) return [];
  const type = typeOf(call.receiver);
  const kind = isAlways(type, "Map") ? "Map" : isAlways(type, "Set") ? "Set" : undefined;
  const own = kind && keyOf(walk, kind);
  if (!own || own !== bindingOf(key) || own.kind === "var" || !contains(statement, own.declaration))
    return [];
  return sameExpression(walk.collection, call.receiver) ? clearing(statement, node) : [];
}

function keyOf(walk: Walk, kind: "Map" | "Set"): Binding | undefined {
  const { syntax, view, index, element, node } = walk;
  if (isPlainCall(walk, "forEach")) return kind === "Map" ? index : bindingOf(element);
  if (syntax !== "for-of" || (node as ts.ForOfStatement).awaitModifier) return undefined;
  if (view === "keys" || view === "entries") return index;
  if (kind === "Set") return bindingOf(element);
  const [first] = !view && element && ts.isArrayBindingPattern(element) ? element.elements : [];
  return first && ts.isBindingElement(first) && !first.initializer && !first.dotDotDotToken
    ? bindingOf(first.name)
    : undefined;
}
