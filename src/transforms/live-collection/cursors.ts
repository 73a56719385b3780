// A cursor that asks a node for its neighbour after the node has left.
//
//   for (let node = list.firstChild; node; node = node.nextSibling) {   →   for (let node = list.firstChild, next; node; node = next) {
//     if (isStale(node)) node.remove();                                       next = node.nextSibling;
import { ts } from "ts-morph";
import { effectsOf } from "../../analysis/calls/effects.js";
import { isOwnName } from "../../analysis/collections/dom-lists.js";
import { isOwnMember } from "../../analysis/collections/library-lists.js";
import { marksAt } from "../../analysis/flow/trace.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { callsNamed, callsWithin, namesakesIn } from "../../analysis/project/file-index.js";
import { isAssignment, isBinary } from "../../analysis/project/operators.js";
import { bodyOf, enclosingRoutine, isPause } from "../../analysis/project/routines.js";
import { bindingOf, resolveValue } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import {
  calledName,
  excerpt,
  methodCall,
  propertyRead,
  unwrap,
  wrapped,
} from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains, isLoop, statementsOf } from "../../analysis/project/tree.js";
import { variableSetBy } from "../../analysis/values/arithmetic.js";
import { latestValue, reachingValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { nodes } from "../../models/lists/dom.js";
import { type Edit, spanOf } from "../../rewrite/edit.js";
import { readAhead } from "../../rewrite/read-ahead.js";
import { chooseRepair } from "../requirements/choose.js";
import type { Finding, Fix, NoFix } from "../rule.js";
import { nodeIn, nodesTaken } from "./node-operations.js";

interface Cursor {
  /** `node.nextSibling` in `node = node.nextSibling`, or `walker.nextNode()`. */
  advance: ts.Expression;
  loop: ts.IterationStatement;
  isAt(node: ts.Expression): boolean;
  /** Whether a step puts the cursor on another node. */
  isMovedBy(step: ts.Node): boolean;
}

export function lostCursors(file: ts.SourceFile): Finding[] {
  const siblings = nodes.siblings
    .flatMap((name) => namesakesIn(file, name))
    .flatMap(({ parent }) => siblingCursor(parent) ?? []);
  return [...siblings, ...callsNamed(file, "nextNode").flatMap((call) => walkerCursor(call) ?? [])].flatMap(
    findingsOf,
  );
}

const loopAround = (node: ts.Node): ts.IterationStatement | undefined =>
  ancestors(node, enclosingRoutine(node)).find(isLoop);

function siblingCursor(advance: ts.Node): Cursor | undefined {
  const { parent } = wrapped(advance);
  const loop = loopAround(advance);
  if (!loop || !ts.isPropertyAccessExpression(advance) || !isBinary(parent, "=")) return undefined;
  const variable = bindingOf(parent.left);
  // A tree of the project's own may keep its links.
  if (
    !variable ||
    variable !== bindingOf(advance.expression) ||
    isOwnName(advance.getSourceFile(), advance.name.text)
  )
    return undefined;
  const isMovedBy = (step: ts.Node): boolean => variableSetBy(step) === variable;
  // `node = render(part); list.append(node)` puts a new node under the cursor.
  const isJustMade = (node: ts.Expression): boolean => {
    const value = reachingValue(variable, node);
    return !!value && contains(loop.statement, value) && ts.isCallOrNewExpression(unwrap(value));
  };
  return { advance, loop, isAt: (node) => bindingOf(node) === variable && !isJustMade(node), isMovedBy };
}

/** A `NodeIterator` copes with a removal; a `TreeWalker` does not. */
function walkerCursor(advance: ts.CallExpression): Cursor | undefined {
  const walker = methodCall(advance)?.receiver;
  const loop = loopAround(advance);
  if (
    !walker ||
    !loop ||
    (methodCall(resolveValue(walker))?.name !== "createTreeWalker" && !isAlways(typeOf(walker), "TreeWalker"))
  )
    return undefined;
  const isOnWalker = (node: ts.Node): boolean =>
    sameExpression(methodCall(node)?.receiver ?? propertyRead(node)?.object ?? node, walker);
  const isAt = (node: ts.Expression): boolean => {
    const value = unwrap(latestValue(node) ?? node);
    const moves = callsWithin(node.getSourceFile(), { pos: value.end, end: node.pos }).filter(isOnWalker);
    return (
      isOnWalker(value) &&
      !sameExpression(value, walker) &&
      moves.every((move) => !contains(loop.statement, move))
    );
  };
  return {
    advance,
    loop,
    isAt,
    isMovedBy: (step) =>
      ts.isCallExpression(step) ? isOnWalker(step) : isAssignment(step) && isOnWalker(step.left),
  };
}

function takesAway(step: ts.Node, { isAt }: Cursor): boolean {
  const call = methodCall(step);
  if (
    !call ||
    isOwnMember(call.receiver, call.name) ||
    /^(?:insertBefore|before|after|insertAdjacentElement)$/.test(call.name)
  )
    return false;
  const replaced =
    call.name === "replaceWith"
      ? [call.receiver]
      : call.name === "replaceChild"
        ? call.args.slice(1)
        : undefined;
  return (replaced ?? nodesTaken(call)).map(nodeIn).some(isAt);
}

function findingsOf(cursor: Cursor): Finding[] {
  const { advance, loop } = cursor;

  if (!callsWithin(loop.getSourceFile(), loop).some((call) => takesAway(call, cursor))) return [];
  const arrivals = marksAt(advance, bodyOf(enclosingRoutine(loop)), (node, removal) => {
    if (takesAway(node, cursor)) return node;
    // The node is put back, or the cursor has left it.
    const isPutBack =
      ts.isCallExpression(node) &&
      node.arguments.some((argument) => cursor.isAt(argument)) &&
      /^(?:insertBefore|before|after)$/.test(calledName(node) ?? "");
    return isPutBack || cursor.isMovedBy(node) ? null : removal;
  });

  const removals = [...arrivals].filter((removal) => removal !== null);
  if (removals.length === 0) return [];
  const remedy = ts.isCallExpression(advance)
    ? { whyNoFix: "Collect the nodes first, and replace them after the walk." }
    : readEarlier(cursor, arrivals.has(null) ? undefined : removals);
  return removals.map((node) => ({
    level: "bug",
    node,
    context: loop,
    message: `${excerpt(node)} takes the node from its place, so ${excerpt(advance)} no longer finds the next one and the loop ends early`,
    remedy,
  }));
}

/** Reads the neighbour before each of the removals, if one always comes first, and else at the start of each iteration. */
function readEarlier(cursor: Cursor, removals: ts.Node[] | undefined): Fix | NoFix {
  const { advance, loop } = cursor;
  const assignment = wrapped(advance).parent;
  const ending = ts.isForStatement(loop) ? loop.incrementor : statementsOf(loop.statement).at(-1);
  const isLast = !!ending && (ending === assignment || ending === asStatement(assignment));
  const isOnlyMove = !hasPart(loop.statement, (part) => part !== assignment && cursor.isMovedBy(part));
  const places = removals?.map(asStatement).sort((a, b) => (a?.pos ?? 0) - (b?.pos ?? 0));
  const { opaque } = effectsOf(loop.statement);
  const isHanded = (call: ts.Node): boolean =>
    ts.isCallExpression(call) &&
    [methodCall(call)?.receiver, ...call.arguments].some((value) => value && cursor.isAt(value));
  const mayMoveNodes = (node: ts.Node): boolean => {
    const call = methodCall(node);
    return (
      isPause(node) ||
      (isHanded(node) && !/^(?:matches|(?:get|has)Attribute)$/.test(call?.name ?? "")) ||
      (!!call && nodesTaken(call).length > 0)
    );
  };
  const other = opaque.find((node) => !takesAway(node, cursor) && mayMoveNodes(node));

  const isAtStart = isLast && isOnlyMove && (places ?? []).every((place) => place && contains(loop, place));
  const unmet = other && `${excerpt(other)} may change which node comes next.`;
  const edits = (): Edit[] | undefined => readAhead(advance, loop, isAtStart ? undefined : (places ?? []));
  const otherwise = `Read ${excerpt(advance)} before the node is taken away.`;
  return chooseRepair([{ form: "snapshot", unmet, edits }], { otherwise, extent: spanOf(loop) });
}
