// A loop that skips is repaired by default only if it can have meant just one thing: "treat each element once, and
// drop those that pass this test". Any other loop may rely on the skip.
import { ts } from "ts-morph";
import { effectsOf, isPure } from "../../analysis/calls/effects.js";
import { calleesOf } from "../../analysis/calls/resolve.js";
import type { BodyPaths } from "../../analysis/collections/body-paths.js";
import { showsHoles } from "../../analysis/collections/contents.js";
import { accessBy, lengthIn } from "../../analysis/collections/counters.js";
import { lookupIn, mutationOf, mutationsIn, shrinks } from "../../analysis/collections/mutations.js";
import { isIn } from "../../analysis/collections/presence.js";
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
import { callsMethod } from "../../analysis/project/shapes.js";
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
    return `${excerpt(loop.walk.collection)} has holes, which a search for the element does not find.`;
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

const unmet = (why: string, rulesOut: boolean): Unmet => (rulesOut ? { whyNoFix: why } : why);

function runsToTheEnd({ walk: { counter, collection, bound }, stride = 1 }: SkippingLoop): Unmet | undefined {
  const margin = counter?.margin ?? 0;
  if (!counter || counter.direction === "backward" || (bound !== "fixed" && margin >= 0 && margin < stride))
    return undefined;
  // `i <= xs.length` would remove the `undefined` past the end for ever.
  return unmet(`${excerpt(counter.test)} does not stop at the end of ${excerpt(collection)}.`, margin < 0);
}

/** The `xs[i]` or `xs.item(i)` in which the index picks the element of this iteration, or its part in a list that shrinks alongside. */
function ownSlot(use: ts.Node, { walk, bodyPaths, stride = 1 }: SkippingLoop): ts.Expression | undefined {
  const slot = accessBy(use);
  if (!slot) {
    const { parent } = wrapped(use);
    const call = methodCall(parent);
    const isItem = call?.args.length === 1 && callsMethod(parent, "item", "at", "key", "get");
    if (isItem && isWalked(call.receiver, walk)) return call.node;
    const isConverted = ts.isExpression(parent) && asNumber(parent) === use;
    return isConverted ? ownSlot(parent, { walk, removals: [] }) : undefined;
  }
  const distance = (bodyPaths?.reads.get(slot) ?? NaN) - (walk.counter ? (bodyPaths?.cursor ?? 0) : 0);
  const offset = Number.isNaN(distance) ? withOffset(slot.argumentExpression).offset : distance;
  if (offset < 0 || offset >= stride) return undefined;
  return isWalked(slot.expression, walk) || shrinksAlongside(slot.expression, walk) ? slot : undefined;
}

const shrinksAlongside = (array: ts.Expression, { body, index }: Walk): boolean =>
  !!index &&
  mutationsIn(body).some(
    (other) =>
      shrinks(other) && sameCollection(other.collection, array) && bindingOf(other.position) === index,
  );

/** `xs.indexOf(xs[i]) < i` asks whether the element has come before, wherever it now stands. */
function isDuplicateTest(node: ts.Node, walk: Walk): boolean {
  if (!isBinary(node, "<", "!==", "!=", "===") || bindingOf(node.right) !== walk.index) return false;
  const lookup = lookupIn(node.left);
  if (lookup?.method !== "indexOf" || lookup.call.arguments.length !== 1) return false;
  return isWalked(lookup.collection, walk) && isCurrentElement(lookup.sought, walk);
}

const isPartOf = (node: ts.Node, { walk, removals }: SkippingLoop): boolean =>
  isIn(removals, node) ||
  (!removals.some(isBySearch) && ancestors(node, walk.body).some((outer) => isDuplicateTest(outer, walk)));

function testIgnoresPosition(loop: SkippingLoop, { tests, exits }: Deciders): Unmet | undefined {
  const { index, counter } = loop.walk;
  const limit = counter?.bound === "cached" ? bindingOf(counter.limit) : undefined;
  const counters = [index, limit].filter((binding) => !!binding);
  const use = [...tests, ...exits]
    .flatMap((test) => counters.flatMap((binding) => referencesWithin(binding, test)))
    .find((one) => !ownSlot(one, loop) && !isPartOf(one, loop));
  if (!use) return undefined;
  const slot = accessBy(use);
  if (slot && isWalked(slot.expression, loop.walk))
    return `The test looks at a neighbour (${excerpt(slot)}), so the skip may be meant.`;
  const { parent } = wrapped(use);
  const why = `The loop goes by position (${excerpt(slot ?? parent)}), so a repair would change which elements go.`;
  return unmet(why, !!slot || !/^[<>+-]/.test(operatorOf(parent)));
}

/** Each mention of the array must be the element's own slot or the removal. Outside the test, it may also be looked at. */
function leavesTheRestAlone(loop: SkippingLoop, { tests }: Deciders): Unmet | undefined {
  const { walk } = loop;
  const slots = new Set<ts.Node | undefined>(indexUsesIn(walk).map((use) => ownSlot(use, loop)));
  for (const mention of mentionsOf(walk, walk.body)) {
    const { parent } = wrapped(mention);
    const call = ts.isPropertyAccessExpression(parent) ? methodCall(parent.parent) : undefined;
    const use = call?.node ?? parent;
    const mutation = mutationOf(use);

    if (slots.has(use) && writerOf(use) && loop.removals.some(isBySearch))
      return `The loop overwrites ${excerpt(use)}, so a search for the element may find another.`;
    const isMended = mutation?.removes === 0 && loop.removals.includes(mutation.node);
    if (mutation && !isMended && mutation.inserts !== 0 && (mutation.at !== "end" || walk.bound === "live"))
      return unmet(
        `The loop also inserts (${excerpt(use)}), and a repair could make it endless.`,
        mutation.at !== "end",
      );
    if (mutation || slots.has(use) || ts.isVariableDeclaration(parent)) continue;
    if (isPartOf(mention, loop) && (!ts.isElementAccessExpression(use) || swapsIn(use, loop))) continue;
    if (call && searchesForWhatGoes(call, loop)) continue;
    if (isIn(tests, mention))
      return `The test depends on the rest of the array (${excerpt(use)}), which each removal changes.`;
    if (!onlyLooks(mention, call))
      return `The loop also works on other elements (${excerpt(use)}), so the skip may be meant.`;
  }
  return undefined;
}

/** `xs.indexOf(job)` or `xs.includes(job)`, where `job` is what the loop removes. */
function searchesForWhatGoes({ node, name, args }: MethodCall, { walk, removals }: SkippingLoop): boolean {
  const [sought] = args;
  if (!sought || !SEARCHES.test(name)) return false;
  const mutations = removals.flatMap((removal) => mutationOf(removal) ?? []);
  if (mutations.some(({ lookup }) => lookup?.call === node)) return true;
  if (mutations.some(({ value }) => value && sameExpression(value, sought))) return true;
  return name !== "findIndex" && (mutations.length === 0 || isCurrentElement(sought, walk));
}

const SEARCHES = /^(?:indexOf|includes|findIndex|has|contains|get|getAll|getItem|getPropertyValue)$/;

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
    const reads =
      ts.isCallExpression(parent) && !mutationOf(parent) ? effectsOf(parent, [], calleesOf).reads : [];
    const isHandedOn = reads.some((read) => !contains(parent, read) && isSamePlace(read, walk.collection));
    return isHandedOn ? parent : ownSlot(use, loop);
  };
  const removing = (read: ts.Node): boolean =>
    removals.includes(read) || isIn(removals.filter(isAssignment), read);
  const uses = removals.flatMap((removal) => [...(bodyPaths?.laterUses.get(removal) ?? [])]);
  const read = uses.map(readBy).find((one) => one && contains(walk.body, one) && !removing(one));
  return (
    read &&
    `After the removal the loop goes on with ${excerpt(read)}, which is by then about the next element.`
  );
}

function testIgnoresChangingState(loop: SkippingLoop, { tests, carried }: Deciders): Unmet | undefined {
  const place =
    carried ?? changedStateIn(tests, loop.removals, loop.walk, (array) => shrinksAlongside(array, loop.walk));
  return place && `The test depends on ${excerpt(place)}, which the loop changes.`;
}

/** An iteration that neither removes nor steps comes again for ever, for an element that was skipped before. */
function alwaysMovesOn({ walk, bodyPaths }: SkippingLoop): Unmet | undefined {
  const isStuck =
    walk.direction === "forward" &&
    bodyPaths?.continuing.some(({ events, advance }) => events.length === 0 && advance <= 0);
  return isStuck ? "Some iterations do not move the index on." : undefined;
}

/** The `xs[xs.length - 1]` or `xs[0]` that a removal moves in or names, as opposed to a neighbour. */
const swapsIn = ({ argumentExpression: key }: ts.ElementAccessExpression, { walk }: SkippingLoop): boolean =>
  numberIn(key) === 0 || !!lengthIn(key, key) || (!!walk.index && bindingOf(key) === walk.index);

/** Of two equal elements it may take either. */
const isBySearch = (removal: ts.Node): boolean =>
  ts.isCallExpression(removal) && (mutationOf(removal)?.at ?? "value") === "value";
