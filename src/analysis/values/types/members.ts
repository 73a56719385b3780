// Where the properties of classes, constructor functions, interfaces and object literals are declared.
import { ts } from "ts-morph";
import { thisHolder } from "../../project/expression-key.js";
import { fileQuestion } from "../../project/facts.js";
import { namesakesIn } from "../../project/file-index.js";
import { memo } from "../../project/memo.js";
import { isBinary } from "../../project/operators.js";
import { hasModifier, isFunction, outsideFunctions } from "../../project/routines.js";
import { bindingOf, referencesTo, resolveValue } from "../../project/scope.js";
import { groupBy } from "../../project/sorted.js";
import { calledName, dottedName, isThis, propertyRead, unwrap, wrapped } from "../../project/syntax.js";
import { findAll } from "../../project/tree.js";

export interface Member {
  owner: ts.Node;
  /** A class or interface member, a literal's property, a parameter property, or an assignment. */
  declaration: ts.Node;
  /** The value given there; a method or getter is its own value. */
  value?: ts.Expression | ts.SignatureDeclaration;
  isStatic: boolean;
}

/** The class or constructor function that a name stands for in this file. */
function constructorNamed(expression: ts.Expression): ts.Node | undefined {
  const value = resolveValue(expression);
  const node = bindingOf(value)?.declaration ?? value;
  return ts.isClassLike(node) || ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node)
    ? node
    : undefined;
}

/** `F` for `F.prototype`. */
function prototypeOwner(expression: ts.Expression): ts.Node | undefined {
  const read = propertyRead(resolveValue(expression));
  return read?.name === "prototype" ? constructorNamed(read.object) : undefined;
}

/** An object literal stands for itself, unless it is a prototype or is mixed into one. */
function literalOwner(literal: ts.ObjectLiteralExpression): ts.Node {
  const { parent } = wrapped(literal);
  if (isBinary(parent, "=")) return prototypeOwner(parent.left) ?? literal;
  const isMixin =
    ts.isCallExpression(parent) && /(?:assign|extend)$/.test(dottedName(parent.expression) ?? "");
  return (isMixin && parent.arguments[0] && prototypeOwner(parent.arguments[0])) || literal;
}

/** The declaration that `object.name = …` adds a member to. */
function assignedOwner(object: ts.Expression): Owner | undefined {
  const value = resolveValue(object);
  if (isThis(value)) return ownerOfThis(value);
  const instances = prototypeOwner(value) ?? (ts.isObjectLiteralExpression(value) ? value : undefined);
  const declaration = instances ?? constructorNamed(value);
  return declaration && { declaration, isStatic: !instances };
}

export interface Owner {
  declaration: ts.Node;
  /** The class itself, not an instance. */
  isStatic: boolean;
}

/** Whose method or constructor a place in the code is in. */
export function ownerOfThis(node: ts.Node): Owner | undefined {
  const holder = thisHolder(node);
  if (ts.isSourceFile(holder)) return undefined;
  const { parent } = wrapped(holder);
  if (ts.isClassLike(parent)) {
    return {
      declaration: parent,
      isStatic: ts.isClassStaticBlockDeclaration(holder) || hasModifier(holder, ts.SyntaxKind.StaticKeyword),
    };
  }
  const literal = ts.isPropertyAssignment(parent) ? parent.parent : parent;
  if (ts.isObjectLiteralExpression(literal)) return { declaration: literalOwner(literal), isStatic: false };
  const target = isBinary(parent, "=") ? propertyRead(unwrap(parent.left)) : undefined;
  if (target) return assignedOwner(target.object) ?? { declaration: holder, isStatic: false };
  return ts.isCallExpression(parent) ? undefined : { declaration: holder, isStatic: false };
}

/** The member that a property name declares, and whose it is. */
function memberDeclaredBy(name: ts.Node): Member | undefined {
  const declaration = name.parent;
  if ((declaration as ts.NamedDeclaration).name !== name) return undefined;
  const { parent } = declaration;
  if (ts.isPropertyAccessExpression(declaration)) {
    if (!isBinary(parent, "=", "||=", "??=") || parent.left !== declaration) return undefined;
    const owner = assignedOwner(declaration.expression);
    return (
      owner && {
        owner: owner.declaration,
        declaration: parent,
        value: parent.right,
        isStatic: owner.isStatic,
      }
    );
  }
  if (ts.isParameter(declaration)) {
    const isProperty = ts.isParameterPropertyDeclaration(declaration, parent);
    return isProperty ? { owner: parent.parent, declaration, isStatic: false } : undefined;
  }
  const holdsMembers =
    ts.isClassLike(parent) ||
    ts.isInterfaceDeclaration(parent) ||
    ts.isTypeLiteralNode(parent) ||
    ts.isObjectLiteralExpression(parent);
  if (!holdsMembers || ts.isTypeParameterDeclaration(declaration) || ts.isSetAccessor(declaration))
    return undefined;
  const value =
    isFunction(declaration) || ts.isMethodSignature(declaration)
      ? declaration
      : ts.isShorthandPropertyAssignment(declaration)
        ? declaration.name
        : (declaration as ts.PropertyAssignment).initializer;
  const owner = ts.isObjectLiteralExpression(parent) ? literalOwner(parent) : parent;
  return { owner, declaration, value, isStatic: hasModifier(declaration, ts.SyntaxKind.StaticKeyword) };
}

/** Every declaration of a member of that name in a file, by owner. */
export const membersInFile = fileQuestion("membersInFile", (file, name): Map<ts.Node, Member[]> =>
  groupBy(
    namesakesIn(file, name).flatMap((namesake) => memberDeclaredBy(namesake) ?? []),
    ({ owner }) => owner,
  ),
);

/** Inherited members are not among these. */
export const ownMembers = ({ declaration, isStatic }: Owner, name: string): Member[] =>
  membersInFile(declaration.getSourceFile(), name)
    .get(declaration)
    ?.filter((member) => member.isStatic === isStatic) ?? [];

/** The `Base` of `inherits(F, Base)`, `F.prototype = Object.create(Base.prototype)` and `F.prototype = new Base()`. */
export const prototypeBases = memo((constructor: ts.Node): ts.Expression[] => {
  const binding = isFunction(constructor) ? bindingOf(ts.getNameOfDeclaration(constructor)) : undefined;
  return (binding ? referencesTo(binding) : []).flatMap((use) => {
    const subject = propertyRead(use.parent)?.name === "prototype" ? use.parent : use;
    const { parent } = subject;
    const isLinked =
      ts.isCallExpression(parent) &&
      parent.arguments[0] === subject &&
      /^(?:inherits|setPrototypeOf|__extends)$/.test(calledName(parent) ?? "");
    const value = isLinked
      ? parent.arguments[1]
      : subject !== use && isBinary(parent, "=") && parent.left === subject
        ? unwrap(parent.right)
        : undefined;
    if (!value || ts.isNewExpression(value)) return value?.expression ?? [];
    const created = findAll(value, ts.isCallExpression, outsideFunctions).find(
      ({ expression }) => dottedName(expression) === "Object.create",
    );
    const base = isLinked ? value : created?.arguments[0];
    return base && propertyRead(base)?.name === "prototype"
      ? (base as ts.PropertyAccessExpression).expression
      : (base ?? []);
  });
});
