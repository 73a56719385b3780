// Which code runs before a node.
import { ts } from "ts-morph";
import { ancestors, isAssignment, isBinary, isLoop, unwrap } from "../project/syntax.js";

const Kind = ts.SyntaxKind;

/** The parts of `root` that may run before a node inside it. An earlier iteration of a loop may run all of the loop. */
export function runBefore(node: ts.Node, root: ts.Node): ts.Node[] {
  const parts: ts.Node[] = [];
  for (let child = node; child !== root; child = child.parent) {
    const { parent } = child;
    const isWalked =
      (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) && parent.expression === child;
    if (isWalked) continue;
    if (isLoop(parent) || ts.isCaseBlock(parent)) parts.push(parent);
    else if (ts.isIfStatement(parent) || ts.isConditionalExpression(parent)) {
      const test = ts.isIfStatement(parent) ? parent.expression : parent.condition;
      if (test !== child) parts.push(test);
    } else if (isAssignment(parent) && parent.right === child) parts.push(...operandsOfTarget(parent.left));
    else if (ts.isVariableDeclaration(parent) && parent.initializer === child) continue;
    else if (ts.isVariableDeclaration(parent) || isAssignment(parent)) {
      // The defaults in a pattern run after the value that it takes apart.
      const value = ts.isVariableDeclaration(parent) ? parent.initializer : parent.right;
      if (value && /^[[{]/.test(child.getText())) parts.push(value);
    } else {
      const from = child;
      ts.forEachChild(parent, (sibling) => sibling === from || void parts.push(sibling));
    }
  }
  return parts;
}

/** The store itself comes after the value. */
function operandsOfTarget(target: ts.Expression): ts.Node[] {
  const node = unwrap(target);
  if (ts.isElementAccessExpression(node)) return [node.expression, node.argumentExpression];
  return ts.isPropertyAccessExpression(node) ? [node.expression] : [];
}

/** Whether a node runs exactly once each time that `root` runs, unless something throws. */
export function alwaysRuns(node: ts.Node, root: ts.Node): boolean {
  return [node, ...ancestors(node, root)].every((child) => {
    if (child === root) return true;
    const { parent } = child;
    if (ts.isIfStatement(parent) || ts.isSwitchStatement(parent) || ts.isForOfStatement(parent))
      return parent.expression === child;
    if (ts.isConditionalExpression(parent)) return parent.condition === child;
    if (ts.isOptionalChain(parent)) return parent.expression === child;
    if (ts.isBlock(parent)) return parent.statements[0] === child;
    if (isBinary(parent, ...shortCircuits)) return parent.left === child;
    return !(
      isLoop(parent) ||
      ts.isTryStatement(parent) ||
      ts.isFunctionLike(parent) ||
      ts.isClassLike(parent) ||
      ts.isBindingElement(parent)
    );
  });
}

const shortCircuits = [
  Kind.AmpersandAmpersandToken,
  Kind.BarBarToken,
  Kind.QuestionQuestionToken,
  Kind.AmpersandAmpersandEqualsToken,
  Kind.BarBarEqualsToken,
  Kind.QuestionQuestionEqualsToken,
] as const;
