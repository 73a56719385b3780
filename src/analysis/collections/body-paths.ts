// Follows every path through one iteration of a walk: which events happen on it, and how far the index moves.
import { ts } from "ts-morph";
import { callbackLoopCalling } from "../flow/callback-loops.js";
import { Graph, graphAround, type Point } from "../flow/graph.js";
import { follow, type Route, startAt } from "../flow/trace.js";
import { sameExpression } from "../project/expression-key.js";
import { idOf } from "../project/memo.js";
import { isBinary, isUpdate, withOffset, writerOf } from "../project/operators.js";
import { enclosingRoutine, isAsync, isFunction } from "../project/routines.js";
import { bindingOf, isReference } from "../project/scope.js";
import { numberIn } from "../project/syntax.js";
import { asNumber, changeBy } from "../values/arithmetic.js";
import { isByReference, isWalked, type Walk } from "./walks.js";

export interface Event {
  node: ts.Node;
  /** How far the index has moved since the iteration began; NaN where that is not in sight. */
  moved: number;
}

/** One path through an iteration. An event that an inner loop repeats is listed twice. */
export interface BodyPath {
  events: readonly Event[];
  /** The writes to a counted loop's index. */
  moves: readonly ts.Node[];
  /** How far the index has moved when the next iteration begins; NaN where that is not in sight. */
  advance: number;
  /** The next index, if the iteration sets it to a number. */
  restartsAt?: number;
  /** The change to the loop's limit; NaN if it is computed afresh. */
  boundChange: number;
}

export interface BodyPaths {
  /** The paths that reach the next iteration. */
  continuing: BodyPath[];
  /** The paths that end the walk. */
  leaving: BodyPath[];
  /** The reads of `xs[i + k]` that no event precedes, each with its distance from the index at the iteration's start. */
  reads: Map<ts.ElementAccessExpression, number>;
  /** For each event, the uses of the index that may follow it in the same iteration. */
  laterUses: Map<ts.Node, Set<ts.Identifier>>;
  /** The distance of the current element: 0, or -1 in `while (i--)`. */
  cursor: number;
}

interface State extends BodyPath {
  /** An async callback has reached its first `await`: the rest runs after the walk. */
  isDetached?: boolean;
  /** A third round of an inner loop, which shows nothing new. */
  isSurplus?: boolean;
}

const START: State = { events: [], moves: [], advance: 0, boundChange: 0 };
const SURPLUS: State = { ...START, isSurplus: true };

/** Where `i + k`, `i--` or `--i` points, as a distance from the iteration's start, given how far `i` has moved after it. */
export function distanceOf(expression: ts.Expression, walk: Walk, moved: number): number | undefined {
  const { base, offset } = withOffset(expression);
  if (!walk.index || bindingOf(isUpdate(base) ? base.operand : asNumber(base)) !== walk.index)
    return undefined;
  // `key + 1` joins text in a `for…in`.
  if (walk.syntax === "for-in" && offset > 0 && ts.isIdentifier(base)) return undefined;
  const undone = ts.isPostfixUnaryExpression(base) && walk.counter ? (changeBy(base)?.amount ?? 0) : 0;
  return moved + offset - undone;
}

const occurrences = <T>(list: readonly T[], test: (item: T) => boolean): number => list.filter(test).length;

/** `events` are the nodes to watch for. Undefined when the body is out of sight, or has too many paths. */
export function bodyPathsOf(walk: Walk, events: readonly ts.Node[]): BodyPaths | undefined {
  if (isByReference(walk)) return undefined;
  const reads: BodyPaths["reads"] = new Map();
  const laterUses: BodyPaths["laterUses"] = new Map(events.map((event) => [event, new Set()]));
  const { index, counter, routine } = walk;
  const limit = walk.bound === "live" ? undefined : counter?.limit;
  let isWatching = true;

  function step(node: ts.Node, state: State): State {
    if (!isWatching || state.isSurplus || state.isDetached) return state;
    if (laterUses.has(node)) {
      if (occurrences(state.events, (event) => event.node === node) === 2) return SURPLUS;
      state = { ...state, events: [...state.events, { node, moved: state.advance }] };
    }
    if (ts.isIdentifier(node)) {
      if (node.text === index?.name && isReference(node) && bindingOf(node) === index)
        for (const event of state.events) laterUses.get(event.node)?.add(node);
      return state;
    }
    if (ts.isAwaitExpression(node)) {
      const holder = enclosingRoutine(node);
      return holder === routine && isFunction(holder) && isAsync(holder)
        ? { ...state, isDetached: true }
        : state;
    }
    if (ts.isElementAccessExpression(node) && state.events.length === 0 && !reads.has(node)) {
      const distance = distanceOf(node.argumentExpression, walk, state.advance);
      if (distance !== undefined && !writerOf(node) && isWalked(node.expression, walk))
        reads.set(node, distance);
    }
    const change = counter && changeBy(node);
    if (change && bindingOf(change.target) === index) return move(node, change.amount, state);
    if (!change || !limit || !sameExpression(change.target, limit)) return state;
    const boundChange = state.boundChange + change.amount;
    return { ...state, boundChange: Math.abs(boundChange) > 8 ? NaN : boundChange };
  }

  function move(node: ts.Node, amount: number, state: State): State {
    if (occurrences(state.moves, (move) => move === node) === 2) return SURPLUS;
    const restart = isBinary(node, "=") ? numberIn(node.right) : undefined;
    const restartsAt = restart ?? (state.restartsAt === undefined ? undefined : state.restartsAt + amount);
    return { ...state, moves: [...state.moves, node], advance: state.advance + amount, restartsAt };
  }

  const key = (state: State): string =>
    state.isSurplus
      ? "surplus"
      : [
          state.events.map(({ node, moved }) => `${idOf(node)}@${moved}`),
          state.moves.map(idOf),
          state.boundChange,
          state.isDetached,
        ].join("|");

  const graph =
    routine && !callbackLoopCalling(routine)
      ? new Graph(routine, walk.callbackLoop)
      : graphAround(walk.node).graph;
  const points = graph.loops.get(walk.node);
  if (!points) return undefined;
  const { head, body, last } = points;
  const until = (end: Point, routes: Route<State>[] | undefined): Route<State>[] | undefined =>
    routes &&
    follow(
      routes,
      (point) => point === end || point.id > last || point.id < Math.min(head.id, body.id),
      { key, step },
      routine ?? walk.node,
    );
  const at = (end: Point, routes: Route<State>[] | undefined): Route<State>[] | undefined =>
    routes?.filter(({ point }) => point === end);

  const isDo = ts.isDoStatement(walk.node);
  const started = isDo ? startAt(body, START) : at(body, until(body, startAt(head, START)));
  const entered = started?.[0]?.state.advance ?? 0;
  const ended = until(head, started);
  // The next test only sorts out the paths that a flag ends; what it does belongs to the next iteration.
  isWatching = isDo;
  const again = at(body, until(body, at(head, ended)));
  if (!ended || !again) return undefined;
  const lasting = new Set(again.map(({ state }) => key(state)));
  const stopped = ended.filter(({ point, state }) => point !== head || (!isDo && !lasting.has(key(state))));
  const pathsOf = (routes: Route<State>[]): BodyPath[] =>
    [...new Map(routes.map(({ state }) => [key(state), state])).values()]
      .filter(({ isSurplus }) => !isSurplus)
      .map((state) => (counter ? state : { ...state, advance: walk.direction === "forward" ? 1 : -1 }));
  const distances = [...reads].sort(([a], [b]) => a.pos - b.pos).map(([, distance]) => distance);
  const cursor = walk.element || distances.includes(entered) ? entered : (distances[0] ?? entered);
  return { continuing: pathsOf(again), leaving: pathsOf(stopped), reads, laterUses, cursor };
}

export const passes = ({ events }: BodyPath, { node }: { node: ts.Node }): boolean =>
  events.some((event) => event.node === node);

/** The paths to the next iteration on which a watched node runs. */
export const pathsThrough = (node: ts.Node, { continuing }: BodyPaths): BodyPath[] =>
  continuing.filter((bodyPath) => passes(bodyPath, { node }));

/** Whether two of the watched nodes, or one twice, may run in an iteration that is not the last. */
export const mayRunTwo = (bodyPaths: BodyPaths | undefined): boolean =>
  !!bodyPaths?.continuing.some(({ events }) => events.length > 1);
