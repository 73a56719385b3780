//   if (counts[word]) counts[word] += 1;   →   counts[word] = (counts[word] || 0) + 1;
//   else counts[word] = 1;
import { ts } from "ts-morph";
import { type Access, type Entry, sameEntry } from "../../analysis/collections/entries.js";
import { checksAt } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { isBinary, isUpdate } from "../../analysis/project/operators.js";
import { excerpt, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { siblingsOf } from "../../analysis/project/tree.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { commentLines, commentsIn } from "../../rewrite/comments.js";
import { asOperand, movedText } from "../../rewrite/expressions.js";
import { fits, layoutAt, replace } from "../../rewrite/layout.js";
import { replaceStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { matchAppend } from "./append.js";
import { valueTypeInSight } from "./collections.js";
import { startingValue } from "./counter.js";
import { entriesIn, isUnwatched, mayBeInherited, operatorFor } from "./record-facts.js";
import {
  entryText,
  inParentheses,
  isWhole,
  safeFinding,
  type Site,
  soleAction,
  statementOf,
} from "./site.js";
import { isInert, isRepeatableEntry, mayChange } from "./stability.js";

const Kind = ts.SyntaxKind;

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
  const { semi } = layoutAt(statement);
  const fill = `${entryText(change)} ${operator} ${empty}`;
  const oneLine = `${inParentheses(fill, change.key)}${action}${semi}`;
  const onHit = soleAction(check.hit);
  const isMerged = !!semi && isUnwatched(change) && fits(oneLine.split("\n")[0] ?? "", statement);
  if (!onHit || (!isMerged && !siblingsOf(statement))) return undefined;
  const code = isMerged ? [oneLine] : [fill + semi, movedText(onHit, layoutAt(statement).indent) + semi];
  const message = `${excerpt(check.test)} picks between adding to the entry and starting it; \`${operator}\` serves for both`;
  const edits = replaceStatement(statement, [...commentLines(commentsIn(statement)), ...code]);
  return safeFinding(site, { message, edits, code: [statement] });
}

/** What `r[k]++`, `r[k] += x` or `r[k] = r[k] + x` adds; `true` for the 1 of `++`. */
function amountAdded(action: ts.Expression, target: Entry): ts.Expression | true | undefined {
  if (isUpdate(action))
    return action.operator === Kind.PlusPlusToken && isEntry(action.operand, target) ? true : undefined;
  if (!isBinary(action, "+=", "=") || !isEntry(action.left, target)) return undefined;
  if (action.operatorToken.kind === Kind.PlusEqualsToken) return action.right;
  const sum = unwrap(action.right);
  return isBinary(sum, "+") && isEntry(sum.left, target) ? sum.right : undefined;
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
  if (!isRepeatableEntry(change)) return undefined;
  const { semi, indent } = layoutAt(statement);
  const entry = entryText(change);
  const operator = check.misses === "falsy" ? "||" : "??";
  // `++` makes a number of an inherited function or a stored string first, where `+ 1` makes a longer string.
  const isConverting = amount === true && (mayBeInherited(change) || !holdsNumbers(change));
  const sum = `${entry} = ${inParentheses(`${entry} ${operator} 0`, change.key)} + ${amount === true ? "1" : asOperand(amount)}${semi}`;
  const isOneLine = !isConverting && fits(sum, statement);
  const looksOn = amount !== true && (!isInert(amount, change) || mayChange(change.node, amount, change));
  // In two statements, a watcher would see the 0 first, and so might the amount.
  if (!isOneLine && (mayBeWrapped(change.holder) || looksOn)) return undefined;
  if (!(isOneLine && operator === "||") && !operatorFor(check, false)) return undefined;
  const code = isOneLine ? [sum] : [`${entry} ${operator}= 0${semi}`, movedText(onHit, indent) + semi];
  const message = `${excerpt(check.test)} only picks a starting value, which \`${operator}\` does without a branch`;
  const edits = replaceStatement(statement, [...commentLines(commentsIn(statement)), ...code]);
  return safeFinding(site, { message, edits, code: [statement] });
}

/** `r[k] = r[k] ? r[k] + 1 : 1;` */
export function recordChoice(change: Access): Finding | undefined {
  const choice = change.via === "=" && change.value ? unwrap(change.value) : undefined;
  const [check] = choice && ts.isConditionalExpression(choice) ? checksAt(choice) : [];
  if (!choice || !check || check.variable || !isWhole(check) || !sameEntry(check.lookup, change))
    return undefined;
  const [sum, first] = [soleAction(check.hit), soleAction(check.miss)];
  if (!sum || !first || !isBinary(sum, "+") || !isEntry(sum.left, change)) return undefined;
  if (!startingValue(sum.right, first) || !isRepeatableEntry(change)) return undefined;
  const operator = check.misses === "falsy" ? "||" : "??";
  if (operator === "??" && !operatorFor(check, false)) return undefined;
  const text = `${inParentheses(`${entryText(change)} ${operator} 0`, change.key)} + ${sum.right.getText()}`;
  const message = `${excerpt(check.test)} only picks a starting value, which \`${operator}\` does without a branch`;
  return safeFinding({ change, check }, { message, edits: [replace(choice, text)], code: [choice] });
}

const isEntry = (side: ts.Expression, target: Entry): boolean => entriesIn(side, target)[0] === unwrap(side);

const holdsNumbers = (target: Entry): boolean => isAlways(valueTypeInSight(target), "number");
