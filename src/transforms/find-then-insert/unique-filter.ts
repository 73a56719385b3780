//   tags.filter((tag, i) => tags.indexOf(tag) === i)   →   Array.from(new Set(tags))
import { ts } from "ts-morph";
import { isPure } from "../../analysis/calls/effects.js";
import { isDense } from "../../analysis/collections/contents.js";
import { comparisonIn } from "../../analysis/collections/entries.js";
import { hasFewIterations } from "../../analysis/collections/long-loops.js";
import { type Lookup, lookupIn } from "../../analysis/collections/mutations.js";
import { isWalked, type Walk, walksAround } from "../../analysis/collections/walks.js";
import { callsNamed } from "../../analysis/project/file-index.js";
import { isBinary, isEquality } from "../../analysis/project/operators.js";
import { isAsync, returnedValues } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { excerpt, propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { contains } from "../../analysis/project/tree.js";
import { copyOf } from "../../analysis/values/copies.js";
import { arrays } from "../../models/lists/arrays.js";
import { anchorFor, declaredAbove } from "../../rewrite/anchors.js";
import { hasComments } from "../../rewrite/comments.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { arrowParameter } from "../../rewrite/habits.js";
import { ifLines, layoutAt, render, semicolonAt } from "../../rewrite/layout.js";
import { isPlainCall } from "../../rewrite/loop-head.js";
import { capitalize, freshName, plural, scopeBeside } from "../../rewrite/names.js";
import { type Finding, type Fix, fixWith } from "../rule.js";
import { canUseSets, keyTypeText, kindOf, mayBeNaN, NAN } from "./collections.js";
import { declareSet } from "./index-form.js";

export const uniqueFilters = (file: ts.SourceFile): Finding[] =>
  arrays.search.flatMap((name) => callsNamed(file, name)).flatMap((call) => searchOfItself(call) ?? []);

function searchOfItself(call: ts.CallExpression): Finding | undefined {
  const test = wrapped(call).parent;
  if (!isEquality(test)) return undefined;
  const lookup = lookupIn(call);
  const index = lookup && (bindingOf(test.left) ?? bindingOf(test.right));
  if (!index) return undefined;
  const lists = [lookup.collection, copyOf(lookup.collection)?.source ?? []].flat();
  const walk = walksAround(call).find(
    (one) => one.index === index && lists.some((list) => isWalked(list, one)),
  );
  if (!walk || hasFewIterations(walk.node)) return undefined;

  const message = `${excerpt(call)} searches ${excerpt(walk.collection)} for each of its own elements, which takes quadratic time`;
  const whyNoFix =
    "This is more than a plain `filter` that keeps the first of each. Keep the keys seen so far in a `Set`.";
  const fix = isWalked(lookup.collection, walk) ? keepFirstFix(walk, test, lookup) : undefined;
  return { level: "slow", node: call, context: test, message, remedy: fix ?? { whyNoFix } };
}

function keepFirstFix(walk: Walk, test: ts.BinaryExpression, { method, sought }: Lookup): Fix | undefined {
  const { node, routine, collection, callbackLoop } = walk;
  const element = bindingOf(walk.element);
  if (!callbackLoop || !isPlainCall(walk, "filter") || !routine || !element) return undefined;
  const [result] = returnedValues(routine);
  if (!result || unwrap(result) !== test || !isBinary(test, "===", "==")) return undefined;
  if (ts.isBlock(walk.body) && walk.body.statements.length > 1) return undefined;
  if (isAsync(routine) || (routine.type && ts.isTypePredicateNode(routine.type))) return undefined;
  if (!canUseSets(node)) return undefined;
  const comparison = method === "findIndex" ? comparisonIn(unwrap(sought)) : undefined;
  const key = comparison?.search.isPlain ? comparison.key : method === "indexOf" ? sought : undefined;
  const field = comparison?.search.field;
  const read = key && field ? propertyRead(unwrap(key)) : undefined;
  if (!key || read?.name !== field || bindingOf(read?.object ?? key) !== element) return undefined;
  const search = wrapped(sought).parent as ts.CallExpression;
  if (search.arguments.length > 1 || callbackLoop.call.arguments.length > 1) return undefined;
  if (hasComments(node, [collection]) || !isPure(key)) return undefined;
  const edits = field
    ? filterBySet(walk, element.name, key, field)
    : [replace(node, `Array.from(new Set(${collection.getText()}))`)];
  return edits && fixWith("index", edits, "safe", doubtAbout(walk, key));
}

function doubtAbout({ node, routine, collection }: Walk, key: ts.Expression): string | undefined {
  if (routine && !contains(node, routine)) return "The function that was the test may be left unused.";
  if (mayBeNaN(key) !== "no") return NAN;
  const isPlain = kindOf(collection) === "array" && isDense(collection);
  return isPlain ? undefined : "This may not be a plain array without holes.";
}

function filterBySet(walk: Walk, element: string, key: ts.Expression, field: string): Edit[] | undefined {
  const { node, routine } = walk;
  const anchor = anchorFor(node);
  if (!anchor || !routine || !contains(node, routine)) return undefined;
  const scope = ts.isArrowFunction(anchor) ? anchor : scopeBeside(anchor);
  const seen = freshName([`seen${capitalize(plural(field.replace(/^[#_]+/, "")) ?? "")}`, "seenKeys"], scope);
  const semi = semicolonAt(anchor);
  const annotation = routine.parameters[0]?.type;
  const body = [
    ...ifLines(`${seen}.has(${key.getText()})`, [`return false${semi}`], routine, 1),
    `${seen}.add(${key.getText()})${semi}`,
    `return true${semi}`,
  ];
  const head = annotation ? `(${element}: ${annotation.getText()})` : arrowParameter(element, node);
  const callback = replace(routine, render([`${head} => {`, body, "}"], layoutAt(routine)));
  return declaredAbove(anchor, [declareSet(seen, keyTypeText([key]), "", anchor)], [callback]);
}
