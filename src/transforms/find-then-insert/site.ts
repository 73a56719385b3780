// What the forms of this rule share: the matched place, and the making of a finding.
import { ts } from "ts-morph";
import { type Access, accessOf, type Entry, sameEntry } from "../../analysis/collections/entries.js";
import type { Check } from "../../analysis/collections/presence.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isGlobal } from "../../analysis/project/scope.js";
import { onlyOf, soleExpression } from "../../analysis/project/shapes.js";
import { unwrap } from "../../analysis/project/syntax.js";
import { asStatement, statementsOf } from "../../analysis/project/tree.js";
import { commentsIn } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { movedText } from "../../rewrite/expressions.js";
import { indentOf, semicolonAt } from "../../rewrite/layout.js";
import { rewriteStatement } from "../../rewrite/statements.js";
import type { Finding, Fix } from "../rule.js";
import { isInert, isRepeatableEntry, mayChange } from "./stability.js";

export interface Upsert {
  /** The insert, or the delete. */
  change: Access;
  check: Check;
}

export type Insert = Access & { value: ts.Expression };

export interface Site extends Upsert {
  change: Insert;
}

/** Whether the presence test is all that the branch asks. */
export const isWhole = ({ test, condition }: Check): boolean => unwrap(test) === unwrap(condition);

/** The statement that does nothing but branch: an `if`, or `a || b;` and its kin. */
export const statementOf = ({ branching }: Check): ts.Statement | undefined =>
  ts.isIfStatement(branching) ? branching : asStatement(branching);

/** The statements of one side of a check, without their braces. */
export const partsOf = (side: readonly ts.Node[]): ts.Node[] =>
  side.flatMap<ts.Node>((part) => (ts.isBlock(part) ? statementsOf(part) : part));

/** The expression that is all that one side of a check does. */
export const soleAction = (side: readonly ts.Node[]): ts.Expression | undefined =>
  soleExpression(onlyOf(side));

/** The read of the entry that an expression is, wrappers aside. */
export function readOf(expression: ts.Expression, target: Entry): Access | undefined {
  const access = accessOf(unwrap(expression));
  return access?.op === "get" && sameEntry(access, target) ? access : undefined;
}

/** The statement of a check that asks one thing, and on a miss does nothing but the insert. */
export const plainBranch = ({ change, check }: Upsert): ts.Statement | undefined =>
  !check.variable && isWhole(check) && soleAction(check.miss) === change.node
    ? statementOf(check)
    : undefined;

/**
 * Correct code is reported only with a safe fix. This checks what every such fix requires.
 * `code` is what the edits lie in.
 */
export function safeFinding(
  { change, check }: Partial<Upsert> & { change: Access },
  message: string,
  edits: Edit[],
  code: readonly ts.Node[],
): Finding | undefined {
  // if (seen?.has(id)) also asks whether there is a `seen`.
  if ([change, check?.lookup].some((access) => access && ts.isOptionalChain(access.node))) return undefined;
  // if (!slots.has(next())) slots.set(next(), []);
  if (!isRepeatableEntry(change)) return undefined;
  const written = edits.map(({ text }) => text.replace(/\s+/g, " ")).join("");
  const isLost = code
    .flatMap((part) => commentsIn(part))
    .filter((comment) => edits.some(({ start, end }) => start < comment.end && comment.start < end))
    .some(({ text }) => !written.includes(text.replace(/\s+/g, " ")));
  // m.has(/* the user's */ id)
  if (isLost) return undefined;

  const start = Math.min(...code.map((part) => part.getStart()));
  const end = Math.max(...code.map((part) => part.end));
  const remedy: Fix = { safety: "safe", form: "upsert", edits, extent: { start, end } };
  const context = check && (statementOf(check) ?? check.branching);
  return { level: "tidy", node: change.node, context, message, remedy };
}

/** The finding that puts statements in place of the check, below the comments that stood in it outside `kept`. */
export function replacing(
  site: Site,
  message: string,
  code: string[],
  kept?: ts.Node[],
): Finding | undefined {
  const statement = statementOf(site.check) as ts.Statement;
  const lines = code.map((line) => line + semicolonAt(statement));
  return safeFinding(site, message, rewriteStatement(statement, lines, kept), [statement]);
}

export interface Append {
  statement: ts.Statement;
  onHit: ts.Expression;
  /** `[]` or `new Set()`. */
  empty: string;
  /** `.push(item)` or `.add(item)`. */
  action: string;
}

/** A check whose hit adds an item to the entry, and whose miss starts the entry with that item. */
export function matchAppend({ change, check }: Site): Append | undefined {
  const statement = plainBranch({ change, check });
  const onHit = soleAction(check.hit);
  const added = onHit && accessOf(onHit);
  if (!statement || !added?.value || !readOf(added.holder, change)) return undefined;

  const first = unwrap(change.value);
  const isSet = ts.isNewExpression(first) && isGlobal(first.expression, "Set");
  const list = isSet ? onlyOf(first.arguments) : first;
  const item = list && ts.isArrayLiteralExpression(list) ? onlyOf(list.elements) : undefined;
  if (!item || !sameExpression(item, added.value)) return undefined;
  if (isSet ? added.via !== "add" : added.via !== "push" && added.via !== "unshift") return undefined;
  // The item would be made after the entry is there: [lists.size], or [mayThrow()].
  if (!isInert(item, change) || mayChange(change.node, item, change)) return undefined;
  const action = `.${added.via}(${movedText(added.value, indentOf(statement))})`;
  return { statement, onHit: added.node, empty: isSet ? "new Set()" : "[]", action };
}
