// The walks under which their own array is changed, and what each path through an iteration does to the elements ahead.
import { ts } from "ts-morph";
import { inSourceOrder } from "../project/file-index.js";
import { memo } from "../project/memo.js";
import { isAssignment, writerOf } from "../project/operators.js";
import { enclosingStatement } from "../project/routines.js";
import { bindingOf, referencesTo, referencesWithin } from "../project/scope.js";
import { groupBy } from "../project/sorted.js";
import { nodesOf } from "../project/tree.js";
import { changeBy } from "../values/arithmetic.js";
import { copyOf } from "../values/copies.js";
import { isNewArray } from "../values/escape.js";
import { isRootedIn } from "../values/paths.js";
import { handedOutBy } from "../values/places.js";
import { reachingValue } from "../values/reaching.js";
import { type BodyPath, type BodyPaths, bodyPathsOf, distanceOf, type Event } from "./body-paths.js";
import { accessBy } from "./counters.js";
import { mayBeArray, type Mutation, mutationOf, mutationsIn, removalsIn, shrinks } from "./mutations.js";
import { mindsPosition, seeksCurrent } from "./searches.js";
import { indexUsesIn, isCurrentElement, isWalked, type Walk, walksAround } from "./walks.js";

export interface Erasure {
  walk: Walk;
  /** Every change to the walked array in the body, insertions included. */
  mutations: Mutation[];
  bodyPaths: BodyPaths;
  /** How far an iteration that changes nothing moves; NaN where that is not in sight. */
  stride: number;
  /** The paths to the next iteration that change nothing. */
  unchangedPaths: BodyPath[];
}

/** A distance from the current element, or a place that has none. */
export type Place = number | "start" | "end" | "searched" | "unknown";

const walksChangedBy = memo(({ node, collection }: Mutation): Walk[] =>
  // A function that hands itself to a walk of its parameter gets another array in each call.
  walksAround(node).filter(
    (walk) => isWalked(collection, walk) && !(walk.routine && isRootedIn(walk.collection, walk.routine)),
  ),
);

export const erasuresIn = memo((file: ts.SourceFile): Erasure[] => {
  const bodies = new Set(
    removalsIn(file).flatMap((removal) => walksChangedBy(removal).map(({ body }) => body)),
  );
  const inBodies = [...new Set([...bodies].flatMap((body) => mutationsIn(body)))];
  inBodies.sort((a, b) => inSourceOrder(a.node, b.node));
  const changes = inBodies.flatMap((mutation) =>
    walksChangedBy(mutation).map((walk) => ({ walk, mutation })),
  );
  return [...groupBy(changes, ({ walk }) => walk)].flatMap(([walk, own]) => {
    const mutations = own.map(({ mutation }) => mutation);
    if (!mutations.some(shrinks) || !mutations.every(mayBeArray)) return [];
    // Each read of `get items() { return [...this.all]; }` is another array.
    const handedOut = handedOutBy(walk.collection);
    if (handedOut && (isNewArray(handedOut) || (!bindingOf(handedOut) && copyOf(handedOut)))) return [];
    const bodyPaths = bodyPathsOf(walk, nodesOf(mutations));
    if (!bodyPaths) return [];
    const unchangedPaths = bodyPaths.continuing.filter(({ events }) => events.length === 0);
    return [{ walk, mutations, bodyPaths, unchangedPaths, stride: strideOf(walk, unchangedPaths) }];
  });
});

function strideOf({ node, direction }: Walk, unchangedPaths: BodyPath[]): number {
  const sign = direction === "forward" ? 1 : -1;
  const steps = unchangedPaths.map(({ advance }) => advance * sign).filter((step) => step > 0);
  if (steps.length > 0) return sign * Math.min(...steps);
  if (unchangedPaths.length > 0) return NaN;
  const step = ts.isForStatement(node) && node.incrementor ? changeBy(node.incrementor) : undefined;
  return step?.amount ?? sign;
}

export const mutationAt = ({ node }: Event): Mutation => mutationOf(node) as Mutation;

/** Whether the loop looks at the elements that it passes, rather than only counting. */
export function readsElements({ walk, bodyPaths }: Erasure): boolean {
  const element = bindingOf(walk.element);
  if (walk.element && (!element || referencesTo(element).length > 0)) return true;
  if (bodyPaths.reads.size > 0) return true;
  return indexUsesIn(walk)
    .flatMap((use) => accessBy(use) ?? [])
    .some(({ expression }) => isWalked(expression, walk));
}

/** The `xs[i] = …` beside a `pop`, which together remove the current element by swapping in the last. */
export function swapBeside(pop: Mutation, walk: Walk): ts.Node | undefined {
  const statement = enclosingStatement(pop.node);
  if (pop.method !== "pop" || !statement || !walk.index) return undefined;
  const block =
    statement.parent === walk.node || !ts.isBlock(statement.parent) ? statement : statement.parent;
  return referencesWithin(walk.index, block)
    .flatMap((use) => {
      const slot = accessBy(use);
      return (slot && isCurrentElement(slot, walk) && writerOf(slot)) || [];
    })
    .find(isAssignment);
}

export function positionOf(event: Event, { walk, bodyPaths }: Erasure): Place {
  const mutation = mutationAt(event);
  const { at, position } = mutation;
  if (at === "start") return at;
  if (at === "end") return swapBeside(mutation, walk) ? event.moved - bodyPaths.cursor : at;
  if (at === "value")
    return mindsPosition(mutation, walk) ? "unknown" : seeksCurrent(mutation, walk) ? 0 : "searched";
  const copy = position && event.moved === 0 ? reachingValue(bindingOf(position), position) : undefined;
  const distance =
    distanceOf(position as ts.Expression, walk, event.moved) ??
    (copy && copy.pos >= walk.body.pos ? distanceOf(copy, walk, 0) : undefined);
  return distance === undefined || Number.isNaN(distance) ? "unknown" : distance - bodyPaths.cursor;
}

/** How many elements a mutation is taken to remove: lodash's helpers, at least one. */
export const countRemoved = ({ removes, position }: Mutation): number =>
  Number.isNaN(removes) && !position ? 1 : removes;

/** In a forward walk, how far the index should move to reach the first element not yet visited; NaN if unknown. */
export function rightAdvance({ events }: BodyPath, erasure: Erasure): number {
  let next = erasure.stride;
  for (const event of events) {
    const mutation = mutationAt(event);
    const [removes, { inserts }] = [countRemoved(mutation), mutation];
    const place = positionOf(event, erasure);
    if (place === "end") continue;
    if (place === "unknown" || !Number.isFinite(removes + inserts)) return NaN;
    if (typeof place !== "number") next += inserts - removes;
    else if (place < next || (removes === 0 && place === next && next < erasure.stride))
      next = Math.max(place + removes, next) - removes + inserts;
  }
  return next;
}

/** The removals that a path reaches when the current element has gone already, with the index where it was. */
export function repeatsOn({ events }: BodyPath, erasure: Erasure): Mutation[] {
  const [first, ...later] = events.filter(
    (event) => shrinks(mutationAt(event)) && positionOf(event, erasure) === 0,
  );
  return later.filter(({ moved }) => moved === first?.moved).map(mutationAt);
}
