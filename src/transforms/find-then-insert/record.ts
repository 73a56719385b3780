//   if (!byLength[n]) byLength[n] = [];   →   (byLength[n] ??= []).push(word);
//   byLength[n].push(word);
import { ts } from "ts-morph";
import { type Entry, entryOf, sameEntry } from "../../analysis/collections/entries.js";
import type { Check } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { alwaysRuns, runBefore } from "../../analysis/flow/order.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { memo } from "../../analysis/project/memo.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import { outsideFunctions } from "../../analysis/project/routines.js";
import { callsMethod, isDereference, onlyOf, withAssertion } from "../../analysis/project/shapes.js";
import { excerpt, methodCall, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, findAll, siblingOf } from "../../analysis/project/tree.js";
import { aliasesOf, type AliasSet, isBareObject } from "../../analysis/values/aliases.js";
import {
  FALSY,
  falsyKindsOf,
  falsyKindsOfType,
  isFreshObject,
  NULL,
  NULLISH,
} from "../../analysis/values/falsiness.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives } from "../../analysis/values/types/type.js";
import { followsComment, hasComments } from "../../rewrite/comments.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { entryText, inParentheses } from "../../rewrite/entries.js";
import { editedText, movedText } from "../../rewrite/expressions.js";
import { fits, layoutAt, semicolonAt } from "../../rewrite/layout.js";
import { replaceStatement, rewriteStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { neverHolds, valueTypeInSight } from "./collections.js";
import { type Insert, matchAppend, plainBranch, readOf, replacing, safeFinding, type Site } from "./site.js";
import { mayRetarget } from "./stability.js";

/** The first mention of the entry in a statement, unless that is inside a block or a literal. */
function leadingEntry(statement: ts.Statement, target: Entry): ts.ElementAccessExpression | undefined {
  const [entry] = entriesIn(statement, target);
  const isNested = (node: ts.Node): boolean =>
    ts.isBlock(node) || ts.isCaseBlock(node) || ts.isObjectLiteralExpression(node);
  return entry && !ancestors(entry, statement.parent).some(isNested) ? entry : undefined;
}

const firstLine = (text: string): string => text.split("\n")[0] ?? "";

/** The next statement with the assignment in place of its one read of the entry. */
function merged(insert: Insert, assignment: string, next: ts.Statement): string | undefined {
  const entry = onlyOf(entriesIn(next, insert));
  if (!entry || writerOf(entry) || !alwaysRuns(entry, next)) return undefined;
  const node = falsyKindsOf(insert.value) & NULLISH ? entry : withAssertion(entry);
  // One expression reads well only for a plain `push` or `add`, and without semicolons it would start with `;(`.
  const call = methodCall(node.parent.parent);
  if (call?.receiver !== node || !callsMethod(call.node, "push", "add")) return undefined;
  if (asStatement(call.node) !== next || !semicolonAt(next) || /\?\?=|\|\|=/.test(next.getText()))
    return undefined;
  const text = editedText(next, [replace(node, inParentheses(assignment, insert.key))]);
  if (assignment.includes("\n") || !fits(firstLine(text), next)) return undefined;
  // r[k] = build(k++); r[k].push(x);
  if (mayRetarget(insert.value, insert)) return undefined;
  // A reactive proxy, or a setter that keeps something else than it is given.
  if (!isUnwatched(insert)) return undefined;
  return text;
}

function fillEdits(insert: Insert, value: ts.Expression, statement: ts.Statement, operator: string): Edit[] {
  const { semi, indent } = layoutAt(statement);
  const next = siblingOf(statement, 1);
  const { left } = insert.node as ts.BinaryExpression;
  const assignment = `${left.getText()} ${operator} ${movedText(value, indent)}`;
  const isAdjacent = next && !hasComments(statement, [left, value]) && !followsComment(next);
  const line = isAdjacent && merged(insert, assignment, next);
  if (line) return replaceStatement(statement, [line]).map((edit) => ({ ...edit, end: next.end }));
  return rewriteStatement(statement, [assignment + semi], [left, value]);
}

/** The check only fills a gap, and the next statement uses the entry. */
export function recordCreation(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = check.hit.length === 0 ? plainBranch(site) : undefined;
  const next = statement && siblingOf(statement, 1);
  const entry = next && leadingEntry(next, change);
  if (!entry) return undefined;
  const isStable = runBefore(entry, next).every((part) => !mayRetarget(part, change));
  const operator = operatorFor(check, isStable && isDereference(entry) && alwaysRuns(entry, next));
  if (!operator) return undefined;
  const message = `${excerpt(check.test)} and ${excerpt(change.node)} name the entry twice; \`${operator}\` tests and fills it in one step`;
  return safeFinding(site, message, fillEdits(change, change.value, statement, operator), [statement, next]);
}

/** `r[k] = r[k] || []; r[k].push(x);` */
export function recordRefill(change: Insert): Finding | undefined {
  const statement = asStatement(change.node);
  const next = statement && siblingOf(statement, 1);
  const choice = unwrap(change.value);
  if (!statement || !next || change.via !== "=" || !isBinary(choice, "||", "??")) return undefined;
  const lookup = readOf(choice.left, change);
  const entry = leadingEntry(next, change);
  if (!lookup || !entry || !isFreshObject(unwrap(choice.right))) return undefined;
  // Storing an inherited value again makes it the object's own, but a `push` on it throws either way.
  if (!callsMethod(wrapped(entry).parent.parent, "push", "add")) return undefined;
  const operator = operatorFor({ misses: isBinary(choice, "||") ? "falsy" : "nullish", lookup });
  // A proxy or a setter may notice the store that is left out.
  if (!operator || !isUnwatched(change)) return undefined;
  const message = `${excerpt(change.node)} stores the entry again and the next line fetches it again; \`${operator}\` does both once`;
  const edits = fillEdits(change, choice.right, statement, operator);
  return safeFinding({ change }, message, edits, [statement, next]);
}

/** `if (r[k]) r[k].push(x); else r[k] = [x];` */
export function recordAppend(site: Site): Finding | undefined {
  const { change, check } = site;
  const append = matchAppend(site);
  if (!append) return undefined;
  // A watcher would see the empty list first.
  if (mayBeWrapped(change.holder)) return undefined;
  const operator = operatorFor(check, true);
  if (!operator) return undefined;
  const { statement, onHit, empty, action } = append;
  const { semi, indent } = layoutAt(statement);
  const fill = `${entryText(change)} ${operator} ${empty}`;
  const oneLine = `${inParentheses(fill, change.key)}${action}`;
  const isMerged = !!semi && isUnwatched(change) && fits(firstLine(oneLine + semi), statement);
  const message = `${excerpt(check.test)} picks between adding to the entry and starting it; \`${operator}\` serves for both`;
  return replacing(site, message, isMerged ? [oneLine] : [fill, movedText(onHit, indent)]);
}

const madeAs = memo(({ isForeign, sources }: AliasSet): "bare" | "plain" | undefined => {
  if (isForeign) return undefined;
  if (sources.every(isBareObject)) return "bare";
  const isPlain = (source: ts.Expression): boolean =>
    isBareObject(source) || ts.isArrayLiteralExpression(source) || ts.isObjectLiteralExpression(source);
  return sources.every(isPlain) ? "plain" : undefined;
});

/** Whether the key may be `constructor`, `toString` or another name that every object has. */
export function mayBeInherited({ holder, key }: Entry): boolean {
  const isOwn = alternatives(typeOf(key)).every(
    (type) =>
      type.kind === "primitive" &&
      (type.name === "number" || (typeof type.literal === "string" && !(type.literal in Object.prototype))),
  );
  return !isOwn && madeAs(aliasesOf(holder)) !== "bare";
}

type Test = Pick<Check, "misses" | "lookup">;

/** The assignment operator that takes the same for a miss as the check does. */
export function operatorFor({ misses, lookup }: Test, isDereferenced = false): string | undefined {
  // `??=` and `||=` are newer than the project allows.
  if (!allowsSyntaxOf(2021, lookup.node)) return undefined;
  if (misses === "nullish") return "??=";
  if (misses === "falsy") return falsyKindsOfType(valueTypeInSight(lookup)) & FALSY ? "||=" : "??=";
  // `hasOwn` does not find an inherited `constructor`, where `??=` does.
  if (lookup.via === "own" && mayBeInherited(lookup)) return undefined;
  // A stored `null` counts as present, and for `in` so does a stored `undefined`.
  if (!neverHolds(lookup, misses === "absent" ? NULLISH : NULL, isDereferenced)) return undefined;
  return "??=";
}

export const entriesIn = (code: ts.Node, target: Entry): ts.ElementAccessExpression[] =>
  findAll(code, ts.isElementAccessExpression, outsideFunctions).filter((entry) =>
    sameEntry(entryOf(entry), target),
  );

/** `(r[k] ??= []).push(x)` pushes to the raw array, which a reactive proxy around `r` does not notice. */
const isUnwatched = ({ holder }: Entry): boolean => !!madeAs(aliasesOf(holder)) && !mayBeWrapped(holder);
