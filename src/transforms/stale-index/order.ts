// Works out in which order a list holds its indices.
import { ts } from "ts-morph";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { bodyPathsOf, mayRunTwo } from "../../analysis/collections/body-paths.js";
import { accessBy } from "../../analysis/collections/counters.js";
import { isInSight } from "../../analysis/collections/library-lists.js";
import { type Walk, walksAround, walksOf } from "../../analysis/collections/walks.js";
import { fixedTruth } from "../../analysis/flow/facts.js";
import { callsWithin } from "../../analysis/project/file-index.js";
import { plainFunction } from "../../analysis/project/functions.js";
import { withoutCycles } from "../../analysis/project/memo.js";
import { isBinary, isUpdate, withOffset } from "../../analysis/project/operators.js";
import { enclosingRoutine, parametersOf, returnedValues } from "../../analysis/project/routines.js";
import { bindingOf, referencesWithin, resolveValue, writesTo } from "../../analysis/project/scope.js";
import {
  calledName,
  dottedName,
  methodCall,
  type MethodCall,
  numberIn,
  propertyOf,
  propertyRead,
  unwrap,
  wrapped,
} from "../../analysis/project/syntax.js";
import { asStatement, contains, findAll } from "../../analysis/project/tree.js";
import { asNumber, changeBy } from "../../analysis/values/arithmetic.js";
import { callersOf, parameterOf } from "../../analysis/values/callers.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { babelPaths } from "../../models/lists/babel.js";
import { suggests } from "../../models/name-guesses.js";

/**
 * `arranged`: put in some order that is not in sight. `as text`: by `sort()`, where 10 comes before 2.
 * `repeating`: gathered so that one index may come several times.
 */
export type Order = "rising" | "falling" | "as text" | "arranged" | "repeating" | "unknown";

type Inner = (part: ts.Expression, at?: ts.Node) => Order;

const opposites: Partial<Record<Order, Order>> = {
  rising: "falling",
  falling: "rising",
  unknown: "arranged",
  repeating: "arranged",
};

export const reversed = (order: Order): Order => opposites[order] ?? order;

/** `field` is the property in which each entry holds its index, if it is not the index itself. */
export const orderOf = withoutCycles(
  "unknown",
  (expression: ts.Expression, at: ts.Node, field: string): Order => {
    const list = unwrap(expression);
    const inner: Inner = (part, place = at) => orderOf(part, place, field);
    if (ts.isArrayLiteralExpression(list)) {
      const [first, second] = list.elements;
      if (first && !second && ts.isSpreadElement(first)) return inner(first.expression);
      const numbers = list.elements.map(numberIn);
      if (numbers.includes(undefined)) return "arranged";
      const runs = (sign: number): boolean =>
        numbers.slice(1).every((number, k) => (Number(number) - Number(numbers[k])) * sign > 0);
      return runs(-1) ? "falling" : runs(1) ? "rising" : "unknown";
    }
    if (ts.isNewExpression(list)) return list.arguments?.[0] ? inner(list.arguments[0]) : "unknown";
    return ts.isCallExpression(list)
      ? orderOfResult(list, field, inner)
      : orderOfVariable(list, at, field, inner);
  },
);

function orderOfResult(node: ts.CallExpression, field: string, inner: Inner): Order {
  const call = methodCall(node);
  const [first] = node.arguments;
  const name = dottedName(node.expression);
  if (name === "Array.from" && first) return inner(first);
  const isOfPaths =
    field === babelPaths.index &&
    babelPaths.list.includes(call?.name ?? "") &&
    isInSight(babelPaths, node.getSourceFile());
  if (name === "Object.keys" || isOfPaths) return "rising";
  if (call?.name === "sort" || call?.name === "toSorted") return sortedBy(first);
  if (call?.name === "reverse" || call?.name === "toReversed") return reversed(inner(call.receiver));
  if (call && /^(?:slice|filter|values)$/.test(call.name)) return inner(call.receiver);
  const [walk] = walksOf(node);
  if (walk?.routine && /^(?:map|flatMap)$/.test(call?.name ?? "")) {
    const entries = returnedValues(walk.routine)
      .flatMap(entriesIn)
      .map((entry) => indexIn(entry, field));
    if (entries.length > 0 && entries.every((entry) => !!walk.index && bindingOf(entry) === walk.index))
      return "rising";
    return entries.some(isComputed) || /falling|arranged/.test(inner(walk.collection))
      ? "arranged"
      : "unknown";
  }
  if (walk && call?.name.startsWith("reduce")) return orderGatheredBy(walk, field);
  const routine = plainFunction(node.expression);
  const [result, other] = routine ? returnedValues(routine) : [];
  if (result && !other) return inner(result, result);
  return mayArrange(node) ? "arranged" : "unknown";
}

/** What a callback's result adds to the list. A constant stands for "none", and is filtered out later. */
function entriesIn(result: ts.Expression | undefined): ts.Expression[] {
  const node = result && unwrap(result);
  if (!node || numberIn(node) !== undefined || fixedTruth(node) === false) return [];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(entriesIn);
  if (isBinary(node, "&&")) return entriesIn(node.right);
  return ts.isArrayLiteralExpression(node) ? node.elements.flatMap(entriesIn) : [node];
}

const indexIn = (entry: ts.Expression | undefined, field: string): ts.Expression | undefined =>
  entry && field ? propertyOf(unwrap(entry), field) : entry;

/** `i - removed`, or a count of its own, may allow for the shifts already. */
function isComputed(index: ts.Expression | undefined): boolean {
  const node = index && resolveValue(index);
  const binding = bindingOf(node);
  if (binding) return writesTo(binding).some(({ name }) => !!changeBy(name.parent)?.amount);
  return !!node && (isUpdate(node) || (ts.isBinaryExpression(node) && withOffset(node).base === node));
}

/** `xs.reduce((found, x, i) => (x.done ? [...found, i] : found), [])`, or the same by `push` or `concat`. */
function orderGatheredBy({ index, body, direction }: Walk, field: string): Order {
  const [use, another] = index ? referencesWithin(index, body).filter((name) => !accessBy(name)) : [];
  const entry = use && (field ? use.parent.parent : use);
  if (!entry || another || indexIn(entry as ts.Expression, field) !== use) return "arranged";
  const { parent } = entry;
  const isAppended = ts.isArrayLiteralExpression(parent)
    ? parent.elements.length === 2 && parent.elements[1] === entry
    : /^(?:push|concat)$/.test(methodCall(parent)?.name ?? "");
  return isAppended && direction === "forward" ? "rising" : "arranged";
}

function sortedBy(comparator: ts.Expression | undefined): Order {
  if (!comparator) return "as text";
  const routine = plainFunction(comparator);
  const [result] = routine ? returnedValues(routine) : [];
  const difference = result && unwrap(result);
  if (!routine || !difference || !isBinary(difference, "-")) return "arranged";
  const minuend = parametersOf(routine).findIndex(
    ({ name }) => bindingOf(name) === bindingOf(difference.left),
  );
  return minuend === 0 ? "rising" : minuend === 1 ? "falling" : "arranged";
}

function orderOfVariable(list: ts.Expression, at: ts.Node, field: string, inner: Inner): Order {
  const binding = bindingOf(list);
  const value = reachingValue(binding, at);
  const isEmpty = !value || isPlaceholder(value);
  let order: Order | undefined = isEmpty ? undefined : inner(value, value);
  const range = { pos: value?.end ?? enclosingRoutine(at).pos, end: at.pos };
  const calls = binding
    ? referencesWithin(binding, range).flatMap(callsAround)
    : callsWithin(at.getSourceFile(), range);
  const pushes = calls.filter((node) => isCalledOn(node, list, /^push$/));
  for (const node of calls) {
    const call = methodCall(node);
    if (!call || !isCalledOn(node, list, /^(?:push|add|unshift|sort|reverse)$/)) {
      // `sortDescending(indices)`
      const isGiven =
        !!asStatement(node) && node.arguments.some((argument) => sameCollection(argument, list));
      if (isGiven && mayArrange(node)) order = "arranged";
    } else if (call.name === "sort") order = sortedBy(call.args[0]);
    else if (call.name === "reverse") order = reversed(order ?? "unknown");
    else order = joined(order, orderAddedBy(call, field, pushes));
  }
  return (
    order ??
    (suggests(propertyRead(list)?.name, "orders") || callersArrange(list, inner) ? "arranged" : "unknown")
  );
}

/** The calls that a use of a variable is the receiver or an argument of, and those chained to them. */
function callsAround(use: ts.Node): ts.CallExpression[] {
  const { parent } = wrapped(use);
  const call = ts.isPropertyAccessExpression(parent) ? parent.parent : parent;
  return ts.isCallExpression(call) ? [call, ...(call === parent ? [] : callsAround(call))] : [];
}

function isCalledOn(node: ts.CallExpression, list: ts.Expression, names: RegExp): boolean {
  const call = methodCall(node);
  if (!call || !names.test(call.name)) return false;
  const receiver = unwrap(call.receiver);
  // `sort` and `reverse` give the list itself.
  return ts.isCallExpression(receiver)
    ? isCalledOn(receiver, list, /^(?:sort|reverse)$/)
    : sameCollection(receiver, list);
}

const joined = (first: Order | undefined, second: Order): Order =>
  (["arranged", "repeating"] as const).find((order) => order === first || order === second) ??
  (first === undefined || first === second ? second : "unknown");

function orderAddedBy({ node, name, receiver, args }: MethodCall, field: string, pushes: ts.Node[]): Order {
  const added = indexIn(args[0], field);
  const index = bindingOf(added && asNumber(added));
  const walks = walksAround(node);
  const walk = walks.find((outer) => !!index && outer.index === index);
  const isPrepended = name === "unshift";
  if (!walk)
    return walks.some(({ direction }) => direction === "backward") || isPrepended || isComputed(added)
      ? "arranged"
      : "unknown";
  // An outer loop, or a second one, goes through the indices again.
  const declared = bindingOf(receiver)?.declaration.pos ?? -1;
  const isRerun =
    walks.some((outer) => outer.node.pos < walk.node.pos && declared < outer.node.pos) ||
    pushes.some((push) => !contains(walk.node, push));
  if (isRerun) return name === "push" ? "repeating" : "unknown";
  if ((walk.direction === "forward") === isPrepended) return "falling";
  return mayRunTwo(bodyPathsOf(walk, pushes)) ? "repeating" : "rising";
}

/** A parameter for which every call in the file gives a list in falling order. */
function callersArrange(list: ts.Expression, inner: Inner): boolean {
  const parameter = parameterOf(list);
  const given = parameter
    ? callersOf(parameter.routine).calls.map((call) => call.arguments[parameter.position])
    : [];
  return (
    given.length > 0 &&
    given.every((argument) => !!argument && /falling|arranged/.test(inner(argument, argument)))
  );
}

/** Its code sorts or reverses something, or else its name says so. */
function mayArrange(call: ts.CallExpression): boolean {
  const bodies = calleesOf(call.expression).flatMap(({ body }) => body ?? []);
  return (bodies.length > 0 ? bodies.flatMap((body) => findAll(body, ts.isCallExpression)) : [call]).some(
    (one) => suggests(calledName(one), "orders"),
  );
}
