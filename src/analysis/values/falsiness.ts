// Whether a value can be `undefined`, `null` or otherwise falsy, which decides what a look-up may take for a miss.
import { ts } from "ts-morph";
import { runningRoutine, runsInPlace } from "../flow/callback-loops.js";
import { alwaysLeaves } from "../flow/order.js";
import { isTypeScript } from "../project/codebase.js";
import { fileQuestion } from "../project/facts.js";
import { localFunction, plainFunction } from "../project/functions.js";
import { compilerOptionsAt } from "../project/language.js";
import { memo, memoRecursive } from "../project/memo.js";
import { isAssignment, isBinary, isUpdate, writerOf } from "../project/operators.js";
import {
  bodyOf,
  enclosingStatement,
  isAsync,
  isInlineFunction,
  returnedValues,
} from "../project/routines.js";
import { type Binding, bindingOf, isConstant, resolveValue, writesTo } from "../project/scope.js";
import { unwrap } from "../project/syntax.js";
import { contains, findAll, siblingOf, siblingsOf } from "../project/tree.js";
import { argumentsFor } from "./aliases.js";
import { literalType } from "./types/annotations.js";
import { typeOf } from "./types/infer.js";
import { alternatives, type Type } from "./types/type.js";

/** A set of the flags below. */
export type FalsyKinds = number;

export const UNDEFINED = 1;
export const NULL = 2;
/** `0`, `NaN`, `""` or `false`. */
export const FALSY = 4;
export const NULLISH = UNDEFINED | NULL;
export const ANY_FALSY = NULLISH | FALSY;

const builtinObjects =
  /^(?:\w*Array|(?:Weak|Readonly)?(?:Map|Set)|WeakRef|Record|Promise|Date|RegExp|Error|Function|object|URL|Node|\w*Element|RTC\w+(?:er|Connection|Channel)|Media(?:Stream\w*|Source)|WebGL\w+r|WebSocket|Worker|AbortController|Blob|File|Response|Buffer)$/;

export const joinKinds = (all: readonly FalsyKinds[]): FalsyKinds => all.reduce((a, b) => a | b, 0);

/** Whether the type says what it is, as opposed to being unknown or a name that may stand for anything. */
export const isSpelledOut = (type: Type): boolean =>
  type.kind === "named" ? builtinObjects.test(type.name) : type.kind !== "unknown";

export function falsyKindsOfType(type: Type): FalsyKinds {
  return joinKinds(
    alternatives(type).map((member) => {
      if (!isSpelledOut(member)) return ANY_FALSY;
      if (member.kind !== "primitive" || member.name === "symbol") return 0;
      if (member.name === "undefined") return UNDEFINED;
      return member.name === "null" ? NULL : member.literal ? 0 : FALSY;
    }),
  );
}

/** Without `strictNullChecks`, and in JSDoc, any type admits `undefined` and `null` without saying so. */
export function typesExcludeNullish(at: ts.Node): boolean {
  if (!isTypeScript(at)) return false;
  const options = compilerOptionsAt(at);
  return options.strictNullChecks ?? options.strict ?? Object.keys(options).length === 0;
}

/** What an expression can come to, from its own shape and the values behind its names. */
export const falsyKindsOf = memoRecursive(ANY_FALSY, (expression: ts.Expression): FalsyKinds => {
  const node = unwrap(expression);
  const literal = literalType(node);
  if (literal) return falsyKindsOfType(literal);
  if (isFreshObject(node)) return 0;
  if (ts.isVoidExpression(node)) return UNDEFINED;
  if (ts.isTemplateExpression(node))
    return node.head.text || node.templateSpans.some((span) => span.literal.text) ? 0 : FALSY;
  if (ts.isConditionalExpression(node)) return falsyKindsOf(node.whenTrue) | falsyKindsOf(node.whenFalse);
  if (ts.isPrefixUnaryExpression(node) || isUpdate(node)) return FALSY;
  if (ts.isBinaryExpression(node)) return binaryKinds(node);
  const declared = falsyKindsOfType(typeOf(node));
  const isBuiltin = ts.isCallExpression(node) && !plainFunction(node.expression) && isBuiltinResult(node);
  const isTrusted =
    (isBuiltin || typesExcludeNullish(node) || isInferredFromLiterals(node)) && !mayBeMiss(node);
  return followedKinds(node) & (isTrusted ? declared : declared | NULLISH);
});

/** `list[i]`, or a variable that gets one, whose type does not count a miss, as in TypeScript by default. */
export function mayBeMiss(expression: ts.Expression): boolean {
  const declaration = bindingOf(expression)?.declaration;
  const values = declaration && ts.isParameter(declaration) ? argumentsFor(declaration) : [expression];
  return values.some((value) => !!value && ts.isElementAccessExpression(resolveValue(value)));
}

/** In JavaScript without JSDoc, a field's or a loop variable's type is that of the values in sight. */
function isInferredFromLiterals(node: ts.Expression): boolean {
  if (isTypeScript(node) || hasDocumentedTypes(node.getSourceFile())) return false;
  if (ts.isPropertyAccessExpression(node))
    return alternatives(typeOf(node.expression)).every(
      (type) => type.kind === "object" && ts.isObjectLiteralExpression(type.declaration),
    );
  const binding = bindingOf(node);
  // A row may be too short for the pattern that takes it apart.
  return (
    !!binding &&
    isConstant(binding) &&
    ts.isForOfStatement(binding.scope) &&
    !ts.isArrayBindingPattern(binding.declaration.parent)
  );
}

const hasDocumentedTypes = fileQuestion("hasDocumentedTypes", (file): boolean =>
  /@(?:type|param|returns?)\s*\{/.test(file.text),
);

function isBuiltinResult({ expression }: ts.CallExpression): boolean {
  const receiver = ts.isPropertyAccessExpression(expression) ? expression.expression : expression;
  return (
    (ts.isIdentifier(receiver) && !bindingOf(receiver)) ||
    alternatives(typeOf(receiver)).every(({ kind }) => kind === "named" || kind === "primitive")
  );
}

export const isFreshObject = (node: ts.Node): boolean =>
  ts.isArrayLiteralExpression(node) ||
  ts.isObjectLiteralExpression(node) ||
  ts.isNewExpression(node) ||
  ts.isRegularExpressionLiteral(node) ||
  ts.isClassExpression(node) ||
  isInlineFunction(node);

function binaryKinds(node: ts.BinaryExpression): FalsyKinds {
  const { left, right } = node;
  if (isBinary(node, "=", ",", "||", "||=")) return falsyKindsOf(right);
  if (isBinary(node, "??", "??=")) return (falsyKindsOf(left) & FALSY) | falsyKindsOf(right);
  return isBinary(node, "&&", "&&=") ? falsyKindsOf(left) | falsyKindsOf(right) : FALSY;
}

function followedKinds(node: ts.Expression): FalsyKinds {
  if (ts.isPropertyAccessExpression(node))
    return /^(?:length|size)$/.test(node.name.text) ? FALSY : ANY_FALSY;
  if (ts.isIdentifier(node)) return variableKinds(node);
  const callee = ts.isCallExpression(node) && !ts.isOptionalChain(node) && plainFunction(node.expression);
  if (!callee || !callee.body) return ANY_FALSY;
  if (isAsync(callee) || callee.asteriskToken) return 0;
  const runsOff = ts.isBlock(callee.body) && !alwaysLeaves(callee.body);
  const returned = returnedValues(callee).map((value) => (value ? falsyKindsOf(value) : UNDEFINED));
  return joinKinds([...returned, runsOff ? UNDEFINED : 0]);
}

function variableKinds(name: ts.Identifier): FalsyKinds {
  const binding = bindingOf(name);
  if (!binding) return ANY_FALSY;
  const statement = enclosingStatement(name);
  const above = statement && siblingOf(statement, -1);
  const assigned = above && ts.isExpressionStatement(above) ? above.expression : undefined;
  if (assigned && isBinary(assigned, "=") && bindingOf(assigned.left) === binding)
    return falsyKindsOf(assigned.right);
  return writtenKinds(binding) | (mayBeUnassigned(binding, name) ? UNDEFINED : 0);
}

/** A `var` can be read above its declaration, and outside the block of that. */
function mayBeUnassigned({ kind, declaration }: Binding, use: ts.Node): boolean {
  if (kind !== "var") return false;
  const holder = ts.findAncestor(declaration, ts.isStatement) as ts.Statement;
  const reach = ts.isVariableStatement(holder) && siblingsOf(holder) ? holder.parent : holder;
  const home = runningRoutine(declaration);
  return (
    !contains(reach, use) || (runningRoutine(use) === home ? use.pos : firstOwnCallIn(home)) < declaration.end
  );
}

/** From where on a function's or a file's inner functions may have run. */
const firstOwnCallIn = memo(
  (routine: ts.Node): number =>
    findAll(bodyOf(routine), ts.isCallOrNewExpression, runsInPlace).find(({ expression }) =>
      localFunction(expression),
    )?.pos ?? Infinity,
);

const writtenKinds = memoRecursive(ANY_FALSY, (binding: Binding): FalsyKinds => {
  const writes = writesTo(binding);
  const startsEmpty = writes[0]?.name !== binding.declaredAt[0];
  const written = writes.map(({ name, value }) => {
    if (name.parent === binding.declaration && ts.isParameter(name.parent))
      return joinKinds(argumentsFor(name.parent).map((given) => (given ? falsyKindsOf(given) : ANY_FALSY)));
    const writer = writerOf(name);
    const isComputed = writer && (isUpdate(writer) || (isAssignment(writer) && writer.left === name));
    return value ? falsyKindsOf(value) : isComputed ? falsyKindsOf(writer) : ANY_FALSY;
  });
  return joinKinds([...written, startsEmpty ? UNDEFINED : 0]);
});
