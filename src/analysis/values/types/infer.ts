// Types from declarations and initial values, across imports, without the checker.
import { ts } from "ts-morph";
import { callbackLoopCalling } from "../../flow/callback-loops.js";
import { alwaysLeaves } from "../../flow/order.js";
import { isTypeScript } from "../../project/codebase.js";
import { unnamedMembersOf } from "../../project/facts.js";
import { memoRecursive } from "../../project/memo.js";
import { exportOf, importOf, importTarget, requiredSpecifier } from "../../project/modules.js";
import { isAssignment, isUpdate, operatorOf, writerOf } from "../../project/operators.js";
import { isAsync, isFunction, parametersOf, returnedValues } from "../../project/routines.js";
import { type Binding, bindingOf, writesTo } from "../../project/scope.js";
import { dottedName, isThis, keyTakenBy, methodCall, propertyRead, unwrap } from "../../project/syntax.js";
import { allCallsOf } from "../callers.js";
import { annotatedType, literalType, substitute } from "./annotations.js";
import { builtinResult, elementType, globalResult } from "./builtins.js";
import { anchorOf, documentedType } from "./jsdoc.js";
import { type Member, ownerOfThis, ownMembers, prototypeBases } from "./members.js";
import {
  alternatives,
  instanceOf,
  isAlways,
  lazilyNamed,
  memoOnUnions,
  named,
  noSubstitution,
  presentAlternatives,
  primitive,
  type Substitution,
  type Type,
  typeArgument,
  union,
  unknown,
} from "./type.js";
import { withinBudget } from "../../project/budgets.js";

const Kind = ts.SyntaxKind;

/** A value that a variable starts with says nothing of its later values. */
const widen = (type: Type): Type =>
  union(alternatives(type).map((member) => (member.kind === "primitive" ? primitive(member.name) : member)));

const eachPresent = (type: Type, question: (member: Type) => Type): Type =>
  union(presentAlternatives(type).map(question));

/** The type of an expression, or of a function or class. No narrowing: a variable has one type throughout. */
export const typeOf = memoRecursive(
  unknown,
  withinBudget(
    "levels of aliases",
    unknown,
    (node: ts.Node): Type => literalType(node) ?? compoundType(node),
    anchorOf,
  ),
);

function compoundType(node: ts.Node): Type {
  if (ts.isIdentifier(node)) {
    const binding = bindingOf(node);
    return binding
      ? bindingType(binding)
      : /^(?:NaN|Infinity)$/.test(node.text)
        ? primitive("number")
        : unknown;
  }
  if (ts.isParenthesizedExpression(node)) {
    const cast = ts.isExpressionStatement(node.parent) ? undefined : documentedType(node);
    return cast ? annotatedType(cast) : typeOf(node.expression);
  }
  if (ts.isSatisfiesExpression(node)) return typeOf(node.expression);
  if (ts.isNonNullExpression(node)) return union(presentAlternatives(typeOf(node.expression)));
  if (ts.isAssertionExpression(node))
    return ts.isConstTypeReference(node.type) ? typeOf(node.expression) : annotatedType(node.type);
  if (ts.isSourceFile(node)) return { kind: "module", file: node };
  if (ts.isFunctionLike(node) || ts.isClassLike(node))
    return { kind: "function", declaration: node, substitution: noSubstitution };
  if (isThis(node) || node.kind === Kind.SuperKeyword) return thisType(node);
  if (ts.isObjectLiteralExpression(node)) return instanceOf(node);
  if (ts.isArrayLiteralExpression(node)) {
    const elements = node.elements.map((element) =>
      ts.isSpreadElement(element) ? elementType(typeOf(element.expression)) : typeOf(element),
    );
    return named("Array", widen(union(elements)));
  }
  if (ts.isTemplateExpression(node) || ts.isTypeOfExpression(node)) return primitive("string");
  if (ts.isRegularExpressionLiteral(node)) return named("RegExp");
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return primitive(node.operator === Kind.ExclamationToken ? "boolean" : "number");
  if (ts.isConditionalExpression(node)) return union([typeOf(node.whenTrue), typeOf(node.whenFalse)]);
  if (ts.isBinaryExpression(node)) return binaryType(node);
  if (ts.isAwaitExpression(node)) {
    return union(
      alternatives(typeOf(node.expression)).map((type) =>
        isAlways(type, "Promise") ? typeArgument(type, 0) : type.kind === "named" ? unknown : type,
      ),
    );
  }
  if (ts.isNewExpression(node)) return constructedType(node);
  const chained = (type: Type): Type =>
    ts.isOptionalChain(node) ? union([type, primitive("undefined")]) : type;
  if (ts.isCallExpression(node)) return chained(callType(node));
  const read = propertyRead(node);
  if (read) return chained(propertyType(typeOf(read.object), read.name));
  return ts.isElementAccessExpression(node)
    ? chained(eachPresent(typeOf(node.expression), indexedType))
    : unknown;
}

function thisType(node: ts.Node): Type {
  const owner = ownerOfThis(node);
  if (!owner) return unknown;
  const own = owner.isStatic ? typeOf(owner.declaration) : instanceOf(owner.declaration);
  return isThis(node) ? own : union(baseTypes(own));
}

function binaryType(node: ts.BinaryExpression): Type {
  const { left, right } = node;
  const operator = operatorOf(node);
  if (operator === "=" || operator === ",") return typeOf(right);
  if (operator.startsWith("&&")) return union([typeOf(left), typeOf(right)]);
  if (/^(?:\|\||\?\?)/.test(operator)) return union([...presentAlternatives(typeOf(left)), typeOf(right)]);
  if (!operator.startsWith("+"))
    return primitive(/^(?:[<>]=?|[=!]==?|in\w*)$/.test(operator) ? "boolean" : "number");
  const sides = [typeOf(left), typeOf(right)];
  if (sides.some((side) => alternatives(side).every((type) => isAlways(type, "string"))))
    return primitive("string");
  return sides.every((side) => isAlways(side, "number"))
    ? primitive("number")
    : union([primitive("number"), primitive("string")]);
}

function constructedType({ expression, typeArguments }: ts.NewExpression): Type {
  const args = (): Type[] => typeArguments?.map((argument) => annotatedType(argument)) ?? [];
  const name = unwrap(expression);
  if (ts.isIdentifier(name) && !bindingOf(name)) return lazilyNamed(name.text, args);
  return eachPresent(typeOf(expression), (type) =>
    type.kind === "function" ? instanceOf(type.declaration, substitute(type.declaration, args())) : unknown,
  );
}

function callType(node: ts.CallExpression): Type {
  const specifier = requiredSpecifier(node);
  if (specifier) {
    const target = importTarget({ specifier, name: "*" }, node);
    return target ? typeOf(target) : unknown;
  }
  const call = methodCall(node);
  const name = dottedName(node.expression);
  if (name && !bindingOf(call ? call.receiver : node.expression) && name.split(".").length <= 2) {
    return globalResult(name, () =>
      node.arguments.length === 1 ? typeOf(node.arguments[0] as ts.Node) : unknown,
    );
  }
  const resultOf = (callee: Type): Type =>
    eachPresent(callee, (type) =>
      type.kind === "function" ? returnType(type.declaration, type.substitution) : unknown,
    );
  if (!call) return resultOf(typeOf(node.expression));
  if (call.borrowed) return builtinResult(named("Array", unknown), call.name);
  return eachPresent(typeOf(call.receiver), (receiver) =>
    receiver.kind === "named" || receiver.kind === "primitive"
      ? builtinResult(receiver, call.name)
      : resultOf(propertyType(receiver, call.name)),
  );
}

const writtenType = (node: ts.Node): ts.TypeNode | undefined =>
  (node as { type?: ts.TypeNode }).type ?? documentedType(node);

function returnType(routine: ts.Node, substitution = noSubstitution): Type {
  const written = writtenType(routine);
  if (written) return annotatedType(written, substitution);
  if (!isFunction(routine) || !routine.body || routine.asteriskToken) return unknown;
  const values = returnedValues(routine).map((value) => (value ? typeOf(value) : primitive("undefined")));
  if (ts.isBlock(routine.body) && !alwaysLeaves(routine.body)) values.push(primitive("undefined"));
  return isAsync(routine) ? named("Promise", union(values)) : union(values);
}

/** What a class or interface extends. */
export function baseTypes(type: Type): Type[] {
  if (type.kind !== "object" && type.kind !== "function") return [];
  const clause = (type.declaration as ts.ClassLikeDeclaration).heritageClauses?.find(
    ({ token }) => token === Kind.ExtendsKeyword,
  );
  return (
    clause?.types.map((base) =>
      type.kind === "function" ? typeOf(base.expression) : annotatedType(base, type.substitution),
    ) ??
    (type.kind === "object"
      ? prototypeBases(type.declaration)
          .flatMap((base) => presentAlternatives(typeOf(base)))
          .flatMap((base) => (base.kind === "function" ? instanceOf(base.declaration) : []))
      : [])
  );
}

export interface FoundMembers {
  members: Member[];
  substitution: Substitution;
}

/** The declarations of a member on one (not a union) type, or on the nearest base that has any. */
export function findMembers(type: Type, name: string, seen = new Set<ts.Node>()): FoundMembers | undefined {
  if ((type.kind !== "object" && type.kind !== "function") || seen.has(type.declaration)) return undefined;
  seen.add(type.declaration);
  const { declaration, substitution } = type;
  const members = ownMembers({ declaration, isStatic: type.kind === "function" }, name);
  if (members.length > 0) return { members, substitution };
  for (const base of baseTypes(type)) {
    const inherited = findMembers(base, name, seen);
    if (inherited) return inherited;
  }
  return undefined;
}

export const propertyType = memoOnUnions((owner: Type, name: string): Type => {
  return eachPresent(owner, (type) => {
    if (type.kind === "module") {
      const target = exportOf(type.file, name);
      return target ? typeOf(target) : unknown;
    }
    if (
      name === "length" ? isAlways(type, "Array", "string") : name === "size" && isAlways(type, "Map", "Set")
    )
      return primitive("number");
    const found = findMembers(type, name);
    return found ? membersType(found) : isAlways(type, "Array", "string") ? unknown : indexedType(type);
  });
});

function membersType({ members, substitution }: FoundMembers): Type {
  for (const { declaration } of members) {
    if (ts.isGetAccessor(declaration)) return returnType(declaration, substitution);
    if (ts.isFunctionLike(declaration)) {
      // Overloads may each return something else.
      const overloads = members.filter((member) => ts.isFunctionLike(member.declaration));
      return union(
        overloads.map((member) => ({
          kind: "function",
          declaration: member.declaration as ts.SignatureDeclaration,
          substitution,
        })),
      );
    }
    const written = writtenType(declaration);
    const isOptional = !!(declaration as ts.PropertyDeclaration).questionToken;
    if (written)
      return union([annotatedType(written, substitution), ...(isOptional ? [primitive("undefined")] : [])]);
  }
  // In TypeScript the declaration alone fixes the type.
  const declared = members.filter(
    ({ declaration, value }) =>
      value && !ts.isBinaryExpression(declaration) && isTypeScript(anchorOf(declaration)),
  );
  const values = (declared.length > 0 ? declared : members).flatMap(
    ({ value, declaration }) => value ?? (ts.isParameter(declaration) ? declaration.name : []),
  );
  return widen(union(values.map(typeOf)));
}

/** What `value[key]` is. As in TypeScript by default, a miss is not counted. */
export function indexedType(type: Type): Type {
  if (isAlways(type, "Array", "string")) return elementType(type);
  if (isAlways(type, "Record")) return typeArgument(type, 1);
  if (type.kind !== "object") return unknown;
  const signature = unnamedMembersOf(type.declaration).find(ts.isIndexSignatureDeclaration);
  return signature ? annotatedType(signature.type, type.substitution) : unknown;
}

export const bindingType = memoRecursive(unknown, (binding: Binding): Type => {
  const { declaration } = binding;
  if (binding.kind === "function" || binding.kind === "class")
    return union(binding.declaredAt.map(({ parent }) => typeOf(parent)));
  const imported = importOf(binding);
  if (imported) {
    const target = importTarget(imported, declaration);
    return target ? typeOf(target) : unknown;
  }
  if (binding.kind === "other" || binding.kind === "import") return unknown;
  const isFixed =
    writtenType(declaration) ||
    (isTypeScript(declaration) &&
      (declaration as ts.VariableDeclaration).initializer &&
      !isAlways(declaredType(declaration), "Array") &&
      presentAlternatives(declaredType(declaration)).length > 0);
  if (isFixed)
    return binding.kind === "const" || writtenType(declaration)
      ? declaredType(declaration)
      : widen(declaredType(declaration));
  const writes = writesTo(binding);
  const values = writes.map(({ name, value }) => {
    if (value) return typeOf(value);
    if (binding.declaredAt.includes(name)) return declaredType(name.parent);
    const writer = writerOf(name);
    return writer && (isUpdate(writer) || (isAssignment(writer) && unwrap(writer.left) === name))
      ? typeOf(writer)
      : unknown;
  });
  const startsEmpty = ts.isVariableDeclaration(declaration) && writes[0]?.name !== declaration.name;
  return union(startsEmpty ? [...values, primitive("undefined")] : values);
});

/** The type that a variable, parameter or part of a pattern gets where it is declared. */
function declaredType(declaration: ts.Node): Type {
  const written = writtenType(declaration);
  if (written) {
    const type = annotatedType(written);
    return ts.isParameter(declaration) && declaration.questionToken
      ? union([type, primitive("undefined")])
      : type;
  }
  if (ts.isParameter(declaration)) return parameterType(declaration);
  if (ts.isBindingElement(declaration)) {
    if (declaration.dotDotDotToken)
      return ts.isArrayBindingPattern(declaration.parent) ? named("Array", unknown) : unknown;
    const whole = declaredType(declaration.parent.parent);
    if (ts.isObjectBindingPattern(declaration.parent)) return propertyType(whole, keyTakenBy(declaration));
    return isAlways(whole, "Entry")
      ? typeArgument(whole, declaration.parent.elements.indexOf(declaration))
      : elementType(whole);
  }
  if (!ts.isVariableDeclaration(declaration)) return unknown;
  const holder = declaration.parent.parent;
  if (ts.isForOfStatement(holder))
    return holder.awaitModifier ? unknown : elementType(typeOf(holder.expression));
  if (ts.isForInStatement(holder)) return primitive("string");
  return declaration.initializer ? typeOf(declaration.initializer) : unknown;
}

function parameterType(parameter: ts.ParameterDeclaration): Type {
  if (parameter.dotDotDotToken) return named("Array", unknown);
  if (parameter.initializer && isTypeScript(anchorOf(parameter))) return widen(typeOf(parameter.initializer));
  const callbackLoop = callbackLoopCalling(parameter.parent);
  if (!callbackLoop) return isTypeScript(anchorOf(parameter)) ? unknown : argumentType(parameter);
  if (callbackLoop.via !== "method") return unknown;
  const collection = typeOf(callbackLoop.collection);
  const position =
    parametersOf(parameter.parent).indexOf(parameter) - (callbackLoop.method.startsWith("reduce") ? 1 : 0);
  if (position === 2) return collection;
  if (position < 0 || position > 2) return unknown;
  if (isAlways(collection, "Map", "ReadonlyMap")) return typeArgument(collection, 1 - position);
  return position === 1 && isAlways(collection, "Array") ? primitive("number") : elementType(collection);
}

/** What a function of the file's own is given, where all its calls are in sight. */
function argumentType(parameter: ts.ParameterDeclaration): Type {
  const calls =
    anchorOf(parameter) === parameter && !parameter.initializer ? allCallsOf(parameter.parent) : undefined;
  if (!calls || calls.some((call) => call.arguments.some(ts.isSpreadElement))) return unknown;
  const position = parameter.parent.parameters.indexOf(parameter);
  const given = calls.map(({ arguments: { [position]: value } }) =>
    value ? typeOf(value) : primitive("undefined"),
  );
  return widen(union(given));
}
