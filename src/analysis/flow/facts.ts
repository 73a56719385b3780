// What a route knows about flags and repeated tests, so that `found = true; … if (found) break;` is one route.
import { ts } from "ts-morph";
import { expressionKey } from "../project/expression-key.js";
import { memo } from "../project/memo.js";
import { isAssignment, isBinary, isEquality, isNot, isUpdate } from "../project/operators.js";
import { bindingOf, isReference } from "../project/scope.js";
import {
  dottedName,
  isAccess,
  isUndefined,
  methodCall,
  numberIn,
  unwrap,
  wrapped,
} from "../project/syntax.js";
import { findAll, isLoop } from "../project/tree.js";

/** Whether a test, by its key, is truthy. */
export type Facts = ReadonlyMap<string, boolean>;

export interface FactKeeper {
  after(node: ts.Node, facts: Facts): Facts;
  /** Undefined when the facts contradict the outcome. */
  assume(test: ts.Expression, holds: boolean, facts: Facts): Facts | undefined;
}

/** A test as "`subject` is truthy" or "`subject` equals `constant`", possibly negated. */
interface Claim {
  subject: string;
  constant?: string;
  negated: boolean;
}

const Kind = ts.SyntaxKind;

/** The truthiness of an expression that always has the same. */
export function fixedTruth(expression: ts.Expression): boolean | undefined {
  const node = unwrap(expression);
  if (
    node.kind === Kind.TrueKeyword ||
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isNewExpression(node)
  )
    return true;
  if (node.kind === Kind.FalseKeyword || node.kind === Kind.NullKeyword || isUndefined(node)) return false;
  if (ts.isStringLiteralLike(node)) return node.text !== "";
  if (isNot(node)) return fixedTruth(node.operand) === undefined ? undefined : !fixedTruth(node.operand);
  if (isBinary(node, "=")) return fixedTruth(node.right);
  if (methodCall(node)?.name === "splice") return true;
  const number = numberIn(node);
  return number === undefined ? undefined : number !== 0;
}

const isEnumMember = (node: ts.Expression): boolean => /^[A-Z]\w*\.[A-Z]\w*$/.test(dottedName(node) ?? "");

function claimOf(expression: ts.Expression): Claim {
  const test = unwrap(expression);
  if (isNot(test)) {
    const claim = claimOf(test.operand);
    return { ...claim, negated: !claim.negated };
  }
  if (!isEquality(test)) return { subject: expressionKey(test), negated: false };
  const negated = isBinary(test, "!==", "!=");
  const right = unwrap(test.right);
  if (right.kind === Kind.TrueKeyword || right.kind === Kind.FalseKeyword) {
    return { subject: expressionKey(test.left), negated: negated !== (right.kind === Kind.FalseKeyword) };
  }
  if (ts.isStringLiteralLike(right) || numberIn(right) !== undefined || isEnumMember(right)) {
    return { subject: expressionKey(test.left), constant: expressionKey(right), negated };
  }
  return { subject: `${expressionKey(test.left)} equals ${expressionKey(right)}`, negated };
}

/** Whether an expression's truthiness decides where control goes. */
function isTest(node: ts.Node): node is ts.Expression {
  if (!ts.isExpression(node) || unwrap(node) !== node || isNot(node) || isBinary(node, "&&", "||"))
    return false;
  const outer = wrapped(node);
  const { parent } = outer;
  if (isNot(parent) || isBinary(parent, "&&", "||") || ts.isReturnStatement(parent)) return true;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent))
    return parent.expression === outer;
  return (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) && parent.condition === outer;
}

const factKey = ({ subject, constant }: Claim): string => (constant ? `${subject} is ${constant}` : subject);

/** Keeps facts only about what the region tests twice, or tests and assigns, since each may double the routes. */
export const factKeeper = memo((region: ts.Node): FactKeeper => {
  const tested = new Set<string>();
  const tracked = new Set<string>();
  const flags = new Set<string>();
  /** The loop's own tests of the form `variable === null`, by the variable. */
  const nullTests = new Map<string, string>();
  for (const test of findAll(region, isTest)) {
    const { subject } = claimOf(test);
    if (findAll(test, (part) => ts.isCallExpression(part) || isUpdate(part) || isAssignment(part)).length > 0)
      continue;
    if (tested.has(subject)) tracked.add(subject);
    tested.add(subject);
    if (bindingOf(isEquality(test) ? test.left : test)) flags.add(subject);
    const isInHead = isLoop(region) && test.end <= region.statement.pos;
    if (isInHead && isEquality(test) && (test.right.kind === Kind.NullKeyword || isUndefined(test.right)))
      nullTests.set(expressionKey(test.left), subject);
  }

  const without = (facts: Facts, isStale: (key: string) => boolean): Facts =>
    [...facts.keys()].some(isStale) ? new Map([...facts].filter(([key]) => !isStale(key))) : facts;

  function afterWrite(target: ts.Node, value: ts.Expression | undefined, facts: Facts): Facts {
    const names =
      ts.isIdentifier(target) || isAccess(target)
        ? [target]
        : findAll(target, (part) => isReference(part) || ts.isIdentifier(part));
    const keys = names.map(expressionKey);
    const rest = without(facts, (fact) => keys.some((key) => mentions(fact, key)));
    const truth = value && ts.isIdentifier(target) ? fixedTruth(value) : undefined;
    const [key] = keys;
    return truth !== undefined && key && flags.has(key) ? new Map(rest).set(key, truth) : rest;
  }

  return {
    after(node, facts) {
      if (isAssignment(node))
        return afterWrite(unwrap(node.left), isBinary(node, "=") ? node.right : undefined, facts);
      if (ts.isVariableDeclaration(node)) return afterWrite(node.name, node.initializer, facts);
      // `found.isOpen()` would have thrown for `found === null`.
      if (ts.isPropertyAccessExpression(node) && !node.questionDotToken && nullTests.size > 0) {
        const subject = ts.isIdentifier(node.expression) && nullTests.get(expressionKey(node.expression));
        if (subject && !facts.has(subject)) return new Map(facts).set(subject, false);
      }
      if (facts.size === 0) return facts;
      if (isUpdate(node)) return afterWrite(unwrap(node.operand), undefined, facts);
      const call = methodCall(node);
      // The call may change its receiver, as `xs.splice(i, 1)` changes `xs[i]`.
      if (call) {
        const key = expressionKey(call.receiver);
        return without(facts, (fact) => fact !== key && fact !== nullTests.get(key) && mentions(fact, key));
      }
      // The variables of an inner walk are new on each iteration.
      return ts.isParameter(node) ? afterWrite(node.name, undefined, facts) : facts;
    },
    assume(test, holds, facts) {
      // Their operands have been assumed one by one.
      if (isBinary(test, "&&", "||") || ts.isConditionalExpression(test)) return facts;
      const fixed = fixedTruth(test);
      if (fixed !== undefined) return fixed === holds ? facts : undefined;
      const claim = claimOf(test);
      const truth = holds !== claim.negated;
      const known = facts.get(factKey(claim));
      if (known !== undefined) return known === truth ? facts : undefined;
      const equalsAnother = [...facts].some(
        ([fact, isSo]) => isSo && fact.startsWith(`${claim.subject} is `),
      );
      if (claim.constant && equalsAnother) return truth ? undefined : facts;
      return tracked.has(claim.subject) ? new Map(facts).set(factKey(claim), truth) : facts;
    },
  };
});

function mentions(fact: string, key: string): boolean {
  for (let at = fact.indexOf(key); at !== -1; at = fact.indexOf(key, at + 1)) {
    if (!/\w/.test(fact.charAt(at + key.length))) return true;
  }
  return false;
}
