// Turns the later `m.get(k)` calls into uses of one variable.
import { ts } from "ts-morph";
import type { Access, Entry } from "../../analysis/collections/entries.js";
import { mayJumpOut } from "../../analysis/flow/jumps.js";
import { alwaysRuns } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { isBinary } from "../../analysis/project/operators.js";
import { enclosingRoutine, enclosingStatement } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  referencesTo,
  referencesWithin,
  writesTo,
} from "../../analysis/project/scope.js";
import { type Declared, declaredWith, isDereference } from "../../analysis/project/shapes.js";
import { excerpt, isWrapper, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, contains, findAll, nodesOf, siblingOf } from "../../analysis/project/tree.js";
import { NULLISH, UNDEFINED } from "../../analysis/values/falsiness.js";
import { isBindingRoot, writtenPath } from "../../analysis/values/paths.js";
import { annotatedType, literalType } from "../../analysis/values/types/annotations.js";
import { bindingType } from "../../analysis/values/types/infer.js";
import { alternatives, isNullish, sameType } from "../../analysis/values/types/type.js";
import { expectsErrorIn } from "../../rewrite/directives.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { replaceInCondition } from "../../rewrite/entries.js";
import type { Finding } from "../rule.js";
import { kindOf, neverHolds, valueType, valueTypeInSight } from "./collections.js";
import { safeFinding, type Site } from "./site.js";

export type Reads = [Access, ...Access[]];

/** TypeScript before 5.4 forgets in a closure what a test showed of a `let`. */
export const losesNarrowing = (binding: Binding): boolean =>
  isTypeScript(binding.declaration) &&
  referencesTo(binding).some((name) => enclosingRoutine(name) !== enclosingRoutine(binding.declaration));

/** Whether the run is sure to read a property of the value, so that `undefined` in its place would throw. */
export function isDereferenced(reads: readonly Access[], run: readonly ts.Node[]): boolean {
  const isReached = (node: ts.Node): boolean => {
    const part = run.find((one) => contains(one, node) || mayJumpOut(one));
    return !!part && contains(part, node) && alwaysRuns(node, part);
  };
  return reads.some(({ node }) => {
    const declared = declaredWith(node);
    const next = declared && isConstant(declared.binding) ? siblingOf(declared.statement, 1) : undefined;
    const uses = declared && next ? referencesWithin(declared.binding, next) : [node];
    return uses.some((use) => isDereference(use) && isReached(use));
  });
}

/** Whether one `get` into a variable can stand for the check and these reads. */
export function canAskOnce({ change, check }: Site, reads: Access[], isDereferenced: boolean): boolean {
  // let found = m.get(k); … found = undefined;
  if (upsetsTypes(change, reads)) return false;
  // The error that is expected further down may be the `undefined` that the variable no longer has.
  const { pos, parent } = enclosingStatement(check.branching) ?? check.branching;
  if (expectsErrorIn(parent.getSourceFile(), { pos, end: parent.end })) return false;
  // A look-alike, or a subclass whose `get` invents a value.
  if (kindOf(change.holder) !== "map") return false;
  // For `has`, a stored `undefined` counts as present.
  return check.misses !== "absent" || neverHolds(check.lookup, UNDEFINED, isDereferenced);
}

/** The finding for a check and the reads that repeat it. `code` is what the edits lie in, if not those. */
export function askedOnce(site: Site, reads: Reads, edits: Edit[], code?: ts.Node[]): Finding | undefined {
  const { change, check } = site;
  const message = `${excerpt(check.lookup.node)} is followed by ${excerpt(reads[0].node)}, which looks the key up again; ${excerpt(change.holder)} can be asked once`;
  const statements = [check.branching, ...nodesOf(reads)].map((node) => enclosingStatement(node) ?? node);
  return safeFinding(site, message, edits, code ?? statements);
}

/** Whether a variable in place of these reads could change the types that are inferred from them. */
export function upsetsTypes(target: Entry, reads: readonly Access[]): boolean {
  if (!isTypeScript(target.holder)) return false;
  const root = writtenPath(target.holder)?.root;
  // `node = child`, after `let child = node.children.get(k)`, makes each one's type depend on the other's.
  const isAdvanced = (binding: Binding): boolean =>
    bindingType(binding).kind === "union" && (writesTo(binding).at(-1)?.name.pos ?? 0) > target.holder.pos;
  if (root && isBindingRoot(root) && isAdvanced(root)) return true;
  return reads.some(({ node }) => {
    const declared = wrapped(node) === node ? declaredWith(node) : undefined;
    return !!declared && !isConstant(declared.binding);
  });
}

/** The edit that puts the check's question to the variable. */
export function testOf({ check }: Site, name: string): Edit {
  if (check.misses !== "absent") return replaceInCondition(check, check.subject, name);
  return replaceInCondition(check, check.test, `${name} ${check.isHit ? "!==" : "==="} undefined`);
}

/** Whether dropping this type, and the casts like it, may leave an import unused. */
export const keepsImportInUse = (type: ts.TypeNode): boolean =>
  findAll(type, ts.isIdentifier).some((name) => {
    const binding = bindingOf(name);
    const isElsewhere = (use: ts.Node): boolean =>
      !contains(type, use) &&
      !ts.isAssertionExpression(ts.findAncestor(use.parent, (node) => !ts.isTypeNode(node)) ?? use);
    return binding?.kind === "import" && !referencesTo(binding).some(isElsewhere);
  });

/** `T extends object` is analysed as `object`, but is narrower. */
const namesTypeParameter = (type: ts.TypeNode): boolean =>
  findAll(type, ts.isIdentifier).some(({ text }) =>
    ancestors(type).some((outer) =>
      (outer as ts.SignatureDeclaration).typeParameters?.some(({ name }) => name.text === text),
    ),
  );

/** A read with the `!`, the parentheses and the casts that only told the compiler that the key is there. */
export function withNeedlessWrappers(read: Access): ts.Node {
  const isNeedless = (wrapper: ts.Node): boolean => {
    if (ts.isNonNullExpression(wrapper))
      return !alternatives(valueType(read)).some(isNullish) || isReturnedAsNullable(wrapper);
    if (ts.isAssertionExpression(wrapper)) {
      const isSame = sameType(annotatedType(wrapper.type), valueTypeInSight(read));
      return isSame && !keepsImportInUse(wrapper.type) && !namesTypeParameter(wrapper.type);
    }
    // Parentheses after a comment may be a JSDoc cast.
    return ts.isParenthesizedExpression(wrapper) && !/\/\*|\/\//.test(wrapper.getFullText());
  };
  let node: ts.Node = read.node;
  while (isWrapper(node.parent) && isNeedless(node.parent)) node = node.parent;
  return node;
}

/** Puts `text` in place of a read that is known to hit, and drops a `?.` or `?? []` that is then idle. */
export function replaceRead(read: Access, text: string): Edit {
  const node = withNeedlessWrappers(read);
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent) && parent.questionDotToken && neverHolds(read, NULLISH))
    return { start: node.getStart(), end: parent.questionDotToken.end, text: `${text}.` };
  if (isBinary(parent, "??") && parent.left === node) {
    const isLiteral = !!literalType(parent.right) || parent.right.getText() === "[]";
    const whole = ts.isParenthesizedExpression(parent.parent) ? parent.parent : parent;
    if (isLiteral && neverHolds(read, NULLISH)) return replace(whole, text);
  }
  return replace(node, text);
}

function isReturnedAsNullable(value: ts.Node): boolean {
  const { type } = enclosingRoutine(value) as { type?: ts.TypeNode };
  return ts.isReturnStatement(value.parent) && !!type && /\bnull\b/.test(type.getText());
}

export const keepsAssertion = (read: Access): boolean =>
  ts.isNonNullExpression(withNeedlessWrappers(read).parent);

/** `const x = m.get(k)`, if that is the statement, and a variable that holds the read would have the same type. */
export function declaredIn(statement: ts.Node | undefined, read: Access): Declared | undefined {
  const declared = declaredWith(read.node);
  if (!declared || declared.statement !== statement || declared.type) return undefined;
  return withNeedlessWrappers(read) === declared.value ? declared : undefined;
}
