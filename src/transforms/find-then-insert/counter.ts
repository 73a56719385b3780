//   if (counts.has(word)) counts.set(word, counts.get(word) + 1);
//   else counts.set(word, 1);
// →
//   counts.set(word, (counts.get(word) ?? 0) + 1);
import { ts } from "ts-morph";
import { type Access, accessesIn, accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { type Check, checksAt } from "../../analysis/collections/presence.js";
import { alwaysRuns } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { isBinary } from "../../analysis/project/operators.js";
import { outsideFunctions } from "../../analysis/project/routines.js";
import { isReference } from "../../analysis/project/scope.js";
import { excerpt, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { asStatement, findAll, siblingOf } from "../../analysis/project/tree.js";
import { falsyKindsOf, NULLISH } from "../../analysis/values/falsiness.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isAlways } from "../../analysis/values/types/type.js";
import { commentLines, commentsIn } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { asOperand, editedText } from "../../rewrite/expressions.js";
import { fits, layoutAt, replace } from "../../rewrite/layout.js";
import { removeKeepingComments, replaceStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { kindOf, neverHolds } from "./collections.js";
import { withNeedlessWrappers } from "./reads.js";
import { callOn, isWhole, safeFinding, type Site, soleAction, statementOf } from "./site.js";
import { effectsAround, isInert, isRepeatableEntry, mayAlias } from "./stability.js";

const isReadOf = (expression: ts.Expression, target: Access): boolean => {
  const access = accessOf(unwrap(expression));
  return access?.op === "get" && sameEntry(access, target);
};

/** What to add to so that `stored + amount` gives `first` on a miss. */
export function startingValue(amount: ts.Expression, first: ts.Expression): string | undefined {
  const [step, start] = [numberIn(amount), numberIn(first)];
  if (step !== undefined && start !== undefined) return step === start ? "0" : undefined;
  if (!sameExpression(amount, first)) return undefined;
  // `0 + "a"` is not `"a"`.
  if (!alternatives(typeOf(amount)).every((type) => isAlways(type, "number"))) return undefined;
  // Nor is `0 + prices[i]` undefined where `prices[i]` is.
  if (falsyKindsOf(amount) & NULLISH) return undefined;
  return "0";
}

/** `stored + amount`, with the sides in either order. */
function sumOf(value: ts.Expression, target: Access): { read: Access; amount: ts.Expression } | undefined {
  const sum = unwrap(value);
  if (!isBinary(sum, "+")) return undefined;
  const [stored, amount] = isReadOf(sum.left, target) ? [sum.left, sum.right] : [sum.right, sum.left];
  const read = isReadOf(stored, target) ? accessOf(unwrap(stored)) : undefined;
  return read && (stored === sum.left || numberIn(amount) !== undefined) ? { read, amount } : undefined;
}

/** `m.get(k) ?? fallback`, if that takes the same for a miss as the check does. May ask the checker. */
function readOr(check: Check, read: Access, fallback: string): string | undefined {
  const operator = check.misses === "falsy" ? "||" : "??";
  // `??` is newer than the project allows.
  if (operator === "??" && !allowsSyntaxOf(2020, read.node)) return undefined;
  // if (counts.has(next())) counts.set(next(), …)
  if (!isRepeatableEntry(read)) return undefined;
  // A look-alike, or a subclass whose `get` invents a value.
  if (kindOf(read.holder) !== "map") return undefined;
  // A stored `undefined` or `null` counts as present.
  if (check.misses !== "falsy" && check.misses !== "nullish" && !neverHolds(read, NULLISH)) return undefined;
  return `${read.node.getText()} ${operator} ${fallback}`;
}

/** Puts `a ?? b` in place of a node, in parentheses unless it stands alone. */
function replaceLoosely(node: ts.Node, text: string): Edit {
  const { parent } = node;
  const isAlone =
    ts.isVariableDeclaration(parent) ||
    ts.isParenthesizedExpression(parent) ||
    (ts.isCallExpression(parent) && parent.expression !== node) ||
    isBinary(parent, "=");
  return replace(node, isAlone ? text : `(${text})`);
}

const withoutAssertions = (read: Access): ts.Node => {
  const node = withNeedlessWrappers(read);
  return ts.isNonNullExpression(node.parent) ? node.parent : node;
};

const messageFor = (check: Check): string =>
  `${excerpt(check.lookup.node)} only picks a starting value, which one \`get\` with a fallback does as well`;

/** A `set` as a statement, broken as formatters break it if it is too long. */
function setLines(insert: Access, value: string, at: ts.Statement): (string | string[])[] {
  const { semi } = layoutAt(at);
  const line = callOn(insert, "set", value) + semi;
  if (fits(line, at) || value.includes("\n")) return [line];
  return [`${insert.holder.getText()}.set(`, [`${insert.key.getText()},`, `${value},`], `)${semi}`];
}

/** One branch adds to the entry, and the other starts it. */
export function counterInBranches(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = statementOf(check);
  const onHit = soleAction(check.hit);
  const update = onHit && accessOf(onHit);
  if (!statement || check.variable || !isWhole(check) || soleAction(check.miss) !== change.node)
    return undefined;
  if (update?.via !== "set" || !update.value || !change.value || !sameEntry(update, change)) return undefined;
  const sum = sumOf(update.value, change);
  const start = sum && startingValue(sum.amount, change.value);
  const read = sum && start && readOr(check, sum.read, start);
  if (!sum || !read) return undefined;
  const value = editedText(update.value, [replace(withoutAssertions(sum.read), `(${read})`)]);
  const lines = [
    ...commentLines(commentsIn(statement, [update.value])),
    ...setLines(update, value, statement),
  ];
  const edits = replaceStatement(statement, lines, lines.length > 1 ? 2 : 1);
  return safeFinding(site, { message: messageFor(check), edits, code: [statement] });
}

/** `if (!m.has(k)) m.set(k, 0);` and then a `set` that builds on `m.get(k)`. */
export function counterAfterStart(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = statementOf(check);
  const next = statement && siblingOf(statement, 1);
  const onward = next && soleAction([next]);
  const update = onward && accessOf(onward);
  if (!statement || !next || check.variable || !isWhole(check) || check.hit.length > 0) return undefined;
  if (soleAction(check.miss) !== change.node || update?.via !== "set" || !sameEntry(update, change))
    return undefined;
  const { value } = update;
  const reads = value ? accessesIn(value).filter(({ node }) => isReadOf(node, change)) : [];
  const [read] = reads;
  if (!value || !change.value || !read || reads.length > 1 || !alwaysRuns(read.node, value)) return undefined;
  const looks = effectsAround(value, change).inspected;
  // m.set(k, m.get(k) + m.size) sees the starting entry, and so may code that is called or that catches.
  if (!isInert(value, change) || looks.filter((look) => mayAlias(look, change.holder)).length > 1)
    return undefined;
  // m.set(k, nextId++) would run after the code that now follows it.
  if (!isInert(change.value, change)) return undefined;
  // The `!` of `m.get(k)!` also spoke for a starting value that may be undefined.
  if (isTypeScript(value) && falsyKindsOf(change.value) & NULLISH) return undefined;
  const text = readOr(check, read, asOperand(change.value));
  if (!text) return undefined;
  const summed = editedText(value, [replaceLoosely(withoutAssertions(read), text)]);
  const edits = [
    ...removeKeepingComments(statement),
    ...replaceStatement(next, setLines(update, summed, next), 1),
  ];
  return safeFinding(site, { message: messageFor(check), edits, code: [statement, next] });
}

/** `m.has(k) ? m.get(k) : 0`, in what a `set` stores or in a variable that it stores. */
export function counterInChoice(change: Access): Finding | undefined {
  const { value } = change;
  if (change.via !== "set" || !value || !asStatement(change.node)) return undefined;
  const named = findAll(value, isReference, outsideFunctions).flatMap((name) => latestValue(name) ?? []);
  const choices = [value, ...named].flatMap((code) =>
    findAll(code, ts.isConditionalExpression, outsideFunctions),
  );
  const check = choices
    .flatMap(checksAt)
    .find((one) => !one.variable && isWhole(one) && sameEntry(one.lookup, change));
  const [onHit, onMiss] = [check && soleAction(check.hit), check && soleAction(check.miss)];
  if (!check || !onHit || !onMiss) return undefined;
  const sum = sumOf(onHit, change);
  const read = sum?.read ?? (isReadOf(onHit, change) ? accessOf(onHit) : undefined);
  const fallback = sum ? startingValue(sum.amount, onMiss) : asOperand(onMiss);
  const text = read && fallback && readOr(check, read, fallback);
  if (!read || !text) return undefined;
  const whole = sum ? editedText(onHit, [replace(withoutAssertions(read), `(${text})`)]) : text;
  const edits = [replace(check.branching, whole)];
  return safeFinding({ change, check }, { message: messageFor(check), edits, code: [check.branching] });
}
