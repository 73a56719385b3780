// Finds the values that a piece of code names.
import { ts } from "ts-morph";
import { namesakesIn } from "../../analysis/node-index.js";
import { sameCollection, sameExpression, writtenPath } from "../../analysis/paths.js";
import { bindingOf, isReference, referencesWithin } from "../../analysis/scope.js";
import { contains, findAll, isThis, propertyRead, unwrap, within, wrapped } from "../../analysis/syntax.js";

export const isValue = (node: ts.Node): node is ts.Expression =>
  isReference(node) ||
  isThis(node) ||
  ts.isPropertyAccessExpression(node) ||
  ts.isElementAccessExpression(node);

export const mentions = (code: ts.Node, value: ts.Expression): boolean =>
  findAll(code, (part) => part.kind === unwrap(value).kind && sameExpression(part, value)).length > 0;

export const mentionsArray = (code: ts.Node, array: ts.Expression): boolean =>
  findAll(code, (part) => isValue(part) && sameCollection(part, array)).length > 0;

export function isRootedIn(value: ts.Expression, code: ts.Node): boolean {
  const root = writtenPath(value)?.root;
  return typeof root === "object" && "declaration" in root && contains(code, root.declaration);
}

/** The places in a range that are spelled like `value`, if it ends in a name. */
export function spellingsOf(value: ts.Expression, range: ts.TextRange): ts.Node[] {
  const node = unwrap(value);
  if (ts.isElementAccessExpression(node)) {
    const entries = spellingsOf(node.expression, range).map((holder) => wrapped(holder).parent);
    return entries.filter((entry) => ts.isElementAccessExpression(entry) && sameExpression(entry, node));
  }
  const name = ts.isIdentifier(node) ? node.text : propertyRead(node)?.name;
  const binding = bindingOf(node);
  if (binding) return referencesWithin(binding, range);
  return within(namesakesIn(node.getSourceFile(), name ?? ""), range)
    .map((namesake) => (ts.isIdentifier(node) ? namesake : namesake.parent))
    .filter((place) => place.kind === node.kind && sameExpression(place, node));
}
