// Follows every path through a part of a graph, carrying a small state. Tests that repeat, and flags, come out alike
// on one path.
import type { ts } from "ts-morph";
import { isOverBudget } from "../project/budgets.js";
import { idOf } from "../project/memo.js";
import { factKeeper, type Facts } from "./facts.js";
import { type Point, stretchOf } from "./graph.js";

export interface Tracer<S> {
  /** Equal for states that need not be told apart. There must be finitely many. */
  key(state: S): string;
  /** Called for each expression, declaration and jump, once its operands are evaluated. */
  step(node: ts.Node, state: S): S;
}

export interface Route<S> {
  point: Point;
  state: S;
  facts: Facts;
}

/** Facts only rule paths out, so they can go where more than this many paths meet. */
const MOST_PATHS_WITH_FACTS = 100;

export const startAt = <S>(point: Point, state: S): Route<S>[] => [{ point, state, facts: new Map() }];

/**
 * Where the routes arrive, one step on at least: at a point that `isEnd`, or at one that leads nowhere. `region`
 * holds all the code that will be run. Undefined when there are too many paths.
 */
export function follow<S>(
  starts: readonly Route<S>[],
  isEnd: (point: Point) => boolean,
  tracer: Tracer<S>,
  region: ts.Node,
): Route<S>[] | undefined {
  const keeper = factKeeper(region);
  const seen = new Map<Point, Set<string>>();
  const arrived: Route<S>[] = [];
  const pending = starts.toReversed();
  for (let route = pending.pop(); route; route = pending.pop()) {
    if (route.point.next.length === 0) arrived.push(route);
    for (const point of route.point.next.toReversed()) {
      const { node, outcome, previous } = point;
      const ends = isEnd(point);
      const state = node && !ends ? tracer.step(node, route.state) : route.state;
      let facts = node
        ? keeper.after(node, route.facts)
        : outcome
          ? keeper.assume(outcome.test, outcome.holds, route.facts)
          : route.facts;
      if (!facts) continue;
      if (previous.length > 1 || ends) {
        const known = seen.get(point) ?? new Set();
        seen.set(point, known);
        if (known.size > MOST_PATHS_WITH_FACTS) facts = new Map();
        if (known.size === known.add(`${tracer.key(state)}|${[...facts].map(String).sort().join()}`).size)
          continue;
        if (isOverBudget("paths through a loop", known.size, region)) return undefined;
      }
      (ends ? arrived : pending).push({ point, state, facts });
    }
  }
  return arrived;
}

/**
 * The marks that may be in force when control gets to `goal`, on the paths through `region`; null for none.
 * `mark` gives the one in force after a step.
 */
export function marksAt(
  goal: ts.Node,
  region: ts.Node,
  mark: (node: ts.Node, before: ts.Node | null) => ts.Node | null,
): Set<ts.Node | null> {
  const marks = new Set<ts.Node | null>();
  const step: typeof mark = (node, before) => {
    if (node === goal) marks.add(before);
    return mark(node, before);
  };
  const { from, last } = stretchOf(region);
  const key = (state: ts.Node | null): string => String(state && idOf(state));
  follow(startAt(from, null), ({ id }) => id > last || id <= from.id, { key, step }, region);
  return marks;
}
