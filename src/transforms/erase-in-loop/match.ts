// Says what, if anything, goes wrong when an array shrinks under its walk.
import { ts } from "ts-morph";
import {
  countRemoved,
  type Erasure,
  mutationAt,
  positionOf,
  readsElements,
  rightAdvance,
} from "../../analysis/erasures.js";
import { guardsAt } from "../../analysis/guards.js";
import { conditionOf } from "../../analysis/jumps.js";
import { type Mutation, shrinks } from "../../analysis/mutations.js";
import { sameExpression } from "../../analysis/paths.js";
import { isReference, resolveValue } from "../../analysis/scope.js";
import {
  asStatement,
  findAll,
  isBinary,
  methodCall,
  numberIn,
  propertyRead,
  unwrap,
  wrapped,
  writerOf,
} from "../../analysis/syntax.js";
import type { Event, Turn } from "../../analysis/turns.js";
import { isCurrentElement, isReplacedIn } from "../../analysis/walks.js";
import { isMadeGood, isRetested } from "./made-good.js";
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
  turn: Turn;
  /** By how much the index is too far. */
  excess: number;
}

const Kind = ts.SyntaxKind;

/** At most one fault for each removal. */
export function faultsOf(erasure: Erasure): Fault[] {
  const { walk, turns } = erasure;
  if (isReplacedIn(walk) || picksOnePosition(erasure) || stopsAfterOne(erasure) || matchesOnlyOne(erasure))
    return [];
  const faults = new Map<Mutation, Fault>();
  // The path with the fewest events shows best what each one does.
  for (const turn of turns.continuing.toSorted((a, b) => a.events.length - b.events.length)) {
    const fault = faultOn(turn, erasure);
    if (fault && !faults.has(fault.removal)) faults.set(fault.removal, fault);
  }
  for (const turn of [...turns.continuing, ...turns.leaving]) {
    const removal = repeatedOn(turn, erasure);
    if (removal && !faults.has(removal) && canMatchTwice(removal, turn, erasure))
      faults.set(removal, { kind: "twice", removal, turn, excess: 0 });
  }
  return [...faults.values()]
    .filter(({ kind, removal }) => kind === "twice" || !isMadeGood(removal, erasure))
    .sort((a, b) => a.removal.node.pos - b.removal.node.pos);
}

function faultOn(turn: Turn, erasure: Erasure): Fault | undefined {
  const removals = turn.events.filter((event) => shrinks(mutationAt(event)));
  const event = removals.findLast((candidate) => positionOf(candidate, erasure) !== "end") ?? removals[0];
  if (!event || removals.some((removal) => isRetested(removal.node, erasure))) return undefined;
  const removal = mutationAt(event);
  const found = (kind: FaultKind, excess = 0): Fault => ({ kind, removal, turn, excess });
  const place = positionOf(event, erasure);
  const { walk, stride } = erasure;
  if (walk.direction === "backward")
    return isExtraStep(event, turn, erasure) ? found("extra-step") : undefined;
  if (place === "end" || (place === "start" && !readsElements(erasure)))
    return endsHalfWay(removal, turn, erasure) ? found("half") : undefined;
  if (isTallied(removal, walk)) return found("skip", 1);
  if (turn.restartsAt !== undefined) {
    const start = numberIn(walk.counter?.start);
    return place === 0 && start !== undefined && turn.restartsAt === start + 1
      ? found("late-restart", 1)
      : undefined;
  }
  if (Number.isNaN(stride))
    return stepsOverItsOwnCount(event, turn, erasure) ? found("skip", NaN) : undefined;
  // `i += 3` with `splice(i, 1)` takes one of each group.
  if (countRemoved(removal) < stride) return undefined;
  const excess = turn.advance - rightAdvance(turn, erasure);
  // Code that moves the index forwards of its own accord means to pass over something.
  if (excess > 0) return turn.advance <= stride ? found("skip", excess) : undefined;
  if (excess !== 0) return undefined;
  if (place === 1 && stride === 1 && turn.advance === 1 && comparesNeighbours(removal, erasure))
    return found("neighbour", 1);
  return overruns(turn, erasure) ? found("overrun") : undefined;
}

/** `for (…; i += size) … xs.splice(i, size)` */
function stepsOverItsOwnCount(event: Event, { moves, events }: Turn, erasure: Erasure): boolean {
  const [step] = moves;
  const count = methodCall(event.node)?.args[1];
  if (moves.length !== 1 || events.length !== 1 || !step || !count || !isBinary(step, Kind.PlusEqualsToken))
    return false;
  return (
    positionOf(event, erasure) === 0 && mutationAt(event).inserts === 0 && sameExpression(step.right, count)
  );
}

function isExtraStep(event: Event, turn: Turn, erasure: Erasure): boolean {
  const { stride, turns } = erasure;
  const { removes, inserts } = mutationAt(event);
  // A loop that looks at the element before may mean to pass over it.
  const looksBack = [...turns.reads.values()].some((distance) => distance !== turns.cursor);
  const isPlain = turn.events.length === 1 && removes === -stride && inserts === 0;
  return isPlain && !looksBack && positionOf(event, erasure) === 0 && turn.advance === 2 * stride;
}

const growthOn = ({ events }: Turn): number =>
  events.map(mutationAt).reduce((sum, mutation) => sum + mutation.inserts - countRemoved(mutation), 0);

function endsHalfWay(removal: Mutation, turn: Turn, erasure: Erasure): boolean {
  const { walk, cleanTurns, turns } = erasure;
  const net = growthOn(turn);
  if (!(net < 0) || !(turn.advance > 0) || cleanTurns.length > 0) return false;
  if (walk.counter && (walk.bound !== "live" || walk.counter.margin !== 0)) return false;
  // `pairs.push([xs[i], xs.pop()])` works from both ends.
  if (readsElements(erasure) && !asStatement(removal.node)) return false;
  return turns.leaving.every(({ events }) => events.length > 0) || !readsElements(erasure);
}

/** `xs[i] === xs[i + 1]`, or `overlaps(xs[i], xs[i + 1])`. */
function comparesNeighbours({ node }: Mutation, { walk, turns }: Erasure): boolean {
  const distancesIn = (operand: ts.Node): (number | undefined)[] =>
    findAll(
      operand,
      (part): part is ts.Expression => isReference(part) || ts.isElementAccessExpression(part),
    ).map((part) => {
      const distance = turns.reads.get(resolveValue(part) as ts.ElementAccessExpression);
      return isCurrentElement(part, walk) ? 0 : distance === undefined ? undefined : distance - turns.cursor;
    });
  return guardsAt(node, walk.body).some(({ test }) => {
    if (isBinary(test, Kind.BarBarToken, Kind.AmpersandAmpersandToken)) return false;
    const distances = distancesIn(test);
    return distances.includes(0) && distances.includes(1);
  });
}

/** Past the end there is `undefined`, which harms only code that reads a property of it unasked. */
function overruns(turn: Turn, { walk, turns }: Erasure): boolean {
  const net = growthOn(turn);
  if (!walk.counter || walk.bound !== "cached" || turn.boundChange !== 0 || !(net < 0)) return false;
  if (turns.leaving.length > 0 || unwrap(conditionOf(walk.node) as ts.Expression) !== walk.counter.test)
    return false;
  const [firstUse] = findAll(
    walk.body,
    (part): part is ts.Expression => isReference(part) || ts.isElementAccessExpression(part),
  )
    .filter((part) => isCurrentElement(part, walk) && !writerOf(part))
    .map(wrapped)
    .filter(({ parent }) => !ts.isVariableDeclaration(parent) && !isBinary(parent, Kind.EqualsToken));
  const read = firstUse?.parent;
  return (
    !!read &&
    propertyRead(read)?.object === firstUse &&
    !ts.isOptionalChain(read) &&
    guardsAt(read, walk.body).length === 0
  );
}
