// Says what, if anything, goes wrong when an array shrinks under its walk.
import { ts } from "ts-morph";
import type { BodyPath, Event } from "../../analysis/collections/body-paths.js";
import {
  countRemoved,
  type Erasure,
  mutationAt,
  positionOf,
  readsElements,
  rightAdvance,
} from "../../analysis/collections/erasures.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { type Mutation, shrinks } from "../../analysis/collections/mutations.js";
import { isCurrentElement, isReplacedIn } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import { isValue, resolveValue } from "../../analysis/project/scope.js";
import { methodCall, numberIn, propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { asStatement, findAll } from "../../analysis/project/tree.js";
import { isCompensated, isRetested } from "./compensation.js";
import { canMatchTwice, repeatedOn } from "./repeats.js";
import { matchesOnlyOne, picksOnePosition, stopsAfterOne } from "./single-removal.js";
import { isTallied } from "./tally.js";

export type FaultKind =
  /** The index passes an element that has not been visited. */
  | "skip"
  /** The next element is removed for matching this one, and the one after it is never compared. */
  | "neighbour"
  /** A backward loop steps back as if it ran forwards. */
  | "extra-step"
  /** `i = 0` and then `i++`. */
  | "late-restart"
  /** The index is corrected, the cached length is not. */
  | "overrun"
  /** An inner loop goes on after the removal and removes again. */
  | "twice"
  /** The counter rises while the length falls, and they meet half way. */
  | "half";

export interface Fault {
  kind: FaultKind;
  removal: Mutation;
  /** A path on which it strikes. */
  bodyPath: BodyPath;
  /** By how much the index is too far. */
  excess: number;
}

/** At most one fault for each removal. */
export function faultsOf(erasure: Erasure): Fault[] {
  const { walk, bodyPaths } = erasure;
  if (isReplacedIn(walk) || picksOnePosition(erasure) || stopsAfterOne(erasure) || matchesOnlyOne(erasure))
    return [];
  const faults = new Map<Mutation, Fault>();
  // The path with the fewest events shows best what each one does.
  for (const bodyPath of bodyPaths.continuing.toSorted((a, b) => a.events.length - b.events.length)) {
    const fault = faultOn(bodyPath, erasure);
    if (fault && !faults.has(fault.removal)) faults.set(fault.removal, fault);
  }
  for (const bodyPath of [...bodyPaths.continuing, ...bodyPaths.leaving]) {
    const removal = repeatedOn(bodyPath, erasure);
    if (removal && !faults.has(removal) && canMatchTwice(removal, bodyPath, erasure))
      faults.set(removal, { kind: "twice", removal, bodyPath, excess: 0 });
  }
  return [...faults.values()]
    .filter(({ kind, removal }) => kind === "twice" || !isCompensated(removal, erasure))
    .sort((a, b) => a.removal.node.pos - b.removal.node.pos);
}

function faultOn(bodyPath: BodyPath, erasure: Erasure): Fault | undefined {
  const removals = bodyPath.events.filter((event) => shrinks(mutationAt(event)));
  const event = removals.findLast((candidate) => positionOf(candidate, erasure) !== "end") ?? removals[0];
  if (!event || removals.some((removal) => isRetested(removal.node, erasure))) return undefined;
  const removal = mutationAt(event);
  const found = (kind: FaultKind, excess = 0): Fault => ({ kind, removal, bodyPath, excess });
  const place = positionOf(event, erasure);
  const { walk, stride } = erasure;
  if (walk.direction === "backward")
    return isExtraStep(event, bodyPath, erasure) ? found("extra-step") : undefined;
  if (place === "end" || (place === "start" && !readsElements(erasure)))
    return endsHalfWay(removal, bodyPath, erasure) ? found("half") : undefined;
  if (isTallied(removal, walk)) return found("skip", 1);
  if (bodyPath.restartsAt !== undefined) {
    const start = numberIn(walk.counter?.start);
    return place === 0 && start !== undefined && bodyPath.restartsAt === start + 1
      ? found("late-restart", 1)
      : undefined;
  }
  if (Number.isNaN(stride))
    return stepsOverItsOwnCount(event, bodyPath, erasure) ? found("skip", NaN) : undefined;
  // `i += 3` with `splice(i, 1)` takes one of each group.
  if (countRemoved(removal) < stride) return undefined;
  const excess = bodyPath.advance - rightAdvance(bodyPath, erasure);
  // Code that moves the index forwards of its own accord means to pass over something.
  if (excess > 0) return bodyPath.advance <= stride ? found("skip", excess) : undefined;
  if (excess !== 0) return undefined;
  if (place === 1 && stride === 1 && bodyPath.advance === 1 && comparesNeighbours(removal, erasure))
    return found("neighbour", 1);
  return overruns(bodyPath, erasure) ? found("overrun") : undefined;
}

/** `for (…; i += size) … xs.splice(i, size)` */
function stepsOverItsOwnCount(event: Event, { moves, events }: BodyPath, erasure: Erasure): boolean {
  const [step] = moves;
  const count = methodCall(event.node)?.args[1];
  if (moves.length !== 1 || events.length !== 1 || !step || !count || !isBinary(step, "+=")) return false;
  return (
    positionOf(event, erasure) === 0 && mutationAt(event).inserts === 0 && sameExpression(step.right, count)
  );
}

function isExtraStep(event: Event, bodyPath: BodyPath, erasure: Erasure): boolean {
  const { stride, bodyPaths } = erasure;
  const { removes, inserts } = mutationAt(event);
  // A loop that looks at the element before may mean to pass over it.
  const looksBack = [...bodyPaths.reads.values()].some((distance) => distance !== bodyPaths.cursor);
  const isPlain = bodyPath.events.length === 1 && removes === -stride && inserts === 0;
  return isPlain && !looksBack && positionOf(event, erasure) === 0 && bodyPath.advance === 2 * stride;
}

const growthOn = ({ events }: BodyPath): number =>
  events.map(mutationAt).reduce((sum, mutation) => sum + mutation.inserts - countRemoved(mutation), 0);

function endsHalfWay(removal: Mutation, bodyPath: BodyPath, erasure: Erasure): boolean {
  const { walk, unchangedPaths, bodyPaths } = erasure;
  const net = growthOn(bodyPath);
  if (!(net < 0) || !(bodyPath.advance > 0) || unchangedPaths.length > 0) return false;
  if (walk.counter && (walk.bound !== "live" || walk.counter.margin !== 0)) return false;
  // `this.add(this.queue.shift())` goes round once.
  if (interferenceWith(walk).called.some(({ action }) => action === "insert")) return false;
  // `pairs.push([xs[i], xs.pop()])` works from both ends.
  if (readsElements(erasure) && !asStatement(removal.node)) return false;
  return bodyPaths.leaving.every(({ events }) => events.length > 0) || !readsElements(erasure);
}

/** `xs[i] === xs[i + 1]`, or `overlaps(xs[i], xs[i + 1])`. */
function comparesNeighbours({ node }: Mutation, { walk, bodyPaths }: Erasure): boolean {
  const distancesIn = (operand: ts.Node): (number | undefined)[] =>
    findAll(operand, isValue).map((part) => {
      const distance = bodyPaths.reads.get(resolveValue(part) as ts.ElementAccessExpression);
      return isCurrentElement(part, walk)
        ? 0
        : distance === undefined
          ? undefined
          : distance - bodyPaths.cursor;
    });
  return guardsAt(node, walk.body).some(({ test }) => {
    if (isBinary(test, "||", "&&")) return false;
    const distances = distancesIn(test);
    return distances.includes(0) && distances.includes(1);
  });
}

/** Past the end there is `undefined`, which harms only code that reads a property of it unasked. */
function overruns(bodyPath: BodyPath, { walk, bodyPaths }: Erasure): boolean {
  const net = growthOn(bodyPath);
  if (!walk.counter || walk.bound !== "cached" || bodyPath.boundChange !== 0 || !(net < 0)) return false;
  if (interferenceWith(walk).called.some(({ action }) => action === "insert")) return false;
  if (bodyPaths.leaving.length > 0 || unwrap(conditionOf(walk.node) as ts.Expression) !== walk.counter.test)
    return false;
  const [firstUse] = findAll(walk.body, isValue)
    .filter((part) => isCurrentElement(part, walk) && !writerOf(part))
    .map(wrapped)
    .filter(({ parent }) => !ts.isVariableDeclaration(parent) && !isBinary(parent, "="));
  const read = firstUse?.parent;
  return (
    !!read &&
    propertyRead(read)?.object === firstUse &&
    !ts.isOptionalChain(read) &&
    guardsAt(read, walk.body).length === 0
  );
}
