// Finds the array that another was made from.
import { ts } from "ts-morph";
import { bindingOf } from "../project/scope.js";
import { dottedName, isEmptyArray, methodCall, numberIn } from "../project/syntax.js";
import { withoutFallback } from "./paths.js";
import { reachingValue } from "./reaching.js";

export interface Copy {
  source: ts.Expression;
  /** Whether each element stands where it stood in the source. */
  keepsPositions: boolean;
  /** False for what `map` gives. */
  keepsElements: boolean;
}

const reordering = /^(?:filter|sort|toSorted|reverse|toReversed)$/;

/** Follows `xs.slice()`, `[...xs]`, `xs.filter(…)` and their kin, and variables that hold one, back to `xs`. */
export function copyOf(expression: ts.Expression): Copy | undefined {
  const node = withoutFallback(expression);
  if (ts.isIdentifier(node)) {
    const value = reachingValue(bindingOf(node), node);
    return value && value.end <= node.pos ? copyOf(value) : undefined;
  }
  const step = derivation(node);
  if (!step) return undefined;
  const earlier = ts.isIdentifier(step.source) && !step.isSameArray ? undefined : copyOf(step.source);
  if (!earlier) return step.isSameArray ? undefined : step;
  return {
    source: earlier.source,
    keepsPositions: earlier.keepsPositions && step.keepsPositions,
    keepsElements: earlier.keepsElements && step.keepsElements,
  };
}

function derivation(node: ts.Expression): (Copy & { isSameArray?: boolean }) | undefined {
  const whole = (source: ts.Expression): Copy => ({ source, keepsPositions: true, keepsElements: true });
  const spreadIn = (list: ts.Node | undefined): ts.Expression | undefined => {
    const [only, second] = list && ts.isArrayLiteralExpression(list) ? list.elements : [];
    return only && !second && ts.isSpreadElement(only) ? only.expression : undefined;
  };
  const spread = spreadIn(node);
  if (spread) return whole(spread);
  if (!ts.isCallExpression(node)) return undefined;
  const [first, second] = node.arguments;
  if (first && !second && /^(?:Array\.from|_\.clone)$/.test(dottedName(node.expression) ?? ""))
    return whole(first);
  const callee = dottedName(node.expression) ?? "";
  if (first && !second && /^(?:structuredClone|(?:_\.)?cloneDeep|angular\.copy)$/.test(callee))
    return { ...whole(first), keepsElements: false };
  const [encoded] =
    first && ts.isCallExpression(first) && dottedName(first.expression) === "JSON.stringify"
      ? first.arguments
      : [];
  if (encoded && callee === "JSON.parse") return { ...whole(encoded), keepsElements: false };
  if (second && callee === "Object.assign" && first && isEmptyArray(first)) return whole(second);
  const call = methodCall(node);
  if (!call) return undefined;
  const { name, receiver, args } = call;
  if (name === "concat" && first && !second && isEmptyArray(receiver)) return whole(first);
  if (name === "concat") return args.length === 0 ? whole(receiver) : undefined;
  if (name === "slice") return { ...whole(receiver), keepsPositions: !args[0] || numberIn(args[0]) === 0 };
  if (name === "map") return { ...whole(receiver), keepsElements: false };
  if (!reordering.test(name)) return undefined;
  return { ...whole(receiver), keepsPositions: false, isSameArray: name === "sort" || name === "reverse" };
}
