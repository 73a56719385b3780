//   if (counts.has(word)) counts.set(word, counts.get(word) + 1);
//   else counts.set(word, 1);
// →
//   counts.set(word, (counts.get(word) ?? 0) + 1);
import { ts } from "ts-morph";
import {
  type Access,
  accessesIn,
  accessOf,
  type Entry,
  sameEntry,
} from "../../analysis/collections/entries.js";
import { type Check, checksAt } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { alwaysRuns } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { isBinary, isUpdate } from "../../analysis/project/operators.js";
import { outsideFunctions } from "../../analysis/project/routines.js";
import { isReference } from "../../analysis/project/scope.js";
import { onlyOf, soleExpression, withAssertion } from "../../analysis/project/shapes.js";
import { excerpt, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { asStatement, contains, findAll, siblingOf } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { falsyKindsOf, NULLISH } from "../../analysis/values/falsiness.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { replace } from "../../rewrite/edit.js";
import { entryText, inParentheses } from "../../rewrite/entries.js";
import { asOperand, editedText, movedText } from "../../rewrite/expressions.js";
import { indentOf } from "../../rewrite/layout.js";
import { removeKeepingComments } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { isExactly, kindOf, neverHolds, valueTypeInSight } from "./collections.js";
import { withNeedlessWrappers } from "./reads.js";
import { entriesIn, mayBeInherited, operatorFor } from "./record.js";
import {
  type Insert,
  isWhole,
  plainBranch,
  readOf,
  replacing,
  safeFinding,
  type Site,
  soleAction,
} from "./site.js";
import { effectsAround, isInert, mayAlias } from "./stability.js";

/** Whether `0 + amount` is what a miss starts with. */
function startsFromZero(amount: ts.Expression, first: ts.Expression): boolean {
  // `0 + "a"` is not `"a"`, nor is `0 + prices[i]` undefined where `prices[i]` is.
  const isNumber = isExactly(typeOf(amount), "number");
  return sameExpression(amount, first) && isNumber && !(falsyKindsOf(amount) & NULLISH);
}

/** The read in `stored + amount`, with the sides in either order, if a miss gives `first` as the sum would from 0. */
function readInSum(value: ts.Expression, first: ts.Expression, target: Entry): Access | undefined {
  const sum = unwrap(value);
  if (!isBinary(sum, "+")) return undefined;
  const [stored, amount] = numberIn(sum.left) === undefined ? [sum.left, sum.right] : [sum.right, sum.left];
  return startsFromZero(amount, first) ? readOf(stored, target) : undefined;
}

/** `||` or `??`, whichever takes the same for a miss as the check does. May ask the checker. */
function fallbackOperator(check: Check): string | undefined {
  const { misses, lookup } = check;
  if (lookup.family === "record") return misses === "falsy" ? "||" : operatorFor(check) && "??";
  // A look-alike, or a subclass whose `get` invents a value.
  if (kindOf(lookup.holder) !== "map") return undefined;
  if (misses === "falsy") return "||";
  if (!allowsSyntaxOf(2020, lookup.node)) return undefined;
  // A stored `undefined` or `null` counts as present.
  return misses === "nullish" || neverHolds(lookup, NULLISH) ? "??" : undefined;
}

/** The text of `code`, with a fallback for the read in it. */
function withFallback(code: ts.Node, read: Access, check: Check, fallback: string): string | undefined {
  const operator = fallbackOperator(check);
  if (!operator) return undefined;
  const node = withAssertion(withNeedlessWrappers(read));
  const { parent } = node;
  const text = `${read.node.getText()} ${operator} ${fallback}`;
  const isAlone =
    ts.isParenthesizedExpression(parent) || (ts.isCallExpression(parent) && parent.expression !== node);
  if (contains(node, code)) return text;
  return editedText(code, [replace(node, isAlone ? text : inParentheses(text, read.key))]);
}

const messageFor = ({ test }: Check): string =>
  `${excerpt(test)} only picks a starting value, which a fallback does without a branch`;

/** One branch adds to the entry, and the other starts it. */
export function counterInBranches(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = plainBranch(site);
  const onHit = soleAction(check.hit);
  if (!statement || !onHit) return undefined;
  const update = accessOf(onHit);
  if (update?.via !== change.via || !update.value) return inPlaceCounter(site, statement, onHit);
  const read = sameEntry(update, change) ? readInSum(update.value, change.value, change) : undefined;
  const text = read && withFallback(onHit, read, check, "0");
  return text ? replacing(site, messageFor(check), [text], [onHit]) : undefined;
}

/** `if (r[k]) r[k] += 1; else r[k] = 1;`, or the same with `++`. */
function inPlaceCounter(site: Site, statement: ts.Statement, onHit: ts.Expression): Finding | undefined {
  const { change, check } = site;
  const isIncrement = isUpdate(onHit) && onHit.operator === ts.SyntaxKind.PlusPlusToken;
  const amount = isBinary(onHit, "+=") ? onHit.right : undefined;
  const target = isIncrement || amount ? changeBy(onHit)?.target : undefined;
  if (!target || entriesIn(target, change)[0] !== unwrap(target)) return undefined;
  const operator =
    (amount ? startsFromZero(amount, change.value) : numberIn(change.value) === 1) && fallbackOperator(check);
  if (!operator) return undefined;

  const entry = entryText(change);
  // `++` makes a number of an inherited function or a stored string first, where `+ 1` makes a longer string.
  const isConverting = !amount && (mayBeInherited(change) || !isAlways(valueTypeInSight(change), "number"));
  if (isConverting && (mayBeWrapped(change.holder) || !operatorFor(check))) return undefined;
  const sum = `${inParentheses(`${entry} ${operator} 0`, change.key)} + ${amount ? asOperand(amount) : "1"}`;
  if (!isConverting) return replacing(site, messageFor(check), [`${entry} = ${sum}`]);
  return replacing(site, messageFor(check), [
    `${entry} ${operator}= 0`,
    movedText(onHit, indentOf(statement)),
  ]);
}

/** `if (!m.has(k)) m.set(k, 0);` and then a `set` that builds on `m.get(k)`. */
export function counterAfterStart(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = check.hit.length === 0 ? plainBranch(site) : undefined;
  const next = statement && siblingOf(statement, 1);
  const onward = soleExpression(next);
  const update = onward && accessOf(onward);
  if (!statement || !next || update?.via !== "set" || !sameEntry(update, change)) return undefined;
  const { value } = update;
  const read = value && onlyOf(accessesIn(value).filter(({ node }) => readOf(node, change)));
  if (!value || !read || !alwaysRuns(read.node, value)) return undefined;
  const looks = effectsAround(value, change).inspected;
  // m.set(k, m.get(k) + m.size) sees the starting entry, and so may code that is called or that catches.
  if (!isInert(value, change) || looks.filter((look) => mayAlias(look, change.holder)).length > 1)
    return undefined;
  // m.set(k, nextId++) would run after the code that now follows it.
  if (!isInert(change.value, change)) return undefined;
  // The `!` of `m.get(k)!` also spoke for a starting value that may be undefined.
  if (isTypeScript(value) && falsyKindsOf(change.value) & NULLISH) return undefined;
  const text = withFallback(value, read, check, asOperand(change.value));
  if (!text) return undefined;
  const edits = [...removeKeepingComments(statement), replace(value, text)];
  return safeFinding(site, messageFor(check), edits, [statement, next]);
}

/** `m.has(k) ? m.get(k) : 0` or `r[k] ? r[k] + 1 : 1`, in what is stored or in a variable that is stored. */
export function counterInChoice(change: Insert): Finding | undefined {
  const { value } = change;
  if (!/^(?:set|=)$/.test(change.via) || !asStatement(change.node)) return undefined;
  const named = findAll(value, isReference, outsideFunctions).flatMap((name) => latestValue(name) ?? []);
  const check = [value, ...named]
    .flatMap((code) => findAll(code, ts.isConditionalExpression, outsideFunctions))
    .flatMap(checksAt)
    .find((one) => !one.variable && isWhole(one) && sameEntry(one.lookup, change));
  const [onHit, onMiss] = [check && soleAction(check.hit), check && soleAction(check.miss)];
  if (!check || !onHit || !onMiss) return undefined;
  const alone = change.via === "set" ? readOf(onHit, change) : undefined;
  const read = alone ?? readInSum(onHit, onMiss, change);
  const text = read && withFallback(onHit, read, check, alone ? asOperand(onMiss) : "0");
  if (!text) return undefined;
  const edits = [replace(check.branching, text)];
  return safeFinding({ change, check }, messageFor(check), edits, [check.branching]);
}
