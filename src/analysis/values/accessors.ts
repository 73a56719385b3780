// Sees through `this.items` and `this.getItems()`, where the same class only hands out a field.
import { ts } from "ts-morph";
import { plainFunction } from "../calls/effects.js";
import { memo, memoByName } from "../project/memo.js";
import { namesakesWithin } from "../project/file-index.js";
import { type Path, pathOf, thisHolder, withoutFallback } from "./paths.js";
import { type FunctionNode, isThis, propertyRead, returnedValues, unwrap } from "../project/syntax.js";

/** The getter or method of this name beside a class's or an object's member. */
const memberNamed = memoByName((owner: ts.Node, name: string): FunctionNode | undefined =>
  namesakesWithin(owner.getSourceFile(), name, owner)
    .map(({ parent }) => parent)
    .find(
      (member): member is FunctionNode =>
        member.parent === owner && (ts.isGetAccessor(member) || ts.isMethodDeclaration(member)),
    ),
);

/** What the getter or the function without arguments that an expression runs returns, if that is in sight. */
export function handedOutBy(expression: ts.Expression): ts.Expression | undefined {
  const node = unwrap(expression);
  const isCall = ts.isCallExpression(node);
  if (isCall && node.arguments.length > 0) return undefined;
  const read = propertyRead(isCall ? node.expression : node);
  const owner = read && isThis(read.object) ? (thisHolder(node).parent as ts.Node | undefined) : undefined;
  const routine = read
    ? owner && memberNamed(owner, read.name)
    : isCall
      ? plainFunction(node.expression)
      : undefined;
  const [result, another] = routine && ts.isGetAccessor(routine) !== isCall ? returnedValues(routine) : [];
  return another ? undefined : result;
}

/** `pathOf`, seen through an accessor. A call without arguments that is out of sight is a step of its own. */
export const keptAt = memo((expression: ts.Expression): Path | undefined => {
  const node = withoutFallback(expression);
  const result = handedOutBy(node);
  const inner = result && pathOf(result);
  if (inner) return inner.root === thisHolder(result) ? { ...inner, root: thisHolder(node) } : inner;
  if (!ts.isCallExpression(node) || node.arguments.length > 0) return pathOf(node);
  const callee = pathOf(node.expression);
  return callee && { ...callee, steps: [...callee.steps, { name: "()" }] };
});
