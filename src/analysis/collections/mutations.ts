// One description for every call that changes an array's length.
import { ts } from "ts-morph";
import { arrays, foreignHelpers, lodash } from "../../models/lists/arrays.js";
import { lineageOf } from "../calls/resolve.js";
import { lodashFunction } from "../flow/callback-loops.js";
import { callsNamed, callsWithin, fileIndex } from "../project/file-index.js";
import { memo } from "../project/memo.js";
import { isBinary } from "../project/operators.js";
import { bindingOf } from "../project/scope.js";
import { methodCall, numberIn, unwrap } from "../project/syntax.js";
import { sameCollection } from "../values/paths.js";
import { reachingValue } from "../values/reaching.js";
import { baseTypes, findMembers, typeOf } from "../values/types/infer.js";
import { instanceOf, isAlways, presentAlternatives, type Type } from "../values/types/type.js";

/** A search that gives an index, or -1. */
export interface Lookup {
  call: ts.CallExpression;
  method: "indexOf" | "lastIndexOf" | "findIndex" | "findLastIndex";
  collection: ts.Expression;
  /** The value, or the predicate. */
  sought: ts.Expression;
}

export interface Mutation {
  node: ts.CallExpression;
  collection: ts.Expression;
  method: string;
  /** `value`: wherever a search of the same array finds it. */
  at: "index" | "start" | "end" | "value";
  /** The first argument of a `splice`. */
  position?: ts.Expression;
  lookup?: Lookup;
  /** The element that is removed by value, where one expression names it. */
  value?: ts.Expression;
  /** NaN where the number is not in sight; Infinity for "all the rest". */
  removes: number;
  inserts: number;
}

/** The search behind an expression: written there, assigned there, or held by a variable. */
export function lookupIn(expression: ts.Expression): Lookup | undefined {
  const node = unwrap(expression);
  if (isBinary(node, "=")) return lookupIn(node.right);
  if (ts.isIdentifier(node)) {
    let lookup: Lookup | undefined;
    const isSearch = (value: ts.Expression): boolean => value.end <= node.pos && !!(lookup = lookupIn(value));
    return reachingValue(bindingOf(node), node, isSearch) && lookup;
  }
  const call = methodCall(node);
  const [first, second] = call?.args ?? [];
  if (!call || !first) return undefined;
  if (foreignHelpers.search.includes(call.name) && second)
    return { call: call.node, method: "indexOf", collection: second, sought: first };
  if (!arrays.search.includes(call.name)) return undefined;
  const method = call.name as Lookup["method"];
  // `Util.indexOf(xs, x)`; the second argument of the array's own method is a number.
  const isHelper =
    !!second &&
    !isAlways(typeOf(second), "number") &&
    bindingOf(call.receiver)?.kind !== "parameter" &&
    !isAlways(typeOf(call.receiver), "Array", "string") &&
    ts.isIdentifier(call.receiver);
  return second && (isHelper || lodashFunction(call.node))
    ? { call: call.node, method, collection: first, sought: second }
    : { call: call.node, method, collection: call.receiver, sought: first };
}

const countOf = (args: readonly ts.Expression[]): number =>
  args.some(ts.isSpreadElement) ? NaN : args.length;

function describe(node: ts.CallExpression): Mutation | undefined {
  const call = methodCall(node);
  const [first, second] = node.arguments;
  const mayBeLodash = first && second && (!call || lodash.remove.includes(call.name));
  const helper = mayBeLodash ? lodashFunction(node) : undefined;
  if (first && helper && lodash.remove.includes(helper)) {
    const value = helper === "pull" && node.arguments.length === 2 ? second : undefined;
    return { node, collection: first, method: helper, at: "value", value, removes: NaN, inserts: 0 };
  }
  if (!call) return undefined;
  const { receiver: collection, name: method, args } = call;
  const shared = { node, collection, method };
  if (arrays.removeFirst.includes(method)) return { ...shared, at: "start", removes: 1, inserts: 0 };
  if (arrays.removeLast.includes(method)) return { ...shared, at: "end", removes: 1, inserts: 0 };
  if (arrays.prepend.includes(method)) return { ...shared, at: "start", removes: 0, inserts: countOf(args) };
  if (arrays.append.includes(method)) return { ...shared, at: "end", removes: 0, inserts: countOf(args) };
  if (!arrays.removeAt.includes(method)) return undefined;
  const [position, count, ...items] = args;
  if (!position || ts.isSpreadElement(position)) return undefined;
  const amounts = { removes: count ? (numberIn(count) ?? NaN) : Infinity, inserts: countOf(items) };
  const sought = unwrap(position);
  // `>>> 0` turns -1 into an index beyond the end.
  const isUnsigned = isBinary(sought, ">>>");
  const lookup = lookupIn(isUnsigned ? sought.left : sought);
  if (lookup && sameCollection(lookup.collection, collection)) {
    const value = lookup.method.startsWith("find") ? undefined : lookup.sought;
    return { ...shared, ...amounts, position, at: "value", lookup, value };
  }
  const fixed = numberIn(position);
  return { ...shared, ...amounts, position, at: fixed === 0 ? "start" : fixed === -1 ? "end" : "index" };
}

/** What a call does to an array, going by its name; `mayBeArray` says whether the receiver can be one. */
export const mutationOf = memo((node: ts.Node): Mutation | undefined =>
  ts.isCallExpression(node) ? describe(node) : undefined,
);

export const mutationsIn = (node: ts.Node, range: ts.TextRange = node): Mutation[] =>
  callsWithin(node.getSourceFile(), range).flatMap((call) => mutationOf(call) ?? []);

export const splicesIn = memo((file: ts.SourceFile): Mutation[] =>
  callsNamed(file, "splice").flatMap((call) => mutationOf(call) ?? []),
);

/** The calls of a file that may leave an array shorter. */
export function removalsIn(file: ts.SourceFile): Mutation[] {
  return fileIndex(file)
    .calls.flatMap((call) => mutationOf(call) ?? [])
    .filter(shrinks);
}

/** Whether the call may leave the array shorter. */
export const shrinks = ({ removes, inserts }: Mutation): boolean =>
  Number.isNaN(removes) ? inserts === 0 : removes > inserts;

const extendsArray = (type: Type): boolean =>
  type.kind === "object" &&
  [...lineageOf(type.declaration)].some((own) =>
    baseTypes(instanceOf(own)).some((base) => isAlways(base, "Array")),
  );

/** False where a declaration shows that the receiver's method is not the array's. */
export function mayBeArray({ collection, method }: Mutation): boolean {
  if (lodash.remove.includes(method)) return true;
  const types = presentAlternatives(typeOf(collection));
  return (
    types.length === 0 ||
    types.some((type) => {
      if (type.kind === "primitive") return false;
      if (type.kind !== "object") return true;
      return !findMembers(type, method)?.members.length && (extendsArray(type) || baseTypes(type).length > 0);
    })
  );
}
