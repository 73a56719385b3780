//   const unique = [];                          const unique = [];
//   for (const tag of tags) {                   const seen = new Set();
//     if (!unique.includes(tag)) {         →    for (const tag of tags) {
//       unique.push(tag);                         if (!seen.has(tag)) {
//     }                                             unique.push(tag);
//   }                                               seen.add(tag);
import { ts } from "ts-morph";
import { isDense } from "../../analysis/collections/contents.js";
import { accessOf } from "../../analysis/collections/entries.js";
import { guardOf } from "../../analysis/collections/presence.js";
import { runBefore } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { memo } from "../../analysis/project/memo.js";
import { bindingOf, referencesTo } from "../../analysis/project/scope.js";
import { numberIn, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains, isLoop } from "../../analysis/project/tree.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { hasComments } from "../../rewrite/comments.js";
import { type Fix, fixWith } from "../rule.js";
import { canUseSets, mayBeNaN, NAN } from "./collections.js";
import { elementTypeText, holdsOf, indexEdits } from "./index-form.js";
import { type Growth, hasKey, ownGrowth, sharedGrowth, type Upserts } from "./list-growth.js";
import { isWhole, type Upsert } from "./site.js";
import { isRepeatable, mayChange } from "./stability.js";

const HOLES = "The index reads every element at the start, and some may be missing.";

/** The fix, or a sentence on what stands in its way. */
export function indexFix(upsert: Upsert): Fix | string {
  const { node } = upsert.change;
  if (!canUseSets(node)) return "`Set` and `Map` may not be available here.";
  if (!answersAlike(upsert)) return "An index may not answer as this search does.";
  const [first] = upsertsLike(upsert);
  const fix = (first && jointFix(first.change.node)) ?? soleFix(upsert);
  if (fix) return fix;
  return isTally(upsert.change.key)
    ? "The list only counts."
    : "An index could get out of step with this array.";
}

/** The searches of one local array that can share an index, in source order. */
function upsertsLike({ change, check }: Upsert): Upsert[] {
  const binding = bindingOf(change.holder);
  return (binding ? referencesTo(binding) : []).flatMap((name) => {
    const upsert = upsertAt(wrapped(name).parent.parent);
    const isAlike =
      upsert?.change.holder === wrapped(name) &&
      upsert.check.lookup.search?.field === check.lookup.search?.field;
    return isAlike && holdsOf(upsert.check) === holdsOf(check) && answersAlike(upsert) ? upsert : [];
  });
}

function upsertAt(node: ts.Node): Upsert | undefined {
  const change = accessOf(node);
  const check = change?.family === "list" && change.op === "insert" ? guardOf(change) : undefined;
  return change && check && { change, check };
}

/** One fix for all of them, which each of their findings carries. */
const jointFix = memo((firstPush: ts.Node): Fix | undefined => {
  const upsert = upsertAt(firstPush);
  const [first, ...rest] = upsert ? upsertsLike(upsert) : [];
  return first && rest.length > 0 ? fixOf([first, ...rest], ownGrowth([first, ...rest])) : undefined;
});

const soleFix = (upsert: Upsert): Fix | undefined =>
  fixOf([upsert], ownGrowth([upsert]) ?? sharedGrowth(upsert));

function fixOf(upserts: Upserts, growth: Growth | undefined): Fix | undefined {
  const [{ change, check }] = upserts;
  const { holder } = change;
  // An element that is made apart from `push` needs its type written out.
  if (!growth || (holdsOf(check) === "element" && isTypeScript(holder) && !elementTypeText(holder)))
    return undefined;
  const nan = upserts.map(({ check: { lookup } }) =>
    lookup.via === "includes" ? "no" : mayBeNaN(lookup.key),
  );
  // A test for NaN would puzzle the reader where the key is most likely a name or an object.
  const skipsNaN = growth.startsEmpty && nan.every((answer) => answer === "yes");
  if (skipsNaN && isTally(change.key)) return undefined;
  const readsEach = !growth.startsEmpty && (holdsOf(check) !== "key" || !!check.lookup.search?.field);
  const doubtAboutNaN = !skipsNaN && nan.some((answer) => answer !== "no") ? NAN : undefined;
  const doubtAboutHoles = readsEach && !(isTypeScript(holder) && isDense(holder)) ? HOLES : undefined;
  const edits = indexEdits({ ...growth, upserts, skipsNaN });
  return fixWith("index", edits, "safe", doubtAboutNaN ?? doubtAboutHoles);
}

/** Whether an index of what is pushed gives the answers that the search gave. */
function answersAlike(upsert: Upsert): boolean {
  const { change, check } = upsert;
  const { lookup } = check;
  const holds = holdsOf(check);
  if (!asStatement(change.node) || lookup.search?.isPlain === false) return false;
  // The index has no place for a comment inside the search.
  if (hasComments(check.test) || hasComments(lookup.node)) return false;
  // if (list?.includes(x)) also asks whether there is a `list`.
  if ([change, lookup].some(({ node }) => ts.isOptionalChain(node))) return false;
  // `find` gives a falsy element for a miss too.
  if (holds === "element" && !lookup.search?.field) return false;
  // `unshift` moves every position, and `?? -1` may be newer than the project allows.
  if (holds === "position" && (change.via !== "push" || !allowsSyntaxOf(2020, change.node))) return false;
  const around = ancestors(change.node);
  const common = around.find((node) => contains(node, lookup.node)) ?? change.node;
  const isRepeated = around.some((node) => isLoop(node) && !contains(node, lookup.node));
  // `!found || stale`, or an inner loop, pushes a second element of one key, and `find` goes on giving the first.
  if (holds !== "key" && (!isWhole(check) || isRepeated)) return false;
  // The callback works the key out once for each element, and the index only once.
  if (!isRepeatable(lookup.key, lookup)) return false;
  // totals.push({ sku: other })
  if (!hasKey(change.key, upsert)) return false;
  const between = runBefore(change.node, common).filter(
    (part) => part.pos >= lookup.node.end && part !== check.branching && !contains(check.test, part),
  );
  // key = next(); totals.push({ sku: key });
  return ![...between, change.key].some((part) => mayChange(part, lookup.key, lookup));
}

/** `{ size, count: 1 }` is better kept in one `Map` of counts than in a list, an index and a test for NaN. */
function isTally(element: ts.Expression): boolean {
  const made = unwrap(latestValue(element) ?? element);
  const isCount = (part: ts.Node): boolean =>
    ts.isPropertyAssignment(part) && numberIn(part.initializer) !== undefined;
  return ts.isObjectLiteralExpression(made) && made.properties.length === 2 && made.properties.some(isCount);
}
