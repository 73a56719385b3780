// Gives a walk another head, turning a `forEach` into a loop where need be.
import { ts } from "ts-morph";
import type { Walk } from "../analysis/collections/walks.js";
import { isTypeScript } from "../analysis/project/codebase.js";
import { thisHolder } from "../analysis/project/expression-key.js";
import { compilerOptionsAt } from "../analysis/project/language.js";
import { isUpdate, writerOf } from "../analysis/project/operators.js";
import { enclosingRoutine, isAsync, returnsIn } from "../analysis/project/routines.js";
import { bindingOf, isConstant, isReference, lookUp, referencesTo } from "../analysis/project/scope.js";
import { type Declared, declaredWith, hasPart, withAssertion } from "../analysis/project/shapes.js";
import { isThis, unwrap } from "../analysis/project/syntax.js";
import {
  ancestors,
  asStatement,
  contains,
  findAll,
  isEnumeration,
  isLoop,
} from "../analysis/project/tree.js";
import { writtenPath } from "../analysis/values/paths.js";
import { hasComments } from "./comments.js";
import { type Edit, replace } from "./edit.js";
import {
  fits,
  headOf,
  ifLines,
  indentAt,
  indentOf,
  layoutAt,
  type Lines,
  render,
  semicolonAt,
  startsLine,
} from "./layout.js";
import { codeEnd } from "./statements.js";

/** The statement that a walk is; none for a call whose result is used. */
export const statementOf = ({ node }: Walk): ts.Statement | undefined =>
  ts.isCallExpression(node) ? asStatement(node) : node;

/** `xs.forEach(…)` with one of these methods: not borrowed, not a library's, and without `?.`. */
export const isPlainCall = ({ callbackLoop, node }: Walk, ...methods: string[]): boolean =>
  callbackLoop?.via === "method" && methods.includes(callbackLoop.method) && !ts.isOptionalChain(node);

/** `if (test) continue;`, for the body of a loop. */
export const continueIf = (test: string, loop: ts.Node): Lines =>
  ifLines(test, [`continue${semicolonAt(loop)}`], loop, 1);

/** A first statement such as `const job = jobs[i]`, which a `for…of` head can take over. */
export function elementAlias(first: ts.Statement | undefined, reads: ts.Expression[]): Declared | undefined {
  const read = reads.find((one) => first && contains(first, one));
  const alias = read && declaredWith(read);
  if (!alias || alias.statement !== first || alias.value !== withAssertion(read)) return undefined;
  return !alias.type && !hasComments(first) && isConstant(alias.binding) ? alias : undefined;
}

/** The `!` that `noUncheckedIndexedAccess` asks for after `xs[i]`. */
export const uncheckedMark = (at: ts.Node): string =>
  isTypeScript(at) && compilerOptionsAt(at).noUncheckedIndexedAccess ? "!" : "";

export const elementAt = (collection: ts.Expression, index: string): string =>
  `${collection.getText()}[${index}]${uncheckedMark(collection)}`;

/** `for (a; b; c)`, with a line for each clause where one line would be too long. */
export function countingHead(clauses: readonly [string, string, string], at: ts.Node): string {
  const head = headOf("for", clauses.join("; "), at);
  const [start, test, step] = clauses;
  return fits(`${head} {`, at) ? head : render(["for (", [`${start};`, `${test};`, step], ")"], layoutAt(at));
}

/** Whether reading an expression again does nothing and gives the same: `this.rows[id]`, `groups.get(key)`. */
export const isRereadable = (collection: ts.Expression): boolean =>
  !!writtenPath(collection) &&
  ts.isLeftHandSideExpression(collection) &&
  !ts.isOptionalChain(collection) &&
  !hasPart(collection, (part) => isUpdate(part) || (ts.isCallExpression(part) && !writtenPath(part)));

/** Whether a walk's head can be replaced with no change to what its body means. */
export function canReplaceHead(walk: Walk): boolean {
  const { node, routine, callbackLoop, body } = walk;
  if (ts.isDoStatement(node) || (ts.isForOfStatement(node) && node.awaitModifier)) return false;
  if (isEnumeration(node))
    return ts.isVariableDeclarationList(node.initializer) && !hasComments(node, [body]);
  if (!routine || !callbackLoop) return !hasComments(node, [body]);
  const statement = statementOf(walk);
  if (!statement || !isPlainCall(walk, "forEach", "map")) return false;
  if (unwrap(callbackLoop.callback) !== routine || isAsync(routine)) return false;
  const [, thisArgument] = callbackLoop.call.arguments;
  if (thisArgument && !isThis(thisArgument)) return false;
  if (routine.name || routine.typeParameters || hasComments(statement, [body])) return false;
  if (routine.parameters.some(({ initializer, dotDotDotToken }) => initializer ?? dotDotDotToken))
    return false;
  const isOwnedByCallback = (part: ts.Node): boolean =>
    (isThis(part) && thisHolder(part) === routine) ||
    (ts.isIdentifier(part) && part.text === "arguments" && !ts.isArrowFunction(routine)) ||
    // These would move to the function around the loop.
    (ts.isVariableDeclaration(part) &&
      bindingOf(part.name)?.kind === "var" &&
      enclosingRoutine(part) === routine) ||
    (ts.isFunctionDeclaration(part) && part.parent === body);
  const canContinue = (jump: ts.ReturnStatement): boolean =>
    !ancestors(jump, body).some(isLoop) && (!jump.expression || ts.isLiteralExpression(jump.expression));
  return !hasPart(body, isOwnedByCallback) && !!selfAsCollection(walk) && returnsIn(body).every(canContinue);
}

/** Spells out the collection where a callback uses its third parameter. None where that would mean something else. */
export function selfAsCollection({ self, collection, routine }: Walk): Edit[] | undefined {
  const uses = self ? referencesTo(self) : [];
  const names = findAll(collection, isReference);
  const meansTheSame = (use: ts.Identifier): boolean =>
    !ts.isShorthandPropertyAssignment(use.parent) &&
    !writerOf(use) &&
    enclosingRoutine(use) === routine &&
    names.every((name) => [bindingOf(name), self].includes(lookUp(name.text, use)));
  return uses.every(meansTheSame) ? uses.map((use) => replace(use, collection.getText())) : undefined;
}

/** The body must be a block if the walk is a callback's. Its `return`s become `continue`s, unless the caller drops them. */
export function replaceHead(walk: Walk, head: string, keepsJumps = true): Edit[] {
  const statement = statementOf(walk) as ts.Statement;
  const { body } = walk;
  const start = statement.getStart();
  if (!walk.routine) return [{ start, end: body.pos, text: head }];

  const gap = startsLine(body) ? layoutAt(statement).eol + indentOf(statement) : " ";
  const jumps = (keepsJumps ? returnsIn(body) : []).map((jump) => {
    const end = jump.expression?.end ?? jump.getStart() + "return".length;
    return { start: jump.getStart(), end, text: "continue" };
  });
  const tail = { start: body.end, end: codeEnd(statement), text: "" };
  return [{ start, end: body.getStart(), text: head + gap }, ...jumps, tail];
}

/** Takes out a callback's last parameter. None if it is the only one or not the last, or has a comment. */
export function withoutLastParameter(parameter: ts.Node): Edit | undefined {
  const [previous, last] = (parameter.parent as ts.SignatureDeclaration).parameters.slice(-2);
  if (!previous || last !== parameter) return undefined;
  const gone = parameter.getSourceFile().text.slice(previous.end, last.end);
  return gone.includes("/") ? undefined : { start: previous.end, end: last.end, text: "" };
}

/** Whether a callback's lines stand deeper than they would as the body of a loop. */
export function isIndentedDeeper(walk: Walk): boolean {
  const { routine, body, node } = walk;
  if (!routine || !ts.isBlock(body)) return false;
  return indentAt(body.getSourceFile().text, body.end - 1) !== indentOf(statementOf(walk) ?? node);
}
