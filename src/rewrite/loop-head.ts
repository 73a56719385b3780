// Gives a walk another head, turning a `forEach` into a loop where need be.
import { ts } from "ts-morph";
import type { Walk } from "../analysis/collections/walks.js";
import { isTypeScript } from "../analysis/project/codebase.js";
import { thisHolder } from "../analysis/project/expression-key.js";
import { compilerOptionsAt, isOldStyle } from "../analysis/project/language.js";
import { isUpdate, writerOf } from "../analysis/project/operators.js";
import { enclosingRoutine, isAsync, returnsIn } from "../analysis/project/routines.js";
import { bindingOf, isReference, lookUp, referencesTo } from "../analysis/project/scope.js";
import { isThis, unwrap } from "../analysis/project/syntax.js";
import { ancestors, asStatement, findAll, isEnumeration, isLoop } from "../analysis/project/tree.js";
import { writtenPath } from "../analysis/values/paths.js";
import { commentsIn, hasComments } from "./comments.js";
import type { Edit } from "./edit.js";
import { fits, headOf, indentAt, indentOf, layoutAt, render, replace, startsLine } from "./layout.js";
import { codeEnd } from "./statements.js";

/** The statement that a walk is; none for a call whose result is used. */
export const statementOf = ({ node }: Walk): ts.Statement | undefined =>
  ts.isCallExpression(node) ? asStatement(node) : node;

/** `let`, or `var` in a file that knows nothing newer. */
export const variableKeyword = (at: ts.Node): string => (isOldStyle(at) ? "var" : "let");

export const constantKeyword = (at: ts.Node): string => (isOldStyle(at) ? "var" : "const");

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
  findAll(collection, (part) => isUpdate(part) || (ts.isCallExpression(part) && !writtenPath(part)))
    .length === 0;

/** Whether a walk's head can be replaced with no change to what its body means. */
export function canReplaceHead(walk: Walk): boolean {
  const { node, routine, callbackLoop, body } = walk;
  if (ts.isDoStatement(node) || (ts.isForOfStatement(node) && node.awaitModifier)) return false;
  if (isEnumeration(node))
    return ts.isVariableDeclarationList(node.initializer) && !hasComments(node, [body]);
  if (!routine || !callbackLoop) return !hasComments(node, [body]);
  const statement = statementOf(walk);
  const isPlainCall =
    /^(?:forEach|map)$/.test(callbackLoop.method) &&
    callbackLoop.via === "method" &&
    !ts.isOptionalChain(node);
  if (!statement || !isPlainCall || unwrap(callbackLoop.callback) !== routine || isAsync(routine))
    return false;
  const [, thisArgument] = callbackLoop.call.arguments;
  if (thisArgument && !isThis(thisArgument)) return false;
  if (routine.name || routine.typeParameters || commentsIn(statement, [body]).length > 0) return false;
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
  if (findAll(body, isOwnedByCallback).length > 0) return false;
  if (!selfAsCollection(walk)) return false;
  return returnsIn(body).every(
    (jump) =>
      !ancestors(jump, body).some(isLoop) && (!jump.expression || ts.isLiteralExpression(jump.expression)),
  );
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

/** The body must be a block if the walk is a callback's. Its `return`s, other than `except`, become `continue`s. */
export function replaceHead(walk: Walk, head: string, except?: ts.Node): Edit[] {
  const statement = statementOf(walk) as ts.Statement;
  const { body } = walk;
  const start = statement.getStart();
  if (!walk.routine) return [{ start, end: body.pos, text: head }];
  const jumps = returnsIn(body).filter((jump) => !except || !ancestors(jump).includes(except));
  return [
    {
      start,
      end: body.getStart(),
      text: head + (startsLine(body) ? layoutAt(statement).eol + indentOf(statement) : " "),
    },
    ...jumps.map((jump) => ({
      start: jump.getStart(),
      end: jump.expression?.end ?? jump.getStart() + "return".length,
      text: "continue",
    })),
    { start: body.end, end: codeEnd(statement), text: "" },
  ];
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
  return (
    !!routine &&
    indentAt(body.getSourceFile().text, body.end - 1) !== indentOf(statementOf(walk) ?? node) &&
    ts.isBlock(body)
  );
}
