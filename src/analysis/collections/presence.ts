// Finds the test that asks "is the key there?" on the way to an insert, and the code on each side of it.
import { ts } from "ts-morph";
import { fixedTruth } from "../flow/facts.js";
import { alwaysLeaves } from "../flow/order.js";
import { sameExpression } from "../project/expression-key.js";
import { memo } from "../project/memo.js";
import { isBinary, isNot } from "../project/operators.js";
import { enclosingRoutine, isFunction } from "../project/routines.js";
import { type Binding, bindingOf } from "../project/scope.js";
import { firstIndex, groupBy } from "../project/sorted.js";
import { isUndefined, numberIn, unwrap } from "../project/syntax.js";
import { contains, findAll, firstFrom, siblingsOf } from "../project/tree.js";
import { collectionKey } from "../values/paths.js";
import { latestValue } from "../values/reaching.js";
import { type Access, accessOf, sameEntry, sameHolder } from "./entries.js";

export interface Presence {
  lookup: Access;
  /** What the test takes for a miss. */
  misses: "absent" | "undefined" | "nullish" | "falsy";
  /** The look-up, or the variable that holds its result, where the test names it. */
  subject: ts.Expression;
  variable?: Binding;
  /** The subject with the negations and the comparison around it. */
  test: ts.Expression;
  /** Whether `test` is truthy on a hit. */
  isHit: boolean;
}

export interface Check extends Presence {
  /** An `if`, a `?:`, or a `&&`, `||` or `??`. */
  branching: ts.Node;
  /** All of its condition, of which `test` may be one operand. */
  condition: ts.Expression;
  /** What runs on each outcome. After a branch that always leaves, the statements below belong to the other. */
  hit: readonly ts.Node[];
  miss: readonly ts.Node[];
}

const Kind = ts.SyntaxKind;

function lookupIn(expression: ts.Expression): Pick<Presence, "lookup" | "subject" | "variable"> | undefined {
  const subject = unwrap(expression);
  const isAssigned = isBinary(subject, "=");
  const source = isAssigned
    ? subject.right
    : ts.isIdentifier(subject)
      ? ifPresent(latestValue(subject))
      : subject;
  const lookup = source && accessOf(unwrap(source));
  if (!lookup || lookup.op === "insert" || lookup.op === "delete") return undefined;
  return { lookup, subject, variable: bindingOf(isAssigned ? subject.left : subject) };
}

/** The look-up in `cache && cache.get(key)` or `cache ? cache.get(key) : null`. */
function ifPresent(value: ts.Expression | undefined): ts.Expression | undefined {
  const node = value && unwrap(value);
  const [tested, used] = !node
    ? []
    : isBinary(node, "&&")
      ? [node.left, node.right]
      : ts.isConditionalExpression(node) && fixedTruth(node.whenFalse) === false
        ? [node.condition, node.whenTrue]
        : [];
  const holder = used && accessOf(unwrap(used))?.holder;
  return tested && holder && sameExpression(tested, holder) ? used : value;
}

/** Whether `position <operator> <number>` means found. */
const positionTests = new Map(
  Object.entries({
    "=== -1": false,
    "== -1": false,
    "< 0": false,
    "<= -1": false,
    "!== -1": true,
    "!= -1": true,
    ">= 0": true,
    "> -1": true,
  }),
);

export function presenceOf(test: ts.Expression): Presence | undefined {
  const node = unwrap(test);
  if (isNot(node)) {
    const inner = presenceOf(node.operand);
    return inner && { ...inner, test, isHit: !inner.isHit };
  }
  if (ts.isPrefixUnaryExpression(node) && node.operator === Kind.TildeToken) {
    const found = lookupIn(node.operand);
    return found?.lookup.op === "position" ? { ...found, test, misses: "absent", isHit: true } : undefined;
  }
  const found = lookupIn(node);
  if (found?.lookup.op === "position") return undefined;
  if (found) return { ...found, test, misses: found.lookup.op === "has" ? "absent" : "falsy", isHit: true };
  if (!ts.isBinaryExpression(node)) return undefined;
  const operator = node.operatorToken.getText();
  const compared =
    comparedPresence(node.left, operator, node.right) ??
    (/^[=!]=/.test(operator) ? comparedPresence(node.right, operator, node.left) : undefined);
  return compared && { ...compared, test };
}

function comparedPresence(
  side: ts.Expression,
  operator: string,
  other: ts.Expression,
): Omit<Presence, "test"> | undefined {
  const [subject, constant] = [unwrap(side), unwrap(other)];
  const isTypeOf = ts.isTypeOfExpression(subject);
  const found = lookupIn(isTypeOf ? subject.expression : subject);
  if (!found) return undefined;
  if (found.lookup.op === "position") {
    const isHit = positionTests.get(`${operator} ${numberIn(constant)}`);
    return isHit === undefined ? undefined : { ...found, misses: "absent", isHit };
  }
  if (!/^[=!]==?$/.test(operator)) return undefined;
  const differs = operator.startsWith("!");
  if (found.lookup.op === "has") {
    const isBoolean = constant.kind === Kind.TrueKeyword || constant.kind === Kind.FalseKeyword;
    const isHit = (constant.kind === Kind.TrueKeyword) !== differs;
    return isBoolean && !isTypeOf ? { ...found, misses: "absent", isHit } : undefined;
  }
  const isLoose = operator.length === 2 && !isTypeOf;
  const isMiss = isTypeOf
    ? ts.isStringLiteralLike(constant) && constant.text === "undefined"
    : isUndefined(constant) || (isLoose && constant.kind === Kind.NullKeyword);
  return isMiss ? { ...found, misses: isLoose ? "nullish" : "undefined", isHit: differs } : undefined;
}

/** The presence tests among a condition's operands, each with whether a hit makes the whole truthy. */
function presencesIn(condition: ts.Expression): [Presence, boolean][] {
  const whole = presenceOf(condition);
  if (whole) return [[whole, whole.isHit]];
  const node = unwrap(condition);
  if (isNot(node)) return presencesIn(node.operand).map(([presence, onHit]) => [presence, !onHit]);
  return isBinary(node, "&&", "||") ? [...presencesIn(node.left), ...presencesIn(node.right)] : [];
}

/** The statements below one in its list. */
export function statementsAfter(statement: ts.Node): ts.Statement[] {
  const siblings = siblingsOf(statement);
  return siblings?.slice(firstFrom(siblings, statement.pos) + 1) ?? [];
}

function conditionIn(node: ts.Node): ts.Expression | undefined {
  if (ts.isIfStatement(node)) return node.expression;
  return ts.isConditionalExpression(node)
    ? node.condition
    : isBinary(node, "&&", "||", "??")
      ? node.left
      : undefined;
}

type Sides = [whenTrue: readonly ts.Node[], whenFalse: readonly ts.Node[]];

function sidesOf(node: ts.Node): Sides {
  if (ts.isConditionalExpression(node)) return [[node.whenTrue], [node.whenFalse]];
  if (isBinary(node, "&&")) return [[node.right], []];
  if (isBinary(node, "||", "??")) return [[], [node.right]];
  const side = (own?: ts.Statement, other?: ts.Statement): ts.Node[] => [
    ...(own ? [own] : []),
    ...(alwaysLeaves(other) && !alwaysLeaves(own) ? statementsAfter(node) : []),
  ];
  const { thenStatement, elseStatement } = node as ts.IfStatement;
  return [side(thenStatement, elseStatement), side(elseStatement, thenStatement)];
}

/** The checks that a piece of code makes by branching; none if it is no branch. */
export const checksAt = memo((branching: ts.Node): Check[] => {
  const condition = conditionIn(branching);
  // The sides need the function's graph.
  const presences = condition ? presencesIn(condition) : [];
  if (!condition || presences.length === 0) return [];
  const [whenTrue, whenFalse] = sidesOf(branching);
  const isNullish = isBinary(branching, "??");
  return presences.map(([presence, onHit]) => ({
    ...presence,
    misses: isNullish ? "nullish" : presence.misses,
    branching,
    condition,
    hit: onHit ? whenTrue : whenFalse,
    miss: onHit ? whenFalse : whenTrue,
  }));
});

/** Whether a look-up asks for what a change adds or removes. A searched array may be given any element. */
export const asksFor = (lookup: Access, change: Access): boolean =>
  lookup.search && (lookup.search.field || !lookup.search.isPlain)
    ? sameHolder(lookup, change)
    : sameEntry(lookup, change);

/** The nearest check of the same key above a change in its function, whether or not it guards the change. */
export const checkBefore = memo((change: Access): Check | undefined => {
  const checks = checksByHolder(enclosingRoutine(change.node)).get(collectionKey(change.holder)) ?? [];
  for (let at = firstIndex(checks, ({ branching }) => branching.pos > change.node.pos) - 1; at >= 0; at--) {
    const { branching, condition, lookup, turn } = checks[at] as Test;
    const isAbove =
      contains(branching, change.node) ||
      (ts.isIfStatement(branching) && !!siblingsOf(branching) && contains(branching.parent, change.node));
    if (isAbove && !contains(condition, change.node) && asksFor(lookup, change))
      return checksAt(branching)[turn];
  }
  return undefined;
});

/** The check that lets an insert run on a miss, or a delete on a hit. */
export function guardOf(change: Access): Check | undefined {
  const check = checkBefore(change);
  return check && isIn(change.op === "delete" ? check.hit : check.miss, change.node) ? check : undefined;
}

/** The nth check of a branching, without its sides, which need the function's graph. */
type Test = Pick<Check, "branching" | "condition" | "lookup"> & { turn: number };

const checksByHolder = memo((routine: ts.Node): Map<string, Test[]> => {
  const branchings = findAll(
    routine,
    (node) => !!conditionIn(node),
    (node) => node === routine || !isFunction(node),
  );
  const tests = branchings.flatMap((branching) => {
    const condition = conditionIn(branching) as ts.Expression;
    return presencesIn(condition)
      .map(([{ lookup }], turn) => ({ branching, condition, lookup, turn }))
      .reverse();
  });
  return groupBy(tests, ({ lookup }) => collectionKey(lookup.holder));
});

export const isIn = (side: readonly ts.Node[], node: ts.Node): boolean =>
  side.some((part) => contains(part, node));
