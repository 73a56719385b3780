// Whether an iteration that inserts will be followed by another that does.
import { ts } from "ts-morph";
import { effectsOf } from "../../analysis/calls/effects.js";
import { type Frame, rolesWithin } from "../../analysis/calls/roles.js";
import { accessBy } from "../../analysis/collections/counters.js";
import { endsWalk, isWalked, type Walk } from "../../analysis/collections/walks.js";
import { runsInPlace } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { isUnderOtherControl } from "../../analysis/flow/order.js";
import { isUpdate } from "../../analysis/project/operators.js";
import { isPause } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isReference,
  referencesWithin,
  resolveValue,
  soleValue,
  writesWithin,
} from "../../analysis/project/scope.js";
import { calledName, numberIn, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { changingMethods } from "../../models/lists/arrays.js";
import { suggests } from "../../models/name-guesses.js";

/** `if (++steps > 1000) throw …` only stops a runaway; it is not how the loop is meant to end. */
function isFuse(test: ts.Expression, { body, node }: Walk): boolean {
  if (!ts.isBinaryExpression(test) || numberIn(resolveValue(test.right)) === undefined) return false;
  const left = unwrap(test.left);
  const counter = bindingOf(isUpdate(left) ? left.operand : left);
  const steps = counter && !contains(node, counter.declaration) ? writesWithin(counter, body) : [];
  return steps.length > 0 && steps.every(({ name }) => Math.abs(changeBy(name.parent)?.amount ?? 0) === 1);
}

/** The tests that decide whether an iteration gets to `call`; undefined if an inner loop or a `switch` does too. */
export function testsBefore(call: ts.Node, walk: Walk): ts.Expression[] | undefined {
  if (isUnderOtherControl(call, walk.body)) return undefined;
  return guardsAt(call, walk.body)
    .map(({ test }) => test)
    .filter((test) => !isFuse(test, walk));
}

/** Whether the loop has a way to end other than running out of elements. */
export function hasExit(walk: Walk): boolean {
  const { node, counter } = walk;
  const condition = conditionOf(node);
  if (
    counter &&
    condition &&
    unwrap(condition) !== counter.test &&
    !(ts.isBinaryExpression(condition) && isFuse(unwrap(condition.right), walk))
  )
    return true;
  return exitsOf(walk).length > 0;
}

/** Where the body leaves the loop, or lets other code decide whether it goes on. */
export function exitsOf(walk: Walk): ts.Node[] {
  const leaves = (part: ts.Node): boolean => {
    if (isPause(part)) return true;
    if (!endsWalk(part, walk)) return false;
    const [nearest] = guardsAt(part, walk.body);
    return !nearest || !isFuse(nearest.test, walk);
  };
  return findAll(walk.body, leaves, (part) => !ts.isFunctionLike(part));
}

/** Whether a test comes out the same when the same element is visited again. */
export function isStable(test: ts.Expression, walk: Walk, frame: Frame, seen = new Set<Binding>()): boolean {
  const { opaque, stores, changes, isVolatile } = effectsOf(test);
  const isQuestion = (call: ts.Node): boolean =>
    ts.isCallExpression(call) && suggests(calledName(call), "asks");
  if (isVolatile || stores.length + changes.length > 0 || !opaque.every(isQuestion)) return false;
  const roles = rolesWithin(test, frame);
  // The length, a neighbour and the index are all different the second time.
  if (
    roles.some(({ kind }) => kind === "sibling") ||
    mentionsCollection(test, walk) ||
    (walk.index &&
      roles.some(({ kind }) => kind === "index") &&
      referencesWithin(walk.index, test).some((use) => !accessBy(use)))
  )
    return false;
  const stored = new Set(effectsOf(walk.body).stores.flatMap((store) => propertyRead(store)?.name ?? []));
  if (findAll(test, ts.isPropertyAccessExpression).some(({ name }) => stored.has(name.text))) return false;
  return findAll(test, isReference, runsInPlace).every((name) => {
    const binding = bindingOf(name);
    if (!binding || binding === walk.index || binding === bindingOf(walk.collection) || seen.has(binding))
      return true;
    seen.add(binding);
    if (writesWithin(binding, walk.body).length === 0)
      return contains(walk.node, binding.declaration) || !isChanged(binding, walk);
    const value = contains(walk.body, binding.declaration) ? soleValue(binding) : undefined;
    return !!value && isStable(value, walk, frame, seen);
  });
}

const mentionsCollection = (test: ts.Expression, walk: Walk): boolean =>
  findAll(test, ts.isPropertyAccessExpression).some(({ expression }) => isWalked(expression, walk));

/** `seen.add(x)` */
const isChanged = (binding: Binding, { body }: Walk): boolean =>
  referencesWithin(binding, body).some(
    ({ parent }) =>
      changingMethods.includes(propertyRead(parent)?.name ?? "") ||
      (ts.isElementAccessExpression(parent) && !!changeBy(parent.parent)),
  );
