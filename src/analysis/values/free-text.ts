// Whether the code in sight shows that a string is any word at all: a piece of a text, or what a visitor sent.
import { ts } from "ts-morph";
import { outsideText } from "../../models/outside-text.js";
import { callbackLoopCalling } from "../flow/callback-loops.js";
import { plainFunction } from "../project/functions.js";
import { isBinary } from "../project/operators.js";
import { isFunction, parametersOf, returnedValues } from "../project/routines.js";
import { type Binding, bindingOf, resolveValue, writesTo } from "../project/scope.js";
import { dottedName, methodCall, propertyRead, unwrap } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { aliasesOf, type AliasSet } from "./aliases.js";
import { callersOf } from "./callers.js";
import { functionsOfType } from "./methods.js";
import { typeOf } from "./types/infer.js";
import { isAlways } from "./types/type.js";

/** An expression, and how many arrays deep in it the string lies. */
type Origin = [value: ts.Expression | undefined, depth: number];

export function isFreeText(key: ts.Expression): boolean {
  const seen = new Set<ts.Node | AliasSet>();
  const pending: Origin[] = [[key, 0]];
  for (const [value, depth] of pending) {
    const node = value && unwrap(value);
    if (!node || seen.has(node)) continue;
    if (depth === 0 ? isSentByVisitor(node) : depth === 1 ? cutsText(node) : depth === 2 && givesTuples(node))
      return true;
    seen.add(node);
    for (const origin of originsOf(node, depth, seen)) pending.push(origin);
  }
  return false;
}

/** `request.query.tag`, or `url.searchParams.get("tag")`. */
function isSentByVisitor(node: ts.Expression): boolean {
  const call = methodCall(node);
  const table = call?.name === "get" ? call.receiver : propertyRead(node)?.object;
  const read = table && propertyRead(resolveValue(table));
  if (!read || !(call ? outsideText.getters : outsideText.requestParts).includes(read.name)) return false;
  const handler = bindingOf(read.object)?.scope;
  const route = handler && methodCall(handler.parent ?? handler);
  return !!call || (!!route && outsideText.routes.includes(route.name));
}

/** `text.split(" ")` or `text.match(/\w+/g)`, unless the text is written out and holds no inherited name. */
function cutsText(node: ts.Expression): boolean {
  const { name, receiver, args: [by] = [] } = methodCall(node) ?? {};
  const [text, pattern] = [receiver, by].map((part) => part && resolveValue(part));
  if (
    !text ||
    !pattern ||
    (ts.isStringLiteralLike(text) && !/\b(?:constructor|__proto__)\b/i.test(text.text))
  )
    return false;
  // No inherited name is all capitals.
  if (findAll(text, ts.isCallExpression).some((call) => /UpperCase$/.test(methodCall(call)?.name ?? "")))
    return false;
  if (name === "match") return matchesWords(pattern);
  return (
    name === "split" &&
    (ts.isStringLiteralLike(pattern)
      ? outsideText.separators.includes(pattern.text)
      : ts.isRegularExpressionLiteral(pattern) && /\\[sWbn]|\[\^|[ &]/.test(pattern.text))
  );
}

/** The pairs of a query string, or the matches of words. */
function givesTuples(node: ts.Expression): boolean {
  const { name, args: [pattern] = [] } = methodCall(node) ?? {};
  return (
    isAlways(typeOf(node), "URLSearchParams") ||
    (name === "matchAll" && !!pattern && matchesWords(resolveValue(pattern)))
  );
}

const matchesWords = (pattern: ts.Node): boolean =>
  ts.isRegularExpressionLiteral(pattern) && /(?:\\[wS]|a-z|\\p\{L).*[+*].*\/\w*g\w*$/.test(pattern.text);

function originsOf(node: ts.Expression, depth: number, seen: Set<ts.Node | AliasSet>): Origin[] {
  const from = (...values: (ts.Expression | undefined)[]): Origin[] => values.map((value) => [value, depth]);
  const binding = bindingOf(node);
  if (binding) return variableOrigins(binding, depth);
  if (ts.isConditionalExpression(node)) return from(node.whenTrue, node.whenFalse);
  if (isBinary(node, "||", "??")) return from(node.left, node.right);
  if (ts.isAwaitExpression(node)) return from(node.expression);
  if (ts.isElementAccessExpression(node)) return [[node.expression, depth + 1]];
  if (ts.isArrayLiteralExpression(node))
    return from(...node.elements.filter(ts.isSpreadElement).map(({ expression }) => expression));
  if (!ts.isCallExpression(node)) return [];
  const call = methodCall(node);
  const [first] = node.arguments;
  if (outsideText.keepArgument.includes(dottedName(node.expression) ?? "")) return from(first);
  if (call && outsideText.keepReceiver.includes(call.name)) return from(call.receiver);
  // A field of a line is as free as the line.
  if (call?.name === "split") return [[call.receiver, depth - 1]];
  if (call?.name === "shift" || call?.name === "pop") return [[call.receiver, depth + 1]];
  const mapper = first && /^(?:map|flatMap)$/.test(call?.name ?? "") ? plainFunction(first) : undefined;
  if (mapper) return returnedValues(mapper).map((value) => [value, call?.name === "map" ? depth - 1 : depth]);
  const declared = functionsOfType(typeOf(node.expression));
  // In a bundle, thousands of callees share one set.
  const aliases = aliasesOf(node.expression);
  const stored: ts.Node[] = seen.has(aliases) ? [] : aliases.sources;
  seen.add(aliases);
  return [...declared, ...stored.filter(isFunction)].flatMap(returnedValues).map((value) => [value, depth]);
}

function variableOrigins(binding: Binding, depth: number): Origin[] {
  const assigned = writesTo(binding).map(({ value }): Origin => [value, depth]);
  let { declaration } = binding;
  for (; ts.isBindingElement(declaration) && ts.isArrayBindingPattern(declaration.parent); depth++)
    declaration = declaration.parent.parent;
  if (ts.isVariableDeclaration(declaration)) {
    const loop = declaration.parent.parent;
    return [
      ...assigned,
      ts.isForOfStatement(loop) ? [loop.expression, depth + 1] : [declaration.initializer, depth],
    ];
  }
  if (!ts.isParameter(declaration) || !isFunction(declaration.parent)) return assigned;
  const position = parametersOf(declaration.parent).indexOf(declaration);
  const loop = callbackLoopCalling(declaration.parent);
  if (loop && isAlways(typeOf(loop.collection), "URLSearchParams")) return [[loop.collection, 2]];
  if (loop)
    return position === (loop.method.startsWith("reduce") || loop.via === "jquery" ? 1 : 0)
      ? [[loop.collection, depth + 1]]
      : [];
  return [
    ...assigned,
    ...callersOf(declaration.parent).calls.map((call): Origin => [call.arguments[position], depth]),
  ];
}
