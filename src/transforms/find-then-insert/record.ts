//   if (!byLength[n]) byLength[n] = [];   →   (byLength[n] ??= []).push(word);
//   byLength[n].push(word);
import { ts } from "ts-morph";
import { type Access, accessOf, type Entry, sameEntry } from "../../analysis/collections/entries.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { alwaysRuns, runBefore } from "../../analysis/flow/order.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import { callsMethod, isDereference } from "../../analysis/project/shapes.js";
import { excerpt, methodCall, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, siblingOf } from "../../analysis/project/tree.js";
import { falsyKindsOf, isFreshObject, NULLISH } from "../../analysis/values/falsiness.js";
import { commentLines } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { editedText, movedText } from "../../rewrite/expressions.js";
import { fits, layoutAt, replace, semicolonAt } from "../../rewrite/layout.js";
import { replaceStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { matchAppend } from "./append.js";
import { entriesIn, isUnwatched, operatorFor } from "./record-facts.js";
import {
  entryText,
  inParentheses,
  plainBranch,
  replacing,
  safeFinding,
  type Site,
  soleAction,
} from "./site.js";
import { mayRetarget } from "./stability.js";

/** The first mention of the entry in a statement, unless that is inside a block or a literal. */
function leadingEntry(statement: ts.Statement, target: Entry): ts.ElementAccessExpression | undefined {
  const [entry] = entriesIn(statement, target);
  const isNested = (node: ts.Node): boolean =>
    ts.isBlock(node) || ts.isCaseBlock(node) || ts.isObjectLiteralExpression(node);
  return entry && !ancestors(entry, statement.parent).some(isNested) ? entry : undefined;
}

/** The next statement with the assignment in place of its one read of the entry. */
function merged(insert: Access, assignment: string, next: ts.Statement): string | undefined {
  const [entry, ...others] = entriesIn(next, insert);
  if (!entry || others.length > 0 || writerOf(entry) || !alwaysRuns(entry, next)) return undefined;
  const mayBeNullish = !!insert.value && !!(falsyKindsOf(insert.value) & NULLISH);
  const node = ts.isNonNullExpression(entry.parent) && !mayBeNullish ? entry.parent : entry;
  // One expression reads well only for a plain `push` or `add`, and without semicolons it would start with `;(`.
  const call = methodCall(node.parent.parent);
  const isAppended =
    call?.receiver === node && /^(?:push|add)$/.test(call.name) && asStatement(call.node) === next;
  if (!isAppended || !semicolonAt(next) || /\?\?=|\|\|=/.test(next.getText())) return undefined;
  const text = editedText(next, [replace(node, inParentheses(assignment, insert.key))]);
  const firstLine = text.split("\n")[0] ?? "";
  if (assignment.includes("\n") || !fits(firstLine, next)) return undefined;
  // r[k] = build(k++); r[k].push(x);
  if (insert.value && mayRetarget(insert.value, insert)) return undefined;
  // A reactive proxy, or a setter that keeps something else than it is given.
  if (!isUnwatched(insert)) return undefined;
  return text;
}

function fillEdits(insert: Access, value: ts.Expression, statement: ts.Statement, operator: string): Edit[] {
  const { semi, indent } = layoutAt(statement);
  const next = siblingOf(statement, 1);
  const { left } = insert.node as ts.BinaryExpression;
  const comments = commentLines(statement, [left, value]);
  const assignment = `${left.getText()} ${operator} ${movedText(value, indent)}`;
  const isAdjacent =
    next &&
    comments.length === 0 &&
    !/\S/.test(next.getSourceFile().text.slice(statement.end, next.getStart()));
  const line = isAdjacent && merged(insert, assignment, next);
  return line
    ? replaceStatement(statement, [line]).map((edit) => ({ ...edit, end: next.end }))
    : replaceStatement(statement, [...comments, assignment + semi]);
}

/** The check only fills a gap, and the next statement uses the entry. */
export function recordCreation(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = check.hit.length === 0 ? plainBranch(site) : undefined;
  const next = statement && siblingOf(statement, 1);
  if (!statement || !next || !change.value || change.via !== "=") return undefined;
  const entry = leadingEntry(next, change);
  if (!entry) return undefined;
  const isStable = runBefore(entry, next).every((part) => !mayRetarget(part, change));
  const operator = operatorFor(check, isStable && isDereference(entry) && alwaysRuns(entry, next));
  if (!operator) return undefined;
  const message = `${excerpt(check.test)} and ${excerpt(change.node)} name the entry twice; \`${operator}\` tests and fills it in one step`;
  const edits = fillEdits(change, change.value, statement, operator);
  return safeFinding(site, { message, edits, code: [statement, next] });
}

/** `r[k] = r[k] || []; r[k].push(x);` */
export function recordRefill(change: Access): Finding | undefined {
  const statement = asStatement(change.node);
  const next = statement && siblingOf(statement, 1);
  const choice = change.value && unwrap(change.value);
  if (!statement || !next || change.via !== "=" || !choice) return undefined;
  if (!isBinary(choice, "||", "??")) return undefined;
  const lookup = accessOf(unwrap(choice.left));
  const entry = leadingEntry(next, change);
  if (lookup?.op !== "get" || !sameEntry(lookup, change) || !entry || !isFreshObject(unwrap(choice.right)))
    return undefined;
  // Storing an inherited value again makes it the object's own, but a `push` on it throws either way.
  if (!callsMethod(wrapped(entry).parent.parent, "push", "add")) return undefined;
  const operator = operatorFor({ misses: isBinary(choice, "||") ? "falsy" : "nullish", lookup }, false);
  // A proxy or a setter may notice the store that is left out.
  if (!operator || !isUnwatched(change)) return undefined;
  const message = `${excerpt(change.node)} stores the entry again and the next line fetches it again; \`${operator}\` does both once`;
  return safeFinding(
    { change },
    { message, edits: fillEdits(change, choice.right, statement, operator), code: [statement, next] },
  );
}

/** `if (r[k]) r[k].push(x); else r[k] = [x];` */
export function recordAppend(site: Site): Finding | undefined {
  const { change, check } = site;
  const append = change.via === "=" ? matchAppend(site) : undefined;
  if (!append) return undefined;
  // A watcher would see the empty list first.
  if (mayBeWrapped(change.holder)) return undefined;
  const operator = operatorFor(check, true);
  if (!operator) return undefined;
  const { statement, empty, action } = append;
  const semi = semicolonAt(statement);
  const fill = `${entryText(change)} ${operator} ${empty}`;
  const oneLine = `${inParentheses(fill, change.key)}${action}${semi}`;
  const onHit = soleAction(check.hit);
  const isMerged = !!semi && isUnwatched(change) && fits(oneLine.split("\n")[0] ?? "", statement);
  if (!onHit) return undefined;
  const code = isMerged ? [oneLine] : [fill + semi, movedText(onHit, layoutAt(statement).indent) + semi];
  const message = `${excerpt(check.test)} picks between adding to the entry and starting it; \`${operator}\` serves for both`;
  return replacing(site, statement, code, message);
}
