// Arrangements that keep an element and its list together, though no test says so.
import { ts } from "ts-morph";
import { mutationsIn } from "../../analysis/collections/mutations.js";
import { fixedTruth } from "../../analysis/flow/facts.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isBinary } from "../../analysis/project/operators.js";
import { enclosingRoutine, functionName } from "../../analysis/project/routines.js";
import { bindingOf, isValue, referencesWithin, writesWithin } from "../../analysis/project/scope.js";
import { entryIn, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, findAll, isLoop } from "../../analysis/project/tree.js";
import { parameterOf } from "../../analysis/values/callers.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { isDereferenced } from "./mentions.js";

const nameOf = (routine: ts.Node): string => functionName(routine) ?? "";
const entering = /^(?:enter|open|before)/i;
const leaving = /^(?:exit|leave|close|after)/i;

/** A visitor's `exit(node, parent)` is given a child of `parent`, and may remove it once. */
export function isVisitedChild(value: ts.Expression, array: ts.Expression, splice: ts.Node): boolean {
  const owner = propertyRead(unwrap(array))?.object;
  const routine = parameterOf(value)?.routine;
  if (!owner || !routine || parameterOf(owner)?.routine !== routine) return false;
  const isHook = entering.test(nameOf(routine)) || leaving.test(nameOf(routine));
  return isHook && enclosingRoutine(splice) === routine && !ancestors(splice, routine).some(isLoop);
}

/** `exit` takes out what the `enter` beside it put in. */
export function wasAddedOnEntry(value: ts.Expression, array: ts.Expression, splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  const visitor = ts.findAncestor(routine, ts.isObjectLiteralExpression);
  if (!visitor || !leaving.test(nameOf(routine))) return false;
  const guardOf = (node: ts.Node): string | undefined =>
    ts.findAncestor(node, ts.isIfStatement)?.expression.getText();
  return (
    !!bindingOf(value) &&
    mutationsIn(visitor).some(
      ({ node, inserts, collection }) =>
        inserts === 1 &&
        entering.test(nameOf(enclosingRoutine(node))) &&
        sameCollection(collection, array) &&
        guardOf(node) === guardOf(splice),
    )
  );
}

/** `unlink(edges[i].targets, nodes[i])`: the caller reads both out of a structure that it keeps in step. */
export const areReadFromStructure = (...operands: (ts.Expression | undefined)[]): boolean =>
  operands.every((operand) => {
    const holder = operand && (propertyRead(unwrap(operand))?.object ?? operand);
    const source = holder && (reachingValue(bindingOf(holder), holder) ?? holder);
    return !!source && ts.isElementAccessExpression(unwrap(source));
  });

/** `this.el.dispose(); …; this.el = null`: a second call throws before it gets to the removal. */
export function isSpentAfterUse(value: ts.Expression, splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  if (!propertyRead(value) || ts.isSourceFile(routine)) return false;
  const uses = findAll(routine, isValue).filter(
    (part) => part.kind === value.kind && sameExpression(part, value),
  );
  const isCleared = ({ parent }: ts.Node): boolean =>
    isBinary(parent, "=") && parent.pos > splice.pos && fixedTruth(parent.right) === false;
  const isNeeded = (use: ts.Expression): boolean => {
    const alias = ts.isVariableDeclaration(use.parent) ? bindingOf(use.parent.name) : undefined;
    const before = { pos: use.end, end: splice.pos };
    const reads = alias && writesWithin(alias, before).length === 0 ? referencesWithin(alias, before) : [use];
    return reads.some(
      (read) =>
        read.end <= splice.pos && (isDereferenced(read) || entryIn(read)) && guardsAt(read).length === 0,
    );
  };
  return uses.some(isCleared) && uses.some(isNeeded);
}
