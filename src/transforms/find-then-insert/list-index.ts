//   const unique = [];                          const unique = [];
//   for (const tag of tags) {                   const seen = new Set();
//     if (!unique.includes(tag)) {         →    for (const tag of tags) {
//       unique.push(tag);                         if (!seen.has(tag)) {
//     }                                             unique.push(tag);
//   }                                               seen.add(tag);
import { ts } from "ts-morph";
import { runBefore } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { allowsSyntaxOf, hasCollections } from "../../analysis/project/language.js";
import { lookUp, resolveValue } from "../../analysis/project/scope.js";
import { excerpt, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains, isLoop } from "../../analysis/project/tree.js";
import { isSpelledOut } from "../../analysis/values/falsiness.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { literalType } from "../../analysis/values/types/annotations.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isAlways } from "../../analysis/values/types/type.js";
import type { Finding } from "../rule.js";
import { type Holds, indexEdits } from "./index-form.js";
import { type Growth, growthOf } from "./list-growth.js";
import { isWhole, safeFinding, type Site } from "./site.js";
import { isRepeatable, mayChange } from "./stability.js";

export function listIndex(site: Site): Finding | undefined {
  const { change, check } = site;
  const { lookup } = check;
  const push = asStatement(change.node);
  const { value } = change;
  if (!push || !value || lookup.search?.isPlain === false) return undefined;
  if (!hasCollections(push) || lookUp("Set", push) || lookUp("Map", push)) return undefined;
  const holds: Holds =
    lookup.op === "get" ? "element" : lookup.op === "position" && check.variable ? "position" : "key";
  if (!answersAlike(site, holds, value)) return undefined;
  const growth = growthOf(site, holds !== "key" || !!lookup.search?.field);
  if (!growth) return undefined;
  const elementType = isTypeScript(push) ? elementTypeText(growth) : undefined;
  // An element that is made apart from `push` needs its type written out.
  if (holds === "element" && isTypeScript(push) && !elementType) return undefined;
  const keys = lookup.via === "includes" ? "other" : kindOfKey(lookup.key);
  // A test for NaN on what is most likely a name or an object would only puzzle the reader.
  if (keys === "unknown") return undefined;
  const skipsNaN = keys === "number";
  // `indexOf` finds no NaN among the elements that are there at the start either.
  if (skipsNaN && !growth.startsEmpty) return undefined;

  return safeFinding(site, {
    level: "slow",
    form: "index",
    message: `${excerpt(lookup.node)} searches ${excerpt(change.holder)} on every iteration while the loop makes it longer, which takes quadratic time`,
    edits: indexEdits({ ...site, ...growth, holds, push, value, elementType, skipsNaN }),
    code: [lookup.node, check.test, push],
  });
}

/** Whether an index of what is pushed gives the answers that the search gave. */
function answersAlike({ change, check }: Site, holds: Holds, value: ts.Expression): boolean {
  const { lookup } = check;
  const field = lookup.search?.field;
  // A constant is pushed once at most, and an index would buy nothing.
  if (literalType(unwrap(lookup.key))) return false;
  // `find` gives a falsy element for a miss too.
  if (holds === "element" && !field) return false;
  // `unshift` moves every position, and `?? -1` may be newer than the project allows.
  if (holds === "position" && (change.via !== "push" || !allowsSyntaxOf(2020, value))) return false;
  const around = ancestors(change.node);
  const common = around.find((node) => contains(node, lookup.node)) ?? change.node;
  const isRepeated = around.some((node) => isLoop(node) && !contains(node, lookup.node));
  // `!found || stale`, or an inner loop, pushes a second element of one key, and `find` goes on giving the first.
  if (holds !== "key" && (!isWhole(check) || isRepeated)) return false;
  // The callback works the key out once for each element, and the index only once.
  if (!isRepeatable(lookup.key, lookup)) return false;
  // totals.push({ sku: other })
  if (field && !hasKey(value, field, lookup.key)) return false;
  const between = runBefore(change.node, common).filter(
    (part) => part.pos >= lookup.node.end && part !== check.branching && !contains(check.test, part),
  );
  // key = next(); totals.push({ sku: key });
  if ([...between, value].some((part) => mayChange(part, lookup.key, lookup))) return false;
  return true;
}

/** Whether the pushed element's field is the key that was searched for. */
function hasKey(element: ts.Expression, field: string, key: ts.Expression): boolean {
  const node = unwrap(element);
  const isFieldOf = (object: ts.Expression): boolean => {
    const read = propertyRead(resolveValue(key));
    return read?.name === field && sameExpression(read.object, object);
  };
  if (isFieldOf(node)) return true;
  const made = ts.isIdentifier(node) ? latestValue(node) : node;
  const literal = made && unwrap(made);
  if (!literal || !ts.isObjectLiteralExpression(literal)) return false;
  const last = literal.properties.findLast(
    ({ name }) => !name || !ts.isIdentifier(name) || name.text === field,
  );
  if (!last) return false;
  if (ts.isSpreadAssignment(last)) return isFieldOf(last.expression);
  const given = ts.isShorthandPropertyAssignment(last)
    ? last.name
    : ts.isPropertyAssignment(last)
      ? last.initializer
      : undefined;
  return !!given && last.name.getText() === field && sameExpression(given, key);
}

/** Whether the key may be a number, and so NaN, which `===` never finds. */
function kindOfKey(key: ts.Expression): "number" | "other" | "unknown" {
  const types = alternatives(typeOf(key));
  if (!types.every(isSpelledOut)) return "unknown";
  return types.some((type) => isAlways(type, "number")) ? "number" : "other";
}

function elementTypeText({ declaration }: Growth): string | undefined {
  if (!declaration) return undefined;
  const { type, initializer, name } = declaration;
  const written =
    type ?? (initializer && ts.isAssertionExpression(initializer) ? initializer.type : undefined);
  if (!written) return undefined;
  const element = ts.isArrayTypeNode(written)
    ? written.elementType
    : written.getText().startsWith("Array<")
      ? (written as ts.TypeReferenceNode).typeArguments?.[0]
      : undefined;
  return element && ts.isTypeReferenceNode(element)
    ? element.getText()
    : `(typeof ${name.getText()})[number]`;
}
