// What the code in sight shows of an array's elements: whether it has holes or twins, and whether it stays short.
import { ts } from "ts-morph";
import { isTypeScript } from "../project/codebase.js";
import { memo } from "../project/memo.js";
import { isBinary, isUpdate, writerOf } from "../project/operators.js";
import { enclosingRoutine, isRepeater } from "../project/routines.js";
import { bindingOf, isGlobal, resolveValue } from "../project/scope.js";
import { entryIn, methodCall, numberIn, unwrap, wrapped } from "../project/syntax.js";
import { ancestors } from "../project/tree.js";
import { aliasesOf, type AliasSet } from "../values/aliases.js";
import { copyOf } from "../values/copies.js";
import { isNewArray } from "../values/escape.js";
import { isFreshObject } from "../values/falsiness.js";
import { isPlaceholder } from "../values/places.js";
import { literalType } from "../values/types/annotations.js";
import { elementType } from "../values/types/builtins.js";
import { typeOf } from "../values/types/infer.js";
import { alternatives, isAlways, isNullish } from "../values/types/type.js";
import { lengthIn } from "./counters.js";
import { accessOf } from "./entries.js";
import { lookupIn, type Mutation, mutationOf } from "./mutations.js";
import { checkBefore, isIn } from "./presence.js";
import { type Walk, walksAround, walksOf } from "./walks.js";

/** The `xs[k]` that are assigned to or deleted. */
const storedSlots = (array: ts.Expression): ts.ElementAccessExpression[] => slotsStoredIn(aliasesOf(array));

const slotsStoredIn = memo(({ mentions }: AliasSet) =>
  mentions.flatMap((mention) => entryIn(mention) ?? []).filter(writerOf),
);

/** The calls that put elements in. */
export const insertionsInto = (array: ts.Expression): readonly Mutation[] =>
  insertionsAmong(aliasesOf(array));

const insertionsAmong = memo(({ mentions }: AliasSet) =>
  mentions.flatMap((mention) => {
    const mutation = mutationOf(wrapped(mention).parent.parent);
    return mutation?.collection === wrapped(mention) && mutation.inserts !== 0 ? [mutation] : [];
  }),
);

export const insertedBy = ({ node, method }: Mutation): readonly ts.Expression[] =>
  methodCall(node)?.args.slice(method === "splice" ? 2 : 0) ?? [];

/** `xs[id] = x`, `delete xs[i]`, `new Array(n)` or `[1, , 2]`. */
export function showsHoles(array: ts.Expression): boolean {
  const leavesGap = (slot: ts.ElementAccessExpression): boolean => {
    const key = unwrap(slot.argumentExpression);
    const isNextOrOld =
      isUpdate(key) ||
      !!lookupIn(key) ||
      !!lengthIn(key, key) ||
      walksAround(slot).some(({ index }) => index && index === bindingOf(key));
    return ts.isDeleteExpression(writerOf(slot) ?? slot) || !isNextOrOld;
  };
  const isSparse = (source: ts.Expression): boolean =>
    ts.isArrayLiteralExpression(source)
      ? source.elements.some(ts.isOmittedExpression)
      : ts.isCallOrNewExpression(source) &&
        isGlobal(source.expression, "Array") &&
        source.arguments?.length === 1;
  const source = copyOf(array)?.source;
  return [array, ...(source ? [source] : [])].some(
    (one) => storedSlots(one).some(leavesGap) || aliasesOf(one).sources.some(isSparse),
  );
}

/** Its making, or a declared type without `undefined`, shows an array, and nothing shows a hole. */
export function isDense(array: ts.Expression, seen = new Set<unknown>()): boolean {
  const aliases = aliasesOf(array);
  if (seen.has(aliases)) return true;
  seen.add(aliases);
  const type = typeOf(array);
  const isDeclared =
    isTypeScript(array) && isAlways(type, "Array") && !alternatives(elementType(type)).some(isNullish);
  const isMadeDense = (source: ts.Expression): boolean => {
    const call = methodCall(source);
    return call && /^(?:slice|concat|map|sort|reverse)$/.test(call.name)
      ? isDense(call.receiver, seen)
      : isNewArray(source);
  };
  return (isDeclared || (!aliases.isForeign && aliases.sources.every(isMadeDense))) && !showsHoles(array);
}

export const replacesElements = (array: ts.Expression): boolean =>
  storedSlots(array).length > 0 || insertionsInto(array).some(({ removes }) => removes !== 0);

/** Whether the array starts empty, is filled in this file, and each insertion passes a test. */
function isFilledOnly(array: ts.Expression, test: (insertion: Mutation) => boolean): boolean {
  const { sources } = aliasesOf(array);
  const insertions = insertionsInto(array);
  const addsNothing = (source: ts.Expression): boolean =>
    isPlaceholder(source) || aliasesOf(copyOf(source)?.source ?? source) === aliasesOf(array);
  return (
    sources.length > 0 &&
    sources.every(addsNothing) &&
    insertions.length > 0 &&
    insertions.every(test) &&
    storedSlots(array).length === 0
  );
}

/** `if (!xs.includes(x)) xs.push(x)`; with a `field`, the same by that property. */
function isGuardedPush({ node }: Mutation, field = ""): boolean {
  const insert = accessOf(node);
  const check = insert && checkBefore(insert);
  if (!check || !isIn(check.miss, node) || ![undefined, field].includes(check.lookup.search?.field))
    return false;
  const isWeakened = isBinary(unwrap(check.condition), check.isHit ? "&&" : "||");
  return (
    !isWeakened && (check.lookup.search?.field ?? "") === field && check.lookup.search?.isPlain !== false
  );
}

/** Whether no two elements are the same, or with a `field`, agree in it. */
export function hasNoTwins(array: ts.Expression, field = ""): boolean {
  const isMadeForIt = (value: ts.Expression): boolean => {
    const made = resolveValue(value);
    const repeater = (node: ts.Node): ts.Node | undefined => ts.findAncestor(node.parent, isRepeater);
    return !field && isFreshObject(made) && repeater(made) === repeater(value);
  };
  return isFilledOnly(
    array,
    (insertion) => isGuardedPush(insertion, field) || insertedBy(insertion).every(isMadeForIt),
  );
}

/** Up to this many elements, a search or a shift costs less than any way around it. */
export const FEW = 8;

/** A tuple, the head of a list, or a few values written out. A literal of constants stands for a table of any size. */
export function isEvidentlyShort(array: ts.Expression): boolean {
  const isShort = (source: ts.Expression): boolean => {
    if (ts.isArrayLiteralExpression(source)) {
      const { elements } = source;
      const isValue = (element: ts.Expression): boolean => !literalType(element) && !isFreshObject(element);
      return elements.length <= FEW && !elements.some(ts.isSpreadElement) && elements.some(isValue);
    }
    const call = methodCall(source);
    const [first, second] = (call?.args ?? []).map(numberIn);
    if (call?.name === "slice")
      return second === undefined ? !!first && first < 0 && -first <= FEW : second >= 0 && second <= FEW;
    return call?.name === "split" && second !== undefined && second <= FEW;
  };
  const { isForeign, sources } = aliasesOf(array);
  const type = (bindingOf(array)?.declaration as ts.VariableDeclaration | undefined)?.type;
  if (type && ts.isTupleTypeNode(type)) return !type.elements.some(ts.isRestTypeNode);
  const isRepeated = ({ node, inserts }: Mutation): boolean =>
    Number.isNaN(inserts) ||
    ancestors(node, enclosingRoutine(sources[0] ?? node)).some(
      (outer) => isRepeater(outer) || ts.isSourceFile(outer),
    );
  return !isForeign && sources.every(isShort) && !insertionsInto(array).some(isRepeated);
}

/** The loops and callbacks that go through it. */
export const walksOver = (array: ts.Expression): Walk[] =>
  aliasesOf(array).mentions.flatMap((mention) =>
    ancestors(mention, enclosingRoutine(mention))
      .flatMap(walksOf)
      .filter(({ collection }) => collection === wrapped(mention)),
  );

/** `NaN` is unequal to itself, and `indexOf` does not find it. */
export const mayHoldNaN = (array: ts.Expression): boolean =>
  alternatives(elementType(typeOf(array))).some(
    (type) => type.kind === "unknown" || isAlways(type, "number"),
  );
