// Works out in which order a list holds its indices.
import { ts } from "ts-morph";
import { callersOf, parameterOf } from "../../analysis/callers.js";
import { reachingValue } from "../../analysis/counters.js";
import { plainFunction } from "../../analysis/effects.js";
import { indexNodes } from "../../analysis/node-index.js";
import { sameCollection } from "../../analysis/paths.js";
import { bindingOf, referencesWithin } from "../../analysis/scope.js";
import {
  asStatement,
  dottedName,
  enclosingRoutine,
  isBinary,
  methodCall,
  numberIn,
  parametersOf,
  returnedValues,
  unwrap,
  within,
} from "../../analysis/syntax.js";
import { walksAround, walksOf } from "../../analysis/walks.js";

/** `arranged`: put in some order that is not in sight. `as text`: by `sort()`, where 10 comes before 2. */
export type Order = "rising" | "falling" | "as text" | "arranged" | "unknown";

type Inner = (part: ts.Expression, at?: ts.Node) => Order;

const DEEPEST = 8;
const opposites: Partial<Record<Order, Order>> = {
  rising: "falling",
  falling: "rising",
  unknown: "arranged",
};

export const reversed = (order: Order): Order => opposites[order] ?? order;

export function orderOf(expression: ts.Expression, at: ts.Node, depth = 0): Order {
  const list = unwrap(expression);
  if (depth > DEEPEST) return "unknown";
  const inner: Inner = (part, place = at) => orderOf(part, place, depth + 1);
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
  return ts.isCallExpression(list) ? orderOfResult(list, inner) : orderOfVariable(list, at, inner);
}

function orderOfResult(node: ts.CallExpression, inner: Inner): Order {
  const call = methodCall(node);
  const [first] = node.arguments;
  const name = dottedName(node.expression);
  if (name === "Array.from" && first) return inner(first);
  if (name === "Object.keys") return "rising";
  if (call?.name === "sort" || call?.name === "toSorted") return sortedBy(first);
  if (call?.name === "reverse" || call?.name === "toReversed") return reversed(inner(call.receiver));
  if (call && /^(?:slice|filter|values)$/.test(call.name)) return inner(call.receiver);
  const [walk] = walksOf(node);
  if (walk && /^(?:map|flatMap)$/.test(call?.name ?? "")) {
    const givesIndex = !!walk.index && referencesWithin(walk.index, walk.body).length > 0;
    return givesIndex ? "rising" : /falling|arranged/.test(inner(walk.collection)) ? "arranged" : "unknown";
  }
  const routine = plainFunction(node.expression);
  const [result, other] = routine ? returnedValues(routine) : [];
  if (result && !other) return inner(result, result);
  return /sort|order|revers|desc/i.test(node.expression.getText()) ? "arranged" : "unknown";
}

function sortedBy(comparator: ts.Expression | undefined): Order {
  if (!comparator) return "as text";
  const routine = plainFunction(comparator);
  const [result] = routine ? returnedValues(routine) : [];
  const difference = result && unwrap(result);
  if (!routine || !difference || !isBinary(difference, ts.SyntaxKind.MinusToken)) return "arranged";
  const minuend = parametersOf(routine).findIndex(
    ({ name }) => bindingOf(name) === bindingOf(difference.left),
  );
  return minuend === 0 ? "rising" : minuend === 1 ? "falling" : "arranged";
}

function orderOfVariable(list: ts.Expression, at: ts.Node, inner: Inner): Order {
  const binding = bindingOf(list);
  const value = reachingValue(binding, at);
  const isEmpty = !value || /^(?:\[\]|new (?:Set|Array)(?:<.*>)?\(\))$/.test(unwrap(value).getText());
  let order: Order | undefined = isEmpty ? undefined : inner(value, value);
  const since = value?.end ?? enclosingRoutine(at).pos;
  for (const node of within(indexNodes(at.getSourceFile()).calls, { pos: since, end: at.pos })) {
    const call = methodCall(node);
    if (
      !call ||
      !/^(?:push|add|unshift|sort|reverse)$/.test(call.name) ||
      !sameCollection(call.receiver, list)
    ) {
      // `sortDescending(indices)`
      const isGiven =
        !!asStatement(node) && node.arguments.some((argument) => sameCollection(argument, list));
      if (isGiven && /sort|revers/i.test(node.expression.getText())) order = "arranged";
    } else if (call.name === "sort") order = sortedBy(call.args[0]);
    else if (call.name === "reverse") order = reversed(order ?? "unknown");
    else {
      const added = orderAddedBy(node, call.name === "unshift");
      order = order === undefined || order === added ? added : "unknown";
    }
  }
  return (
    order ??
    (/desc|revers|sorted/i.test(list.getText()) || callersArrange(list, inner) ? "arranged" : "unknown")
  );
}

function orderAddedBy(call: ts.CallExpression, isPrepended: boolean): Order {
  const index = bindingOf(call.arguments[0]);
  const walks = walksAround(call);
  const walk = walks.find((outer) => !!index && outer.index === index);
  if (!walk)
    return walks.some(({ direction }) => direction === "backward") || isPrepended ? "arranged" : "unknown";
  // An outer loop runs the walk again, from its start.
  const declared = bindingOf(methodCall(call)?.receiver)?.declaration.pos ?? -1;
  if (walks.some(({ node }) => node.pos < walk.node.pos && declared < node.pos)) return "unknown";
  return (walk.direction === "forward") !== isPrepended ? "rising" : "falling";
}

/** A parameter for which every call in the file gives a list in falling order. */
function callersArrange(list: ts.Expression, inner: Inner): boolean {
  const parameter = parameterOf(list);
  const given = parameter
    ? callersOf(parameter.routine).calls.map((call) => call.arguments[parameter.slot])
    : [];
  return (
    given.length > 0 &&
    given.every((argument) => !!argument && /falling|arranged/.test(inner(argument, argument)))
  );
}
