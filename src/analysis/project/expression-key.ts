// Tells whether two expressions are the same code, whatever their layout.
import { ts } from "ts-morph";
import { idOf } from "./memo.js";
import { enclosingRoutine } from "./routines.js";
import { bindingOf } from "./scope.js";
import { isThis, methodCall, unwrap } from "./syntax.js";

const Kind = ts.SyntaxKind;

/** The function, field or file that gives `this` its meaning here. */
export function thisHolder(node: ts.Node): ts.Node {
  let holder = enclosingRoutine(node);
  while (ts.isArrowFunction(holder) || borrowsThis(holder)) holder = enclosingRoutine(holder);
  return holder;
}

/** `function () {}.bind(this)` and `xs.forEach(function () {}, this)`. */
function borrowsThis(routine: ts.Node): boolean {
  if (!ts.isFunctionExpression(routine)) return false;
  const { parent } = routine;
  if (ts.isCallExpression(parent)) {
    const next = parent.arguments[parent.arguments.indexOf(routine) + 1];
    return (
      parent.arguments.includes(routine) &&
      !!next &&
      isThis(next) &&
      !methodCall(parent)?.name.startsWith("reduce")
    );
  }
  const call = ts.isPropertyAccessExpression(parent) ? methodCall(parent.parent) : undefined;
  return call?.name === "bind" && !!call.args[0] && isThis(call.args[0]);
}

/** Equal for expressions that are spelled alike, wrappers and layout aside, and whose names mean the same. */
export function expressionKey(expression: ts.Node): string {
  const node = unwrap(expression as ts.Expression);
  if (isThis(node)) return `this#${idOf(thisHolder(node))}`;
  if (ts.isStringLiteralLike(node)) return JSON.stringify(node.text);
  if (ts.isPropertyAccessExpression(node)) return `${expressionKey(node.expression)}.${node.name.text}`;
  if (ts.isIdentifier(node)) {
    const binding = bindingOf(node);
    return binding ? `#${idOf(binding)}` : node.text;
  }
  const parts: string[] = [];
  ts.forEachChild(
    node,
    (child) => void (child.kind !== Kind.QuestionDotToken && parts.push(expressionKey(child))),
  );
  const { operator, text } = node as { operator?: number; text?: string };
  return `(${node.kind} ${operator ?? text ?? ""} ${parts.join(" ")})`;
}

/** Most differ at a glance, which spares them their keys. */
export function sameExpression(a: ts.Node, b: ts.Node): boolean {
  const [left, right] = [unwrap(a as ts.Expression), unwrap(b as ts.Expression)];
  if (ts.isIdentifier(left) && (!ts.isIdentifier(right) || left.text !== right.text)) return false;
  const isAlike = left.kind === right.kind || ts.isStringLiteralLike(left);
  return isAlike && expressionKey(left) === expressionKey(right);
}
