//   if (!byLength[n]) byLength[n] = [];   →   (byLength[n] ??= []).push(word);
//   byLength[n].push(word);
import { ts } from "ts-morph";
import { type Access, accessOf, type Entry, sameEntry } from "../../analysis/collections/entries.js";
import { alwaysRuns, runBefore } from "../../analysis/flow/order.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import { excerpt, methodCall, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { asStatement, siblingOf } from "../../analysis/project/tree.js";
import { falsyKindsOf, isFreshObject, NULLISH } from "../../analysis/values/falsiness.js";
import { commentLines, commentsIn } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { editedText, movedText } from "../../rewrite/expressions.js";
import { fits, layoutAt, replace } from "../../rewrite/layout.js";
import { replaceStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { isDereference } from "./reads.js";
import { entriesIn, isUnwatched, mayBeInherited, operatorFor } from "./record-facts.js";
import { inParentheses, isWhole, safeFinding, type Site, soleAction, statementOf } from "./site.js";
import { isRepeatableEntry, mayRetarget } from "./stability.js";

const Kind = ts.SyntaxKind;

/** The first mention of the entry in a statement, if it comes before any block or literal there. */
function leadingEntry(statement: ts.Statement, target: Entry): ts.ElementAccessExpression | undefined {
  const [entry] = entriesIn(statement, target);
  const lead = entry && statement.getSourceFile().text.slice(statement.getStart(), entry.expression.end);
  return lead === undefined || /[{};]/.test(lead) ? undefined : entry;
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
  if (!isAppended || !layoutAt(next).semi || /\?\?=|\|\|=/.test(next.getText())) return undefined;
  const text = editedText(next, [replace(node, inParentheses(assignment, insert.key))]);
  const firstLine = text.split("\n")[0] ?? "";
  if (assignment.includes("\n") || !fits(firstLine, next)) return undefined;
  // r[k] = build(k++); r[k].push(x);
  if (insert.value && mayRetarget(insert.value, insert)) return undefined;
  // A reactive proxy, or a setter that keeps something else than it is given.
  if (!isUnwatched(insert)) return undefined;
  return text;
}

function fillAndUse(
  insert: Access,
  value: ts.Expression,
  statement: ts.Statement,
  operator: string,
): { edits: Edit[]; isMerged: boolean } {
  const { semi, indent } = layoutAt(statement);
  const next = siblingOf(statement, 1);
  const { left } = insert.node as ts.BinaryExpression;
  const comments = commentLines(commentsIn(statement, [left, value]));
  const assignment = `${left.getText()} ${operator} ${movedText(value, indent)}`;
  const line = next && merged(insert, assignment, next);
  if (next && line && !commentsBetween(statement, next) && comments.length === 0) {
    const [edit] = replaceStatement(statement, [line], 1);
    if (edit) return { edits: [{ ...edit, end: next.end }], isMerged: true };
  }
  const lines = [...comments, assignment + semi];
  return { edits: replaceStatement(statement, lines), isMerged: false };
}

const commentsBetween = (first: ts.Node, second: ts.Node): boolean =>
  /\S/.test(first.getSourceFile().text.slice(first.end, second.getStart()));

/** The check only fills a gap, and the next statement uses the entry. */
export function recordCreation(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = statementOf(check);
  const next = statement && siblingOf(statement, 1);
  if (!statement || !next || !change.value || change.via !== "=" || check.variable) return undefined;
  if (!isWhole(check) || check.hit.length > 0 || soleAction(check.miss) !== change.node) return undefined;
  const entry = leadingEntry(next, change);
  if (!entry) return undefined;
  // if (!r[next()]) r[next()] = [];
  if (!isRepeatableEntry(change)) return undefined;
  const isStable = runBefore(entry, next).every((part) => !mayRetarget(part, change));
  const operator = operatorFor(check, isStable && isDereference(entry) && alwaysRuns(entry, next));
  if (!operator) return undefined;
  const message = `${excerpt(check.test)} and ${excerpt(change.node)} name the entry twice; \`${operator}\` tests and fills it in one step`;
  const { edits } = fillAndUse(change, change.value, statement, operator);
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
  const isAppended = /^(?:push|add)$/.test(methodCall(wrapped(entry).parent.parent)?.name ?? "");
  // Storing an inherited value again makes it the object's own. A `push` on it throws either way.
  if (!isAppended && mayBeInherited(change)) return undefined;
  // r[next()] = r[next()] || [];
  if (!isRepeatableEntry(change)) return undefined;
  const misses = choice.operatorToken.kind === Kind.BarBarToken ? "falsy" : "nullish";
  const operator = operatorFor({ misses, lookup }, false);
  const rewrite = operator ? fillAndUse(change, choice.right, statement, operator) : undefined;
  // Where it cannot be merged, a proxy or a prototype may notice the store that is left out.
  if (!rewrite?.isMerged) return undefined;
  const message = `${excerpt(change.node)} stores the entry again and the next line fetches it again; \`${operator}\` does both once`;
  return safeFinding({ change }, { message, edits: rewrite.edits, code: [statement, next] });
}
