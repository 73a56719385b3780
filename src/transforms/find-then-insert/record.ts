//   if (!byLength[n]) byLength[n] = [];   →   (byLength[n] ??= []).push(word);
//   byLength[n].push(word);
import { ts } from "ts-morph";
import { blanksOf, blanksOfType, FALSY, isFreshObject, NULL, NULLISH } from "../../analysis/blanks.js";
import { type Circulation, circulationOf, isBareObject } from "../../analysis/circulation.js";
import { allowsSyntaxOf } from "../../analysis/language.js";
import { memo } from "../../analysis/memo.js";
import { alwaysRuns, runBefore } from "../../analysis/order.js";
import type { Check } from "../../analysis/presence.js";
import { type Access, accessOf, entrySlot, sameSlot, type Slot } from "../../analysis/slots.js";
import {
  asStatement,
  excerpt,
  findAll,
  isBinary,
  isUpdate,
  methodCall,
  numberIn,
  outsideFunctions,
  siblingOf,
  siblingsOf,
  unwrap,
  wrapped,
  writerOf,
} from "../../analysis/syntax.js";
import { typeOf } from "../../analysis/types/infer.js";
import { alternatives, isAlways } from "../../analysis/types/type.js";
import { commentLines, commentsIn } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { asOperand, editedText, movedText } from "../../rewrite/expressions.js";
import { fits, layoutAt, replace } from "../../rewrite/layout.js";
import { replaceStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { matchAppend } from "./append.js";
import { mayBeReactive, neverHolds, valueTypeInSight } from "./collections.js";
import { startingValue } from "./counter.js";
import { isDereference } from "./reads.js";
import {
  entryText,
  inParentheses,
  isWhole,
  safeFinding,
  type Site,
  soleAction,
  statementOf,
} from "./site.js";
import { isInert, isRepeatableSlot, mayChange, mayRetarget } from "./steadiness.js";

const Kind = ts.SyntaxKind;

const madeAs = memo(({ isForeign, sources }: Circulation): "bare" | "plain" | undefined => {
  if (isForeign) return undefined;
  if (sources.every(isBareObject)) return "bare";
  const isPlain = (source: ts.Expression): boolean =>
    isBareObject(source) || ts.isArrayLiteralExpression(source) || ts.isObjectLiteralExpression(source);
  return sources.every(isPlain) ? "plain" : undefined;
});

/** Whether the key may be `constructor`, `toString` or another name that every object has. */
function mayBeInherited({ holder, key }: Slot): boolean {
  const isOwn = alternatives(typeOf(key)).every(
    (type) =>
      type.kind === "primitive" &&
      (type.name === "number" || (typeof type.literal === "string" && !(type.literal in Object.prototype))),
  );
  return !isOwn && madeAs(circulationOf(holder)) !== "bare";
}

/** The assignment operator that takes the same for a miss as the check does. */
function operatorFor(
  { misses, lookup }: Pick<Check, "misses" | "lookup">,
  isDereferenced: boolean,
): string | undefined {
  // `??=` and `||=` are newer than the project allows.
  if (!allowsSyntaxOf(2021, lookup.node)) return undefined;
  if (misses === "nullish") return "??=";
  if (misses === "falsy") return holdsObjects(lookup) ? "??=" : "||=";
  // `hasOwn` does not find an inherited `constructor`, where `??=` does.
  if (lookup.via === "own" && mayBeInherited(lookup)) return undefined;
  // A stored `null` counts as present, and for `in` so does a stored `undefined`.
  if (!neverHolds(lookup, misses === "absent" ? NULLISH : NULL, isDereferenced)) return undefined;
  return "??=";
}

/** The first mention of the entry in a statement, if it comes before any block or literal there. */
function leadingEntry(statement: ts.Statement, slot: Slot): ts.ElementAccessExpression | undefined {
  const [entry] = entriesIn(statement, slot);
  const lead = entry && statement.getSourceFile().text.slice(statement.getStart(), entry.expression.end);
  return lead === undefined || /[{};]/.test(lead) ? undefined : entry;
}

const entriesIn = (code: ts.Node, slot: Slot): ts.ElementAccessExpression[] =>
  findAll(code, ts.isElementAccessExpression, outsideFunctions).filter((entry) =>
    sameSlot(entrySlot(entry), slot),
  );

/** `(r[k] ??= []).push(x)` pushes to the raw array, which a reactive proxy around `r` does not notice. */
const isUnwatched = ({ holder }: Slot): boolean => !!madeAs(circulationOf(holder)) && !mayBeReactive(holder);

/** The next statement with the assignment in place of its one read of the entry. */
function merged(insert: Access, assignment: string, next: ts.Statement): string | undefined {
  const [entry, ...others] = entriesIn(next, insert);
  if (!entry || others.length > 0 || writerOf(entry) || !alwaysRuns(entry, next)) return undefined;
  const mayBeNullish = !!insert.value && !!(blanksOf(insert.value) & NULLISH);
  const node = ts.isNonNullExpression(entry.parent) && !mayBeNullish ? entry.parent : entry;
  const { parent } = node;
  const isResult = ts.isReturnStatement(parent) || ts.isVariableDeclaration(parent);
  const isUsed =
    ts.isExpressionStatement(next) && isDereference(entry) && node.getStart() === next.getStart();
  if (!isResult && !isUsed) return undefined;
  // Two in one line are hard to read.
  if (
    /\?\?=|\|\|=/.test(next.getText()) ||
    (ts.isElementAccessExpression(parent) && ts.isElementAccessExpression(wrapped(parent).parent))
  )
    return undefined;
  // const a = f(), b = r[k];
  if (runBefore(entry, next).length > 0) return undefined;
  // r[k] = build(k++); r[k].push(x);
  if (insert.value && mayRetarget(insert.value, insert)) return undefined;
  // A reactive proxy, or a setter that keeps something else than it is given.
  if (!isUnwatched(insert)) return undefined;
  const text = editedText(next, [replace(node, inParentheses(assignment, insert.key))]);
  const firstLine = text.split("\n")[0] ?? "";
  return !assignment.includes("\n") && fits(firstLine, next) ? text : undefined;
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
  if (!isRepeatableSlot(change)) return undefined;
  const isSteady = runBefore(entry, next).every((part) => !mayRetarget(part, change));
  const operator = operatorFor(check, isSteady && isDereference(entry) && alwaysRuns(entry, next));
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
  if (!isBinary(choice, Kind.BarBarToken, Kind.QuestionQuestionToken)) return undefined;
  const lookup = accessOf(unwrap(choice.left));
  const entry = leadingEntry(next, change);
  if (lookup?.op !== "get" || !sameSlot(lookup, change) || !entry || !isFreshObject(unwrap(choice.right)))
    return undefined;
  const isAppended = /^(?:push|add)$/.test(methodCall(wrapped(entry).parent.parent)?.name ?? "");
  // Storing an inherited value again makes it the object's own. A `push` on it throws either way.
  if (mayBeInherited(change) && !isAppended) return undefined;
  // r[next()] = r[next()] || [];
  if (!isRepeatableSlot(change)) return undefined;
  const misses = choice.operatorToken.kind === Kind.BarBarToken ? "falsy" : "nullish";
  const operator = operatorFor({ misses, lookup }, false);
  const rewrite = operator ? fillAndUse(change, choice.right, statement, operator) : undefined;
  // Where it cannot be merged, a proxy or a prototype may notice the store that is left out.
  if (!rewrite?.isMerged) return undefined;
  const message = `${excerpt(change.node)} stores the entry again and the next line fetches it again; \`${operator}\` does both once`;
  return safeFinding({ change }, { message, edits: rewrite.edits, code: [statement, next] });
}

/** `if (r[k]) r[k].push(x); else r[k] = [x];` */
export function recordAppend(site: Site): Finding | undefined {
  const { change, check } = site;
  const append = change.via === "=" ? matchAppend(site) : undefined;
  if (!append) return undefined;
  // A watcher would see the empty list first.
  if (mayBeReactive(change.holder)) return undefined;
  const operator = operatorFor(check, true);
  if (!operator) return undefined;
  const { statement, empty, action } = append;
  const { semi } = layoutAt(statement);
  const fill = `${entryText(change)} ${operator} ${empty}`;
  const oneLine = `${inParentheses(fill, change.key)}${action}${semi}`;
  const onHit = soleAction(check.hit);
  const isMerged = isUnwatched(change) && fits(oneLine.split("\n")[0] ?? "", statement);
  if (!onHit || (!isMerged && !siblingsOf(statement))) return undefined;
  const code = isMerged ? [oneLine] : [fill + semi, movedText(onHit, layoutAt(statement).indent) + semi];
  const message = `${excerpt(check.test)} picks between adding to the entry and starting it; \`${operator}\` serves for both`;
  const edits = replaceStatement(statement, [...commentLines(commentsIn(statement)), ...code]);
  return safeFinding(site, { message, edits, code: [statement] });
}

/** What `r[k]++`, `r[k] += x` or `r[k] = r[k] + x` adds; `true` for the 1 of `++`. */
function amountAdded(action: ts.Expression, slot: Slot): ts.Expression | true | undefined {
  const isEntry = (side: ts.Expression): boolean => entriesIn(side, slot)[0] === unwrap(side);
  if (isUpdate(action))
    return action.operator === Kind.PlusPlusToken && isEntry(action.operand) ? true : undefined;
  if (!isBinary(action, Kind.PlusEqualsToken, Kind.EqualsToken) || !isEntry(action.left)) return undefined;
  if (action.operatorToken.kind === Kind.PlusEqualsToken) return action.right;
  const sum = unwrap(action.right);
  return isBinary(sum, Kind.PlusToken) && isEntry(sum.left) ? sum.right : undefined;
}

/** `if (r[k]) r[k] += 1; else r[k] = 1;` */
export function recordCounter(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = statementOf(check);
  const onHit = soleAction(check.hit);
  if (!statement || !onHit || !change.value || change.via !== "=" || check.variable) return undefined;
  const amount = isWhole(check) && soleAction(check.miss) === change.node && amountAdded(onHit, change);
  if (!amount || !(amount === true ? numberIn(change.value) === 1 : startingValue(amount, change.value)))
    return undefined;
  // if (r[next()]) r[next()] += 1;
  if (!isRepeatableSlot(change)) return undefined;
  const { semi, indent } = layoutAt(statement);
  const entry = entryText(change);
  const operator = check.misses === "falsy" ? "||" : "??";
  // `++` makes a number of an inherited function or a stored string first, where `+ 1` makes a longer string.
  const isConverting = amount === true && (mayBeInherited(change) || !holdsNumbers(change));
  const sum = `${entry} = ${inParentheses(`${entry} ${operator} 0`, change.key)} + ${amount === true ? "1" : asOperand(amount)}${semi}`;
  const isOneLine = !isConverting && fits(sum, statement);
  // A watcher would see the 0 first, and so might the amount.
  if (
    !isOneLine &&
    (mayBeReactive(change.holder) ||
      (amount !== true && (!isInert(amount, change) || mayChange(change.node, amount, change))))
  )
    return undefined;
  if (!(isOneLine && operator === "||") && !operatorFor(check, false)) return undefined;
  const code = isOneLine ? [sum] : [`${entry} ${operator}= 0${semi}`, movedText(onHit, indent) + semi];
  const message = `${excerpt(check.test)} only picks a starting value, which \`${operator}\` does without a branch`;
  const edits = replaceStatement(statement, [...commentLines(commentsIn(statement)), ...code]);
  return safeFinding(site, { message, edits, code: [statement] });
}

const holdsObjects = (slot: Slot): boolean => !(blanksOfType(valueTypeInSight(slot)) & FALSY);

const holdsNumbers = (slot: Slot): boolean => isAlways(valueTypeInSight(slot), "number");
