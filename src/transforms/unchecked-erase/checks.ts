// Says whether the code has made sure that an index is not -1.
import { ts } from "ts-morph";
import { calleesOf } from "../../analysis/calls/resolve.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { withoutCycles } from "../../analysis/project/memo.js";
import { isBinary, isEquality } from "../../analysis/project/operators.js";
import { enclosingRoutine, outsideFunctions } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isReference,
  referencesWithin,
  resolveValue,
  writesTo,
} from "../../analysis/project/scope.js";
import { hasPart, isDereference } from "../../analysis/project/shapes.js";
import { isUndefined, numberIn, propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains, findAll } from "../../analysis/project/tree.js";
import { allCallsOf } from "../../analysis/values/callers.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { suggests } from "../../models/name-guesses.js";

const Kind = ts.SyntaxKind;

export function isIndexChecked(position: ts.Expression, splice: ts.Node): boolean {
  const variable = bindingOf(position);
  if (!variable)
    return guardsAt(splice, splice.getSourceFile()).some(
      ({ test }) =>
        !sameExpression(test, position) &&
        findAll(test, ts.isExpression).some((part) =>
          sameExpression(part === test ? part : resolveValue(part), position),
        ),
    );

  // `splice(i, i === -1 ? 0 : 1)`
  const isCounted = referencesWithin(variable, splice).some(
    (use) => use !== position && !ts.isElementAccessExpression(use.parent),
  );
  const since = writesTo(variable).findLast(({ name }) => name.end <= splice.pos)?.name.end ?? 0;
  const earlier = referencesWithin(variable, { pos: since, end: splice.pos });
  return (
    isRuledOutAt(splice, variable) ||
    isCounted ||
    earlier.some((use) => stopsAtMinusOne(use, splice, variable))
  );
}

/** Directly, or through `isFound = index !== -1` or `const item = xs[index]`. */
const restsOn = (test: ts.Node, variable: Binding): boolean =>
  findAll(test, isReference).some((name) => {
    const declared = bindingOf(name)?.declaration;
    const source = latestValue(name) ?? (declared && ts.isVariableDeclaration(declared) ? declared : name);
    return bindingOf(name) === variable || referencesWithin(variable, source).length > 0;
  });

/** What a test gives when the variable is -1, where that is plain. `if (index)` lets -1 through. */
function outcomeAtMinusOne(test: ts.Expression, variable: Binding): boolean | undefined {
  if (bindingOf(test) === variable) return true;
  if (!ts.isBinaryExpression(test) || bindingOf(test.left) !== variable) return undefined;
  const right = unwrap(test.right);
  const number = isUndefined(right) || right.kind === Kind.NullKeyword ? NaN : numberIn(right);
  if (isBinary(test, "<") && propertyRead(right)?.name === "length") return true;
  if (number === undefined) return undefined;
  if (isBinary(test, ">=")) return -1 >= number;
  return isEquality(test) ? (number === -1) === isBinary(test, "===", "==") : undefined;
}

/** An earlier use that throws on -1, or that hands the matter to code out of sight. */
function stopsAtMinusOne(use: ts.Identifier, splice: ts.Node, variable: Binding): boolean {
  const { parent } = wrapped(use);
  if (ts.isElementAccessExpression(parent)) {
    const holder = wrapped(parent).parent;
    if (ts.isVariableDeclaration(holder) && !ts.isIdentifier(holder.name)) return true;
    const element = ts.isVariableDeclaration(holder) ? bindingOf(holder.name) : undefined;
    const reads: ts.Node[] = element
      ? referencesWithin(element, { pos: use.end, end: splice.pos })
      : [parent];
    return reads.some(isDereference);
  }
  // `check(index >= 0, "…")`
  if (
    ts.isBinaryExpression(parent) &&
    isAlways(typeOf(parent), "boolean") &&
    ts.isCallExpression(parent.parent)
  )
    return true;
  return ancestors(use).some((outer) => {
    if (ts.isSwitchStatement(outer)) return contains(outer.expression, use);
    if (contains(outer, splice)) return false;
    // `expect(index).not.toBe(-1)`
    if (isStopping(outer)) return true;
    return (
      ts.isIfStatement(outer) &&
      contains(outer.expression, use) &&
      outcomeAtMinusOne(outer.expression, variable) !== false &&
      hasPart(outer.thenStatement, (part) => isStopping(part))
    );
  });
}

/** A `throw`, or a call that may lead to one: as its code shows, or else as its name suggests. */
function isStopping(node: ts.Node, seen = new Set<ts.Node>()): boolean {
  if (ts.isThrowStatement(node)) return true;
  if (!ts.isCallExpression(node) || !asStatement(node) || seen.has(node)) return false;
  seen.add(node);
  const callees = calleesOf(node.expression);
  if (callees.length === 0)
    return suggests(
      findAll(node.expression, ts.isIdentifier)
        .map(({ text }) => text)
        .join(" "),
      "stops",
    );
  return callees.every(
    ({ body }) => !!body && hasPart(body, (part) => isStopping(part, seen), outsideFunctions),
  );
}

/** By a test on the way, or on the way to each call of the closure that the node is in. */
const isRuledOutAt = withoutCycles(false, (node: ts.Node, variable: Binding): boolean => {
  const rulesOut = ({ test, holds }: Guard): boolean =>
    restsOn(test, variable) && outcomeAtMinusOne(test, variable) !== holds;
  if (guardsAt(node, node.getSourceFile()).some(rulesOut)) return true;
  const routine = enclosingRoutine(node);
  return (
    !contains(routine, variable.declaration) &&
    !!allCallsOf(routine)?.every((call) => isRuledOutAt(call, variable))
  );
});
