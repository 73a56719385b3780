// Which code runs before which, and whether it must.
import { ts } from "ts-morph";
import { namesakesWithin } from "../project/file-index.js";
import { isAssignment, isBinary } from "../project/operators.js";
import { enclosingRoutine } from "../project/routines.js";
import { isValue } from "../project/scope.js";
import { isSimpleStatement } from "../project/shapes.js";
import { unwrap, wrapped } from "../project/syntax.js";
import { ancestors, contains, isEnumeration, isLoop, statementsOf } from "../project/tree.js";
import { callbackLoopOf, runningRoutine } from "./callback-loops.js";
import { dominatorUpTo, graphAround, type Point, stretchOf } from "./graph.js";
import { isJump } from "./jumps.js";

/** Only `process.exit()` could stop it. */
const goesOn = (statement: ts.Statement): boolean =>
  isSimpleStatement(statement) && namesakesWithin(statement.getSourceFile(), "exit", statement).length === 0;

/** Whether control never runs off the end of a statement. */
export function alwaysLeaves(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  const statements = statementsOf(statement);
  // Most functions are so spared their graph.
  if (statements.some(isJump)) return true;
  return !statements.every(goesOn) && stretchOf(statement).to?.isLive === false;
}

/** What starts a `for` loop, or a declaration or statement in a block, comes before the rest of that. */
function plainlyPrecedes(first: ts.Node, second: ts.Node): boolean {
  if (first.end > second.pos) return false;
  let part = ts.isVariableDeclaration(first) ? first.parent : wrapped(first);
  while (isBinary(part.parent, ",")) part = part.parent;
  const holder = part.parent;
  if (ts.isForStatement(holder)) return holder.initializer === part && contains(holder, second);
  return isSimpleStatement(holder) && ts.isBlock(holder.parent) && contains(holder.parent, second);
}

/** Whether `first` has always run when control arrives at `second`, or at its end if it holds `first`. */
export function dominates(first: ts.Node, second: ts.Node): boolean {
  if (runningRoutine(first) !== runningRoutine(second)) return false;
  // Most functions are so spared their graph.
  if (plainlyPrecedes(first, second)) return true;
  const { from, to = from } = stretchOf(first);
  const arrival = stretchOf(second);
  return dominatorUpTo((contains(second, first) && arrival.to) || arrival.from, to.id) === to;
}

/** The points that lead to `end` without leaving those with an id above `floor`, and the loops among them. */
function pointsBefore(end: Point, floor: number, repeats: boolean): Set<Point> {
  const points = new Set([end]);
  for (const point of points)
    for (const earlier of point.previous)
      if (earlier.id >= floor && (repeats || earlier.id < point.id)) points.add(earlier);
  return points;
}

/** Whether control can get from the end of `first` to the end of `second`, without going round a loop. */
export function leadsTo(first: ts.Node, second: ts.Node): boolean {
  if (graphAround(first).graph !== graphAround(second).graph) return false;
  const [start, end] = [first, second].map(stretchOf).map(({ from, to = from }) => to) as [Point, Point];
  // The way out of a loop starts at its head.
  const loop = ancestors(first, enclosingRoutine(second)).findLast(
    (outer) => !contains(outer, second) && (isLoop(outer) || !!callbackLoopOf(outer)),
  );
  const { from, last = 0 } = loop ? stretchOf(loop) : {};
  const points = pointsBefore(end, from?.id ?? start.id, false);
  if (points.has(start) || !from) return points.has(start);
  for (const point of points)
    if (point.id <= last) for (const earlier of point.previous) if (earlier.id > from.id) points.add(earlier);
  return points.has(start);
}

/** The parts of `root` that may run before a node inside it. An earlier iteration may run all of a loop. */
export function runBefore(node: ts.Node, root: ts.Node): ts.Node[] {
  const points = pointsBefore(stretchOf(node).from, stretchOf(root).from.id, true);
  const parts: ts.Node[] = [];
  for (let child = node; child !== root; child = child.parent) {
    const { parent } = child;
    const own = child;
    const isWalked = isEnumeration(parent) && parent.expression === child;
    if (isLoop(parent) && !isWalked) parts.push(parent);
    else if (isAssignment(parent) && parent.right === child) parts.push(...operandsOfTarget(parent.left));
    else if (ts.isVariableDeclaration(parent) || isAssignment(parent)) {
      // The defaults in a pattern run after the value that it takes apart.
      const value = ts.isVariableDeclaration(parent) ? parent.initializer : parent.right;
      if (value && value !== child && !isValue(child)) parts.push(value);
    } else {
      ts.forEachChild(parent, (sibling) => {
        const { from, to } = graphAround(node).graph.stretches.get(sibling) ?? {};
        const hasRun = to ? points.has(to) : !!from && sibling.pos < own.pos;
        if (sibling !== own && hasRun) parts.push(sibling);
      });
    }
  }
  return parts;
}

/** The store itself comes after the value. */
function operandsOfTarget(target: ts.Expression): ts.Node[] {
  const node = unwrap(target);
  if (ts.isElementAccessExpression(node)) return [node.expression, node.argumentExpression];
  return ts.isPropertyAccessExpression(node) ? [node.expression] : [];
}

/** Whether a node runs exactly once each time that `root` runs, and before any other statement in it. */
export function alwaysRuns(node: ts.Node, root: ts.Node): boolean {
  const isSkipped = (child: ts.Node): boolean => {
    const { parent } = child;
    if (ts.isOptionalChain(parent) || ts.isForOfStatement(parent)) return parent.expression !== child;
    if (ts.isBlock(parent)) return parent.statements[0] !== child;
    return (
      isLoop(parent) ||
      ts.isTryStatement(parent) ||
      ts.isFunctionLike(parent) ||
      ts.isClassLike(parent) ||
      ts.isBindingElement(parent)
    );
  };
  if (node === root) return true;
  if ([node, ...ancestors(node, root)].some(isSkipped)) return false;
  const { from, last } = stretchOf(root);
  const own = stretchOf(node).from;
  const passing = new Set([from]);
  for (const point of passing) {
    if (point === own) continue;
    if (point.next.length === 0 || point.id > own.id || point.id >= last) return false;
    for (const next of point.next) passing.add(next);
  }
  return true;
}

/** Whether a loop, a `switch`, a `catch` or a function between `root` and a node decides if the node runs. */
export const isUnderOtherControl = (node: ts.Node, root: ts.Node): boolean =>
  ancestors(node, root).some(
    (outer) => isLoop(outer) || ts.isCaseBlock(outer) || ts.isCatchClause(outer) || ts.isFunctionLike(outer),
  );
