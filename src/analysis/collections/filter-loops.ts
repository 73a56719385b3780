// Recognises a loop that goes through a whole array and makes one decision for each element: keep it or remove it.
import { ts } from "ts-morph";
import { conditionOf, mayJumpOut } from "../flow/jumps.js";
import { sameExpression } from "../project/expression-key.js";
import { isBinary, isUpdate, operandsOf, operatorOf, withOffset } from "../project/operators.js";
import { bindingOf, referencesWithin } from "../project/scope.js";
import { numberIn, unwrap } from "../project/syntax.js";
import { asStatement, contains, findAll, statementsOf } from "../project/tree.js";
import { changeBy } from "../values/arithmetic.js";
import { lengthIn } from "./counters.js";
import { type Erasure, positionOf } from "./erasures.js";
import type { Mutation } from "./mutations.js";
import { endsIteration, indexUsesIn, type Walk } from "./walks.js";

export interface FilterLoop {
  walk: Walk;
  removal: Mutation;
  /** The statements before the decision. */
  preamble: ts.Statement[];
  /** The `if`, or the `test && xs.splice(…)`. */
  decision: ts.Node;
  test: ts.Expression;
  removesWhen: boolean;
  /** What else each outcome does. */
  onRemove: ts.Statement[];
  onKeep: ts.Statement[];
  /** The statements that only remove, move the index or the bound, or go on to the next iteration. */
  plumbing: ts.Statement[];
  /** The `xs[i]` outside the plumbing. */
  reads: ts.ElementAccessExpression[];
}

export function filterLoopOf(erasure: Erasure): FilterLoop | undefined {
  const { walk, mutations, bodyPaths, unchangedPaths, stride } = erasure;
  const [removal] = mutations;
  if (mutations.length > 1 || removal?.method !== "splice" || removal.removes !== 1 || removal.inserts !== 0)
    return undefined;
  const isSimple =
    Math.abs(stride) === 1 &&
    bodyPaths.leaving.length === 0 &&
    unchangedPaths.length > 0 &&
    unchangedPaths.every(({ advance, boundChange }) => advance === stride && boundChange === 0) &&
    bodyPaths.continuing.every(
      ({ events }) => events.length < 2 && events.every((event) => positionOf(event, erasure) === 0),
    );
  // A search by predicate may find another element, and `lastIndexOf` another copy.
  if (!isSimple || !coversAll(erasure) || (removal.lookup && removal.lookup.method !== "indexOf"))
    return undefined;
  const shape = shapeOf(walk, removal);
  if (!shape) return undefined;
  const isPlumbing = (node: ts.Node): boolean =>
    contains(removal.node, node) || shape.plumbing.some((statement) => contains(statement, node));
  const reads = [...bodyPaths.reads].flatMap(([read, distance]) =>
    distance === bodyPaths.cursor && !isPlumbing(read) && bindingOf(read.argumentExpression) ? [read] : [],
  );
  const isRead = (use: ts.Identifier): boolean =>
    reads.some((read) => contains(read.argumentExpression, use));
  const limit = walk.bound === "live" ? undefined : bindingOf(walk.counter?.limit);
  const isAccountedFor =
    indexUsesIn(walk).every((use) => isPlumbing(use) || isRead(use)) &&
    (limit ? referencesWithin(limit, walk.body) : []).every(isPlumbing);
  return isAccountedFor ? { ...shape, walk, removal, reads } : undefined;
}

/** Whether the walk goes from one end of the array to the other, and its head does nothing else. */
export function coversAll({ walk, bodyPaths: { cursor } }: Erasure): boolean {
  const { counter, node, callbackLoop } = walk;
  if (!counter) return walk.direction === "forward" && (!callbackLoop || callbackLoop.via === "method");
  const { start, test, margin, bound } = counter;
  const condition = conditionOf(node);
  if (!start || bound === "fixed" || ts.isDoStatement(node) || !condition || unwrap(condition) !== test)
    return false;
  if (ts.isForStatement(node) && node.incrementor && !isMove(node.incrementor, walk)) return false;
  const [update] = findAll(test, isUpdate);
  if (walk.direction === "forward") return numberIn(start) === 0 && margin === 0 && cursor === 0 && !update;
  const length = lengthIn(start, start);
  const last = (margin ?? NaN) + (update ? -Number(ts.isPostfixUnaryExpression(update)) : cursor);
  return !!length && !length.isCached && length.offset + cursor === -1 && last === 0;
}

/** `i--`, `i = -1`, `count--` or `count = xs.length`, and several of them joined by commas. */
export function isMove(expression: ts.Expression, { index, counter, bound }: Walk): boolean {
  return operandsOf(expression, ",").every((part) => {
    const change = counter && changeBy(part);
    if (!change) return false;
    const value = isBinary(part, "=") ? part.right : undefined;
    if (bindingOf(change.target) === index)
      return !Number.isNaN(change.amount) || numberIn(value) !== undefined;
    const isLimit = bound === "cached" && !!counter.limit && sameExpression(change.target, counter.limit);
    return (
      isLimit && (!Number.isNaN(change.amount) || (!!value && !!lengthIn(withOffset(value).base, value)))
    );
  });
}

type Shape = Omit<FilterLoop, "walk" | "removal" | "reads">;

function shapeOf(walk: Walk, removal: Mutation): Shape | undefined {
  const { body } = walk;
  const nothingElse = { onRemove: [], onKeep: [], preamble: [], plumbing: [] };
  if (ts.isExpression(body)) {
    const short = shortCircuit(body, removal);
    return short && { ...nothingElse, ...short, decision: body };
  }
  const statements = statementsOf(body);
  const isSkip = (statement: ts.Statement): boolean =>
    endsIteration(statement, walk) && !(statement as ts.ReturnStatement).expression;
  const isPlumbing = (statement: ts.Statement): boolean =>
    isSkip(statement) ||
    statement === asStatement(removal.node) ||
    (ts.isExpressionStatement(statement) && isMove(statement.expression, walk));
  const at = statements.findLastIndex((statement) => !isPlumbing(statement));
  const [preamble, decision, tail] = [statements.slice(0, at), statements[at], statements.slice(at + 1)];
  if (!decision || preamble.some((statement) => isPlumbing(statement) || mayJumpOut(statement)))
    return undefined;
  if (ts.isExpressionStatement(decision)) {
    const short = shortCircuit(decision.expression, removal);
    return short && { ...nothingElse, ...short, preamble, decision, plumbing: tail };
  }
  if (!ts.isIfStatement(decision)) return undefined;
  const yes = statementsOf(decision.thenStatement);
  const no = decision.elseStatement ? statementsOf(decision.elseStatement) : [];
  const plumbing = [...yes, ...no, ...tail].filter(isPlumbing);
  const statement = asStatement(removal.node);
  if (!statement || !plumbing.includes(statement)) return undefined;
  const removesWhen = tail.includes(statement) ? !yes.some(isSkip) : yes.includes(statement);
  const [onYes = [], onNo = []] = [yes, no].map((branch) => branch.filter((part) => !isPlumbing(part)));
  const isDead = (branch: readonly ts.Statement[]): boolean => branch.slice(0, -1).some(isSkip);
  if ([...onYes, ...onNo].some(mayJumpOut) || [yes, no, tail].some(isDead)) return undefined;
  const [onRemove, onKeep] = removesWhen ? [onYes, onNo] : [onNo, onYes];
  return { preamble, decision, test: decision.expression, removesWhen, onRemove, onKeep, plumbing };
}

function shortCircuit(
  expression: ts.Expression,
  removal: Mutation,
): Pick<FilterLoop, "test" | "removesWhen"> | undefined {
  const node = unwrap(expression);
  if (!isBinary(node, "&&", "||") || unwrap(node.right) !== removal.node) return undefined;
  return { test: node.left, removesWhen: operatorOf(node) === "&&" };
}
