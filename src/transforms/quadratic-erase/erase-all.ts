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
import { excerpt, methodCall, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { contains, statementsOf } from "../../analysis/project/tree.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { commentLines, commentsIn } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { countersOf, dropDeclarations } from "../../rewrite/filter-plan.js";
import { layoutAt } from "../../rewrite/layout.js";
import { statementOf } from "../../rewrite/loop-head.js";
import { replaceStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { isPlainPlace } from "../shared/linear-form.js";

export function eraseAll(file: ts.SourceFile): Finding[] {
  const { loops, calls } = fileIndex(file);
  return [...loops.flatMap(drain), ...countdowns(file), ...calls.flatMap(deleteEach)];
}

/** The call that is all of a body. */
function soleCall(body: ts.Node): ts.Expression | undefined {
  if (ts.isExpression(body)) return unwrap(body);
  const [only, second] = statementsOf(body as ts.Statement);
  return only && !second && ts.isExpressionStatement(only) ? unwrap(only.expression) : undefined;
}

function finding(
  statement: ts.Statement,
  node: ts.Node,
  collection: ts.Expression,
  clear: string,
  also: Edit[] = [],
): Finding[] {
  if (!isPlainPlace(collection) || ts.isLabeledStatement(statement.parent)) return [];
  // A watcher would see one change in place of many, and one even when the array is empty.
  if (mayBeWrapped(collection) || (mutationOf(node) && mayBeFrozen(collection))) return [];
  const call = `${collection.getText()}.${clear}`;
  const lines = [...commentLines(commentsIn(statement)), call + layoutAt(statement).semi];
  const mutation = mutationOf(node);
  const shifts = mutation?.at === "start";
  const message = shifts
    ? `${excerpt(node)} shifts the rest of the array on every iteration, where \`${call}\` empties it at once`
    : `${excerpt(node)} erases everything one by one, where \`${call}\` does it at once`;
  const edits = [...also, ...replaceStatement(statement, lines, lines.length)];
  return [
    { level: "slow", node, context: statement, message, remedy: { safety: "safe", form: "clear", edits } },
  ];
}

/** Without a `splice` in sight, `shift` and `length` may as well belong to a linked list. */
const isArray = (removal: Mutation): boolean =>
  removal.method === "splice" ? mayBeArray(removal) : isAlways(typeOf(removal.collection), "Array");

function drain(loop: ts.IterationStatement): Finding[] {
  const call = ts.isWhileStatement(loop) ? soleCall(loop.statement) : undefined;
  const removal = call && mutationOf(call);
  if (!removal || removal.removes !== 1 || removal.inserts !== 0 || !/start|end/.test(removal.at)) return [];
  const test = unwrap(conditionOf(loop) as ts.Expression);
  const isAboveZero = isBinary(test, ">", "!==", "!=") && numberIn(test.right) === 0;
  const subject = isAboveZero ? unwrap(test.left) : test;
  const length = ts.isPropertyAccessExpression(subject) ? lengthIn(subject, subject) : undefined;
  if (!length || !sameExpression(length.collection, removal.collection) || !isArray(removal)) return [];
  return finding(loop, removal.node, removal.collection, "splice(0)");
}

/** `for (let i = xs.length - 1; i >= 0; i--) xs.splice(i, 1)` */
function countdowns(file: ts.SourceFile): Finding[] {
  return erasuresIn(file).flatMap((erasure) => {
    const { walk, mutations, bodyPaths, stride } = erasure;
    const [removal] = mutations;
    if (!removal || soleCall(walk.body) !== removal.node || removal.removes !== 1 || removal.inserts !== 0)
      return [];
    const moved = bodyPaths.continuing[0]?.events[0]?.moved ?? NaN;
    const isAtIndex =
      removal.at === "index" &&
      !!bindingOf(removal.position) &&
      distanceOf(removal.position as ts.Expression, walk, moved) === bodyPaths.cursor;
    const takesOne = isAtIndex || /start|end/.test(removal.at);
    const counters =
      walk.counter && stride === -1 && takesOne && coversAll(erasure) ? countersOf(walk) : undefined;
    if (!counters || counters.areShared || !isArray(removal)) return [];
    return finding(
      walk.node as ts.Statement,
      removal.node,
      removal.collection,
      "splice(0)",
      dropDeclarations(counters),
    );
  });
}

function deleteEach(node: ts.CallExpression): Finding[] {
  const call = methodCall(node);
  const [key] = call?.name === "delete" && call.args.length === 1 ? call.args : [];
  const [walk] = key ? walksAround(node) : [];
  const statement = walk && statementOf(walk);
  if (!call || !key || !walk || !statement || soleCall(walk.body) !== node) return [];
  const type = typeOf(call.receiver);
  const kind = isAlways(type, "Map") ? "Map" : isAlways(type, "Set") ? "Set" : undefined;
  const own = kind && keyOf(walk, kind);
  if (!own || own !== bindingOf(key) || own.kind === "var" || !contains(statement, own.declaration))
    return [];
  return sameExpression(walk.collection, call.receiver)
    ? finding(statement, node, call.receiver, "clear()")
    : [];
}

function keyOf(
  { syntax, view, index, element, callbackLoop, node }: Walk,
  kind: "Map" | "Set",
): Binding | undefined {
  if (syntax === "callback") {
    const isPlain =
      callbackLoop?.method === "forEach" && callbackLoop.via === "method" && !ts.isOptionalChain(node);
    return !isPlain ? undefined : kind === "Map" ? index : bindingOf(element);
  }
  if (syntax !== "for-of" || (node as ts.ForOfStatement).awaitModifier) return undefined;
  if (view === "keys" || view === "entries") return index;
  if (kind === "Set") return bindingOf(element);
  const [first] = !view && element && ts.isArrayBindingPattern(element) ? element.elements : [];
  return first && ts.isBindingElement(first) && !first.initializer && !first.dotDotDotToken
    ? bindingOf(first.name)
    : undefined;
}
