//   tags.filter((tag, i) => tags.indexOf(tag) === i)   →   Array.from(new Set(tags))
import { ts } from "ts-morph";
import { isPure } from "../../analysis/calls/effects.js";
import { isDense } from "../../analysis/collections/contents.js";
import { comparisonIn } from "../../analysis/collections/entries.js";
import { hasFewIterations } from "../../analysis/collections/long-loops.js";
import { type Lookup, lookupIn } from "../../analysis/collections/mutations.js";
import { isWalked, type Walk, walksAround } from "../../analysis/collections/walks.js";
import { callsNamed } from "../../analysis/project/file-index.js";
import { isEquality, operatorOf } from "../../analysis/project/operators.js";
import { isAsync, returnedValues } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { excerpt, propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { contains, statementsOf } from "../../analysis/project/tree.js";
import { copyOf } from "../../analysis/values/copies.js";
import { arrays } from "../../models/lists/arrays.js";
import { hasComments } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { arrowParameter } from "../../rewrite/habits.js";
import { ifLines, layoutAt, render, replace } from "../../rewrite/layout.js";
import { capitalize, freshName, plural, scopeBeside } from "../../rewrite/names.js";
import type { Finding, Fix } from "../rule.js";
import { canUseSets, keyTypeText, kindOf, mayBeNaN, NAN } from "./collections.js";
import { anchorFor, declaredAbove } from "./site.js";

export function uniqueFilters(file: ts.SourceFile): Finding[] {
  return arrays.search
    .flatMap((name) => callsNamed(file, name))
    .flatMap((call) => {
      const test = wrapped(call).parent;
      const lookup = isEquality(test) ? lookupIn(call) : undefined;
      if (!lookup || !isEquality(test)) return [];
      const index = bindingOf(test.left) ?? bindingOf(test.right);
      const walk =
        index &&
        walksAround(call).find(
          (one) =>
            one.index === index &&
            [lookup.collection, copyOf(lookup.collection)?.source].some(
              (list) => list && isWalked(list, one),
            ),
        );
      if (!walk || hasFewIterations(walk.node)) return [];
      const message = `${excerpt(call)} searches ${excerpt(walk.collection)} for each of its own elements, which takes quadratic time`;
      const whyNoFix =
        "This is more than a plain `filter` that keeps the first of each. Keep the keys seen so far in a `Set`.";
      return {
        level: "slow",
        node: call,
        context: test,
        message,
        remedy: (isWalked(lookup.collection, walk) && keepFirstFix(walk, test, lookup)) || { whyNoFix },
      };
    });
}

function keepFirstFix(walk: Walk, test: ts.BinaryExpression, { method, sought }: Lookup): Fix | undefined {
  const { node, routine, collection, callbackLoop } = walk;
  const element = bindingOf(walk.element);
  if (callbackLoop?.method !== "filter" || callbackLoop.via !== "method" || !routine || !element)
    return undefined;
  const [result] = returnedValues(routine);
  const isAll =
    !!result && unwrap(result) === test && (!ts.isBlock(walk.body) || statementsOf(walk.body).length === 1);
  if (
    !isAll ||
    !operatorOf(test).startsWith("=") ||
    isAsync(routine) ||
    (routine.type && ts.isTypePredicateNode(routine.type)) ||
    !canUseSets(node)
  )
    return undefined;
  const comparison = method === "findIndex" ? comparisonIn(unwrap(sought)) : undefined;
  const key = comparison?.search.isPlain ? comparison.key : method === "indexOf" ? sought : undefined;
  const field = comparison?.search.field;
  const read = key && field ? propertyRead(unwrap(key)) : undefined;
  if (!key || read?.name !== field || bindingOf(read?.object ?? key) !== element) return undefined;
  const search = wrapped(sought).parent as ts.CallExpression;
  if (search.arguments.length > 1 || callbackLoop.call.arguments.length > 1) return undefined;
  if (ts.isOptionalChain(node) || hasComments(node, [collection]) || !isPure(key)) return undefined;
  const edits = field
    ? filterBySet(walk, element.name, key, field)
    : [replace(node, `Array.from(new Set(${collection.getText()}))`)];
  const whyUnsafe = doubtAbout(walk, key);
  return edits && { safety: whyUnsafe ? "unsafe" : "safe", whyUnsafe, form: "index", edits };
}

function doubtAbout({ node, routine, collection }: Walk, key: ts.Expression): string | undefined {
  if (routine && !contains(node, routine)) return "The function that was the test may be left unused.";
  if (mayBeNaN(key) !== "no") return NAN;
  return kindOf(collection) === "array" && isDense(collection)
    ? undefined
    : "This may not be a plain array without holes.";
}

function filterBySet(
  { node, routine }: Walk,
  element: string,
  key: ts.Expression,
  field: string,
): Edit[] | undefined {
  const anchor = anchorFor(node);
  if (!anchor || !routine || !contains(node, routine)) return undefined;
  const scope = ts.isArrowFunction(anchor) ? anchor : scopeBeside(anchor);
  const seen = freshName([`seen${capitalize(plural(field.replace(/^[#_]+/, "")) ?? "")}`, "seenKeys"], scope);
  const [layout, { semi }, type] = [layoutAt(routine), layoutAt(anchor), keyTypeText([key])];
  const annotation = routine.parameters[0]?.type;
  const body = [
    ...ifLines(`${seen}.has(${key.getText()})`, [`return false${semi}`], routine, 1),
    `${seen}.add(${key.getText()})${semi}`,
    `return true${semi}`,
  ];
  const head = annotation ? `(${element}: ${annotation.getText()})` : arrowParameter(element, node);
  const declaration = `const ${seen} = new Set${type ? `<${type}>` : ""}()${semi}`;
  return declaredAbove(
    anchor,
    [declaration],
    [replace(routine, render([`${head} => {`, body, "}"], layout))],
  );
}
