// A loop that skips is repaired by default only if it can have meant just one thing: "treat each element once, and
// drop those that pass this test". Any other loop may rely on the skip.
import { ts } from "ts-morph";
import { effectsOf, isPure } from "../../analysis/calls/effects.js";
import { calleesOf } from "../../analysis/calls/resolve.js";
import type { BodyPaths } from "../../analysis/collections/body-paths.js";
import { showsHoles } from "../../analysis/collections/contents.js";
import { accessBy, lengthIn } from "../../analysis/collections/counters.js";
import { lookupIn, mutationOf, mutationsIn, shrinks } from "../../analysis/collections/mutations.js";
import {
  indexUsesIn,
  isByReference,
  isCurrentElement,
  isWalked,
  mentionsOf,
  type Walk,
} from "../../analysis/collections/walks.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { plainFunction } from "../../analysis/project/functions.js";
import {
  isAssignment,
  isBinary,
  operatorOf,
  withOffset,
  writerOf,
} from "../../analysis/project/operators.js";
import { bindingOf, referencesWithin } from "../../analysis/project/scope.js";
import {
  dottedName,
  excerpt,
  methodCall,
  type MethodCall,
  numberIn,
  propertyRead,
  wrapped,
} from "../../analysis/project/syntax.js";
import { ancestors, contains } from "../../analysis/project/tree.js";
import { asNumber } from "../../analysis/values/arithmetic.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { changedStateIn, isSamePlace } from "./changed-state.js";
import type { Unmet } from "./choose.js";
import { type Deciders, decidersOf } from "./deciders.js";

export interface SkippingLoop {
  walk: Walk;
  /** The code that takes the element out. */
  removals: readonly ts.Node[];
  /** Must watch the removals. */
  bodyPaths?: BodyPaths;
  /** How many slots one element takes up. */
  stride?: number;
}

export function skippingLoopUnmet(loop: SkippingLoop): Unmet | undefined {
  if (isByReference(loop.walk)) return undefined;
  if (loop.removals.some(isBySearch) && showsHoles(loop.walk.collection))
    return {
      why: `${excerpt(loop.walk.collection)} has holes, which a search for the element does not find.`,
    };
  const deciders = decidersOf(loop.removals, loop.walk);
  return (
    testIgnoresPosition(loop, deciders) ??
    leavesTheRestAlone(loop, deciders) ??
    runsToTheEnd(loop) ??
    alwaysMovesOn(loop) ??
    leavesTheEmptiedSlotAlone(loop) ??
    testIgnoresChangingState(loop, deciders)
  );
}

function runsToTheEnd({ walk: { counter, collection, bound }, stride = 1 }: SkippingLoop): Unmet | undefined {
  const margin = counter?.margin ?? 0;
  if (!counter || counter.direction === "backward" || (bound !== "fixed" && margin >= 0 && margin < stride))
    return undefined;
  // `i <= xs.length` would remove the `undefined` past the end for ever.
  return {
    why: `${excerpt(counter.test)} does not stop at the end of ${excerpt(collection)}.`,
    rulesOut: margin < 0,
  };
}

/** The `xs[i]` or `xs.item(i)` in which the index picks the element of this iteration, or its part in a list that shrinks alongside. */
function ownSlot(use: ts.Node, { walk, bodyPaths, stride = 1 }: SkippingLoop): ts.Expression | undefined {
  const slot = accessBy(use);
  if (!slot) {
    const { parent } = wrapped(use);
    const call = methodCall(parent);
    if (
      call &&
      call.args.length === 1 &&
      /^(?:item|at|key|get)$/.test(call.name) &&
      isWalked(call.receiver, walk)
    )
      return call.node;
    return ts.isExpression(parent) && parent !== use && asNumber(parent) === use
      ? ownSlot(parent, { walk, removals: [] })
      : undefined;
  }
  const distance = (bodyPaths?.reads.get(slot) ?? NaN) - (walk.counter ? (bodyPaths?.cursor ?? 0) : 0);
  const offset = Number.isNaN(distance) ? withOffset(slot.argumentExpression).offset : distance;
  return offset >= 0 &&
    offset < stride &&
    (isWalked(slot.expression, walk) || shrinksAlongside(slot.expression, walk))
    ? slot
    : undefined;
}

const shrinksAlongside = (array: ts.Expression, { body, index }: Walk): boolean =>
  mutationsIn(body).some(
    (other) =>
      shrinks(other) &&
      sameCollection(other.collection, array) &&
      !!index &&
      bindingOf(other.position) === index,
  );

/** `xs.indexOf(xs[i]) < i` asks whether the element has come before, wherever it now stands. */
function isDuplicateTest(node: ts.Node, walk: Walk): boolean {
  if (!isBinary(node, "<", "!==", "!=", "===")) return false;
  const lookup = lookupIn(node.left);
  return (
    lookup?.method === "indexOf" &&
    lookup.call.arguments.length === 1 &&
    isWalked(lookup.collection, walk) &&
    isCurrentElement(lookup.sought, walk) &&
    bindingOf(node.right) === walk.index
  );
}

const isPartOf = (node: ts.Node, { walk, removals }: SkippingLoop): boolean =>
  removals.some((removal) => contains(removal, node)) ||
  (!removals.some(isBySearch) && ancestors(node, walk.body).some((outer) => isDuplicateTest(outer, walk)));

function testIgnoresPosition(loop: SkippingLoop, { tests, exits }: Deciders): Unmet | undefined {
  const { index, counter } = loop.walk;
  const counters = [index, counter?.bound === "cached" ? bindingOf(counter.limit) : undefined].filter(
    (binding) => !!binding,
  );
  const use = [...tests, ...exits]
    .flatMap((test) => counters.flatMap((binding) => referencesWithin(binding, test)))
    .find((one) => !ownSlot(one, loop) && !isPartOf(one, loop));
  if (!use) return undefined;
  const slot = accessBy(use);
  return slot && isWalked(slot.expression, loop.walk)
    ? { why: `The test looks at a neighbour (${excerpt(slot)}), so the skip may be meant.` }
    : {
        why: `The loop goes by position (${excerpt(slot ?? wrapped(use).parent)}), so a repair would change which elements go.`,
        rulesOut: !!slot || !/^[<>+-]/.test(operatorOf(wrapped(use).parent)),
      };
}

/** Each mention of the array must be the element's own slot or the removal. Outside the test, it may also be looked at. */
function leavesTheRestAlone(loop: SkippingLoop, { tests }: Deciders): Unmet | undefined {
  const { walk } = loop;
  const slots = new Set(indexUsesIn(walk).map((use) => ownSlot(use, loop)));
  for (const mention of mentionsOf(walk, walk.body)) {
    const { parent } = wrapped(mention);
    const call = ts.isPropertyAccessExpression(parent) ? methodCall(parent.parent) : undefined;
    const use = call?.node ?? parent;
    const mutation = mutationOf(use);

    if (slots.has(use as ts.Expression) && writerOf(use) && loop.removals.some(isBySearch))
      return { why: `The loop overwrites ${excerpt(use)}, so a search for the element may find another.` };
    const isMended = mutation?.removes === 0 && loop.removals.includes(mutation.node);
    if (mutation && !isMended && mutation.inserts !== 0 && (mutation.at !== "end" || walk.bound === "live"))
      return {
        why: `The loop also inserts (${excerpt(use)}), and a repair could make it endless.`,
        rulesOut: mutation.at !== "end",
      };
    if (
      mutation ||
      slots.has(use as ts.Expression) ||
      ts.isVariableDeclaration(parent) ||
      (isPartOf(mention, loop) && (!ts.isElementAccessExpression(use) || swapsIn(use, loop)))
    )
      continue;
    if (call && searchesForWhatGoes(call, loop)) continue;
    if (tests.some((test) => contains(test, mention)))
      return {
        why: `The test depends on the rest of the array (${excerpt(use)}), which each removal changes.`,
      };
    if (!onlyLooks(mention, call))
      return { why: `The loop also works on other elements (${excerpt(use)}), so the skip may be meant.` };
  }
  return undefined;
}

/** `xs.indexOf(job)` or `xs.includes(job)`, where `job` is what the loop removes. */
function searchesForWhatGoes(
  { node, name, args: [sought] }: MethodCall,
  { walk, removals }: SkippingLoop,
): boolean {
  if (
    !sought ||
    !/^(?:indexOf|includes|findIndex|has|contains|get|getAll|getItem|getPropertyValue)$/.test(name)
  )
    return false;
  const mutations = removals.flatMap((removal) => mutationOf(removal) ?? []);
  return (
    mutations.some(
      ({ lookup, value }) => lookup?.call === node || (value && sameExpression(value, sought)),
    ) ||
    (name !== "findIndex" && (mutations.length === 0 || isCurrentElement(sought, walk)))
  );
}

function onlyLooks(mention: ts.Expression, call: MethodCall | undefined): boolean {
  const { parent } = wrapped(mention);
  if (call) return /^(?:slice|concat|join|includes|indexOf|append)$/.test(call.name);
  if (ts.isCallExpression(parent))
    return (
      /^(?:console\.\w+|JSON\.stringify)$/.test(dottedName(parent.expression) ?? "") ||
      (!!plainFunction(parent.expression) && isPure(parent))
    );
  return ts.isSpreadElement(parent) || (propertyRead(parent)?.name === "length" && !writerOf(parent));
}

/** After the removal, `xs[i]` is the next element, which the loop may be taking in hand on purpose. */
function leavesTheEmptiedSlotAlone(loop: SkippingLoop): Unmet | undefined {
  const { walk, removals, bodyPaths } = loop;
  const readBy = (use: ts.Node): ts.Node | undefined => {
    const { parent } = wrapped(use);
    const slot = accessBy(use);
    if (slot) return isWalked(slot.expression, walk) ? slot : undefined;
    // `this.select(i)`
    const isHandedOn =
      ts.isCallExpression(parent) &&
      !mutationOf(parent) &&
      effectsOf(parent, [], calleesOf).reads.some(
        (read) => !contains(parent, read) && isSamePlace(read, walk.collection),
      );
    return isHandedOn ? parent : ownSlot(use, loop);
  };
  const read = removals
    .flatMap((removal) => [...(bodyPaths?.laterUses.get(removal) ?? [])])
    .map(readBy)
    .find(
      (one) =>
        one &&
        contains(walk.body, one) &&
        !removals.some((removal) => contains(removal, one) && (isAssignment(removal) || removal === one)),
    );
  return (
    read && {
      why: `After the removal the loop goes on with ${excerpt(read)}, which is by then about the next element.`,
    }
  );
}

function testIgnoresChangingState(loop: SkippingLoop, { tests, carried }: Deciders): Unmet | undefined {
  const place =
    carried ?? changedStateIn(tests, loop.removals, loop.walk, (array) => shrinksAlongside(array, loop.walk));
  return place && { why: `The test depends on ${excerpt(place)}, which the loop changes.` };
}

/** An iteration that neither removes nor steps comes again for ever, for an element that was skipped before. */
function alwaysMovesOn({ walk, bodyPaths }: SkippingLoop): Unmet | undefined {
  const isStuck =
    walk.direction === "forward" &&
    bodyPaths?.continuing.some(({ events, advance }) => events.length === 0 && advance <= 0);
  return isStuck ? { why: "Some iterations do not move the index on." } : undefined;
}

/** The `xs[xs.length - 1]` or `xs[0]` that a removal moves in or names, as opposed to a neighbour. */
const swapsIn = ({ argumentExpression: key }: ts.ElementAccessExpression, { walk }: SkippingLoop): boolean =>
  numberIn(key) === 0 || !!lengthIn(key, key) || (!!walk.index && bindingOf(key) === walk.index);

/** Of two equal elements it may take either. */
const isBySearch = (removal: ts.Node): boolean =>
  ts.isCallExpression(removal) && (mutationOf(removal)?.at ?? "value") === "value";
