//   if (!seen.has(id)) seen.add(id);   →   seen.add(id);
import { ts } from "ts-morph";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isBinary } from "../../analysis/project/operators.js";
import { excerpt, unwrap } from "../../analysis/project/syntax.js";
import { commentLines } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { movedText } from "../../rewrite/expressions.js";
import { layoutAt } from "../../rewrite/layout.js";
import { replaceStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { kindOf } from "./collections.js";
import { isWhole, replaceInCondition, safeFinding, type Site, soleAction, statementOf } from "./site.js";

export function needlessHas(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = statementOf(check);
  if (!statement || check.lookup.via !== "has" || check.variable) return undefined;
  const [acting, other] = change.op === "delete" ? [check.hit, check.miss] : [check.miss, check.hit];
  const twin = soleAction(other);
  const isSameBothWays = !!twin && sameExpression(twin, change.node) && isWhole(check);
  const isIdle = change.via !== "set" && other.length === 0;
  if (soleAction(acting) !== change.node || !(isIdle || isSameBothWays)) return undefined;
  if (acting.some((part) => part.end > statement.end)) return undefined;
  const edits = isWhole(check) ? unconditional(site, statement) : withoutLastOperand(site);
  if (!edits) return undefined;
  // The `add` of a look-alike may count, or complain about a duplicate.
  if (!kindOf(change.holder)) return undefined;
  const reason = isSameBothWays
    ? "both branches do the same"
    : `${excerpt(change.node)} does nothing when the key is ${change.op === "delete" ? "absent" : "there already"}`;
  const message = `${excerpt(check.lookup.node)} is a needless look-up: ${reason}`;
  return safeFinding(site, { message, edits, code: [statement] });
}

function unconditional({ change }: Site, statement: ts.Statement): Edit[] {
  const { semi, indent } = layoutAt(statement);
  const action = movedText(change.node, indent) + semi;
  const comments = commentLines(statement, [change.node]);
  const { parent } = statement;
  const isElse = ts.isIfStatement(parent) && parent.elseStatement === statement;
  // An `else` keeps the braces that its `if` had.
  if (isElse && ts.isIfStatement(statement) && ts.isBlock(statement.thenStatement)) {
    const inner = movedText(change.node, indent + layoutAt(statement).unit) + semi;
    return replaceStatement(statement, ["{", [...comments, inner], "}"], 1);
  }
  return replaceStatement(statement, [...comments, action]);
}

/** `if (id && !seen.has(id))` becomes `if (id)`. */
function withoutLastOperand({ check }: Site): Edit[] | undefined {
  const condition = unwrap(check.condition);
  const isLast = isBinary(condition, "&&") && condition.right === check.test;
  if (!isLast || !ts.isIfStatement(check.branching) || check.branching.elseStatement) return undefined;
  const { left } = condition;
  const kept = ts.isParenthesizedExpression(left) && !isBinary(left.expression, "=") ? left.expression : left;
  return [replaceInCondition(check, condition, kept.getText())];
}
