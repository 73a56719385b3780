// Look-ups that can simply go.
//
//   if (!seen.has(id)) seen.add(id);     →   seen.add(id);
//   m.set(k, []); list = m.get(k);       →   list = []; m.set(k, list);
import { ts } from "ts-morph";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isBinary } from "../../analysis/project/operators.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { soleExpression } from "../../analysis/project/shapes.js";
import { excerpt, unwrap } from "../../analysis/project/syntax.js";
import { asStatement, siblingOf } from "../../analysis/project/tree.js";
import { commentLines } from "../../rewrite/comments.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { callText, replaceInCondition } from "../../rewrite/entries.js";
import { movedText } from "../../rewrite/expressions.js";
import { indentOf, layoutAt } from "../../rewrite/layout.js";
import { replaceStatement, rewriteStatement } from "../../rewrite/statements.js";
import type { Finding } from "../rule.js";
import { kindOf } from "./collections.js";
import { withNeedlessWrappers } from "./reads.js";
import { isWhole, readOf, safeFinding, type Site, soleAction, statementOf, type Upsert } from "./site.js";
import { mayRetarget } from "./stability.js";

export function needlessHas(site: Upsert): Finding | undefined {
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
  return safeFinding(site, message, edits, [statement]);
}

function unconditional({ change: { node } }: Upsert, statement: ts.Statement): Edit[] {
  const { semi, indent, unit } = layoutAt(statement);
  const { parent } = statement;
  const isElse = ts.isIfStatement(parent) && parent.elseStatement === statement;
  // An `else` keeps the braces that its `if` had.
  if (isElse && ts.isIfStatement(statement) && ts.isBlock(statement.thenStatement)) {
    const inner = [...commentLines(statement, [node]), movedText(node, indent + unit) + semi];
    return replaceStatement(statement, ["{", inner, "}"], 1);
  }
  return rewriteStatement(statement, [movedText(node, indent) + semi], [node]);
}

/** `if (id && !seen.has(id))` becomes `if (id)`. */
function withoutLastOperand({ check }: Upsert): Edit[] | undefined {
  const condition = unwrap(check.condition);
  const isLast = isBinary(condition, "&&") && condition.right === check.test;
  if (!isLast || !ts.isIfStatement(check.branching) || check.branching.elseStatement) return undefined;
  const { left } = condition;
  const kept = ts.isParenthesizedExpression(left) && !isBinary(left.expression, "=") ? left.expression : left;
  return [replaceInCondition(check, condition, kept.getText())];
}

/** A variable is given what has just been stored, by another look-up. */
export function refetch(site: Site): Finding | undefined {
  const { change, check } = site;
  const statement = asStatement(change.node);
  const next = statement && siblingOf(statement, 1);
  const fetch = soleExpression(next);
  if (!statement || !next || !fetch || !isBinary(fetch, "=")) return undefined;
  if (!check.variable || bindingOf(fetch.left) !== check.variable) return undefined;
  const read = readOf(fetch.right, change);
  if (!read || withNeedlessWrappers(read) !== fetch.right) return undefined;
  // lists.set(key, build(key++))
  if (mayRetarget(change.value, change)) return undefined;
  // node = node.children.get(key) would move on before the insert.
  if (mayRetarget(fetch, change)) return undefined;
  // An observable map keeps a copy of the array that it is given, and so may a look-alike.
  if (mayBeWrapped(change.holder) || kindOf(change.holder) !== "map") return undefined;
  const { name } = check.variable;
  const edits = [
    replace(change.node, `${name} = ${movedText(change.value, indentOf(statement))}`),
    replace(fetch, callText(change, "set", name)),
  ];
  const message = `${excerpt(read.node)} fetches what ${excerpt(change.node)} has just stored`;
  return safeFinding(site, message, edits, [statement, next]);
}
