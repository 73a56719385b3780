// From a written type to a Type.
import { ts } from "ts-morph";
import { fileQuestion } from "../../project/facts.js";
import { namesakesIn } from "../../project/file-index.js";
import { memo, withoutCycles } from "../../project/memo.js";
import { importOf, importTarget } from "../../project/modules.js";
import { lookUp, soleValue } from "../../project/scope.js";
import { isUndefined, numberIn, unwrap } from "../../project/syntax.js";
import { contains } from "../../project/tree.js";
import { anchorOf, typedefNamed } from "./jsdoc.js";
import {
  anything,
  approximately,
  instanceOf,
  lazilyNamed,
  named,
  noSubstitution,
  presentAlternatives,
  primitive,
  type Substitution,
  type Type,
  union,
  unknown,
} from "./type.js";
import { withinBudget } from "../../project/budgets.js";

const Kind = ts.SyntaxKind;

const keywords: Partial<Record<ts.SyntaxKind, Type>> = {
  [Kind.StringKeyword]: primitive("string"),
  [Kind.TemplateLiteralType]: primitive("string"),
  [Kind.NumberKeyword]: primitive("number"),
  [Kind.BooleanKeyword]: primitive("boolean"),
  [Kind.BigIntKeyword]: primitive("bigint"),
  [Kind.SymbolKeyword]: primitive("symbol"),
  [Kind.UndefinedKeyword]: primitive("undefined"),
  [Kind.VoidKeyword]: primitive("undefined"),
  [Kind.ObjectKeyword]: named("object"),
};

export function literalType(node: ts.Node): Type | undefined {
  if (ts.isStringLiteralLike(node)) return primitive("string", node.text);
  if (node.kind === Kind.TrueKeyword || node.kind === Kind.FalseKeyword)
    return primitive("boolean", node.kind === Kind.TrueKeyword);
  if (node.kind === Kind.NullKeyword) return primitive("null");
  if (ts.isBigIntLiteral(node)) return primitive("bigint");
  if (isUndefined(node as ts.Expression)) return primitive("undefined");
  const number = numberIn(node as ts.Expression);
  return number === undefined ? undefined : primitive("number", number);
}

/** A type that is needed to work itself out is unknown there. */
export const annotatedType: (node: ts.TypeNode, substitution?: Substitution) => Type = withoutCycles(
  unknown,
  withinBudget("levels of types", unknown, spelledType, anchorOf),
);

function spelledType(node: ts.TypeNode, substitution = noSubstitution): Type {
  const inner = (part: ts.TypeNode): Type => annotatedType(part, substitution);
  if (ts.isParenthesizedTypeNode(node) || ts.isJSDocNonNullableType(node) || ts.isNamedTupleMember(node))
    return inner(node.type);
  if (ts.isJSDocNullableType(node)) return union([inner(node.type), primitive("null")]);
  if (ts.isTypeOperatorNode(node))
    return node.operator === Kind.ReadonlyKeyword ? approximately(inner(node.type)) : unknown;
  if (ts.isLiteralTypeNode(node)) return literalType(node.literal) ?? unknown;
  if (ts.isUnionTypeNode(node)) return union(node.types.map(inner));
  if (ts.isArrayTypeNode(node)) return lazilyNamed("Array", () => [inner(node.elementType)]);
  if (ts.isTupleTypeNode(node)) return approximately(named("Array", union(node.elements.map(inner))));
  if (ts.isTypeLiteralNode(node)) return instanceOf(node, substitution);
  if (ts.isFunctionTypeNode(node)) return { kind: "function", declaration: node, substitution };
  const args = (): Type[] => (node as ts.NodeWithTypeArguments).typeArguments?.map(inner) ?? [];
  if (ts.isTypeReferenceNode(node)) return typeNamed(node.typeName, { args, substitution });
  if (ts.isExpressionWithTypeArguments(node) && ts.isIdentifier(node.expression))
    return typeNamed(node.expression, { args, substitution });
  if (
    ts.isImportTypeNode(node) &&
    !node.isTypeOf &&
    ts.isLiteralTypeNode(node.argument) &&
    ts.isStringLiteral(node.argument.literal)
  ) {
    const target = importTarget(
      { specifier: node.argument.literal.text, name: node.qualifier?.getText() ?? "*" },
      anchorOf(node),
    );
    return target ? typeOfTarget(target, { args, substitution }) : unknown;
  }
  return keywords[node.kind] ?? unknown;
}

interface Use {
  args: () => Type[];
  substitution: Substitution;
}

function typeNamed(name: ts.EntityName, use: Use): Type {
  if (!ts.isIdentifier(name)) return lazilyNamed(name.getText(), use.args);
  const at = anchorOf(name);
  const declaration = typeDeclaration(name.text, at);
  if (declaration) return declaredType(declaration, use);
  const binding = lookUp(name.text, at);
  const imported = binding && importOf(binding);
  if (imported) {
    const target = importTarget(imported, at);
    if (target) return typeOfTarget(target, use);
    return imported.specifier.startsWith(".")
      ? unknown
      : lazilyNamed(`${imported.specifier}:${imported.name}`, use.args);
  }
  const value = soleValue(binding);
  if (binding?.kind === "function" || value)
    return declaredType(value ? unwrap(value) : (binding?.declaration as ts.Node), use);
  const typedef = typedefNamed(at.getSourceFile(), name.text);
  return typedef ? aliasedType(typedef) : globalType(name.text, use.args);
}

function globalType(name: string, argumentsOf: () => Type[]): Type {
  if (name === "ReadonlyArray") return approximately(lazilyNamed("Array", argumentsOf));
  if (!/^(?:Readonly|NonNullable|Partial|Object)$/.test(name))
    return lazilyNamed(name === "array" ? "Array" : name, argumentsOf);
  const args = argumentsOf();
  const [first = unknown] = args;
  if (name === "Readonly") return approximately(first);
  if (name === "NonNullable") return union(presentAlternatives(first));
  if (name === "Partial" && first.kind === "named" && first.name === "Record") {
    return named(
      "Record",
      first.args[0] ?? unknown,
      union([first.args[1] ?? unknown, primitive("undefined")]),
    );
  }
  if (name === "Object" && args.length === 2) return named("Record", ...args);
  return named(name, ...args);
}

/** Imports may lead in a circle. */
const typeOfTarget = withoutCycles(unknown, (target: ts.Node, use: Use): Type =>
  ts.isIdentifier(target) ? typeNamed(target, use) : declaredType(target, use),
);

const declaresType = (node: ts.Node): boolean =>
  ts.isClassLike(node) ||
  ts.isInterfaceDeclaration(node) ||
  ts.isTypeAliasDeclaration(node) ||
  ts.isEnumDeclaration(node) ||
  ts.isTypeParameterDeclaration(node);

const typeDeclarationsIn = fileQuestion("typeDeclarationsIn", (file, name): ts.Node[] =>
  namesakesIn(file, name).flatMap((id) =>
    declaresType(id.parent) && (id.parent as ts.NamedDeclaration).name === id ? [id.parent] : [],
  ),
);

/** The innermost declaration of a type name that is in scope at a place. */
function typeDeclaration(name: string, at: ts.Node): ts.Node | undefined {
  const declarations = typeDeclarationsIn(at.getSourceFile(), name);
  const width = ({ parent }: ts.Node): number => parent.end - parent.pos;
  return declarations.filter(({ parent }) => contains(parent, at)).sort((a, b) => width(a) - width(b))[0];
}

/** Pairs a declaration's type parameters with the arguments given for them. */
export function substitute(declaration: ts.Node, args: Type[]): Substitution {
  const { typeParameters } = declaration as { typeParameters?: readonly ts.TypeParameterDeclaration[] };
  return typeParameters
    ? new Map(typeParameters.map((parameter, at) => [parameter, args[at] ?? unknown]))
    : noSubstitution;
}

/** Aliases are made of each other, and would be worked out once for every way to them. */
const aliasedType = memo((type: ts.TypeNode): Type => annotatedType(type));

function declaredType(declaration: ts.Node, { args, substitution }: Use): Type {
  if (ts.isTypeParameterDeclaration(declaration)) {
    const given = substitution.get(declaration);
    if (given && given.kind !== "unknown") return given;
    if (declaration.constraint) return annotatedType(declaration.constraint, substitution);
    return given ?? anything;
  }
  if (ts.isTypeAliasDeclaration(declaration))
    return declaration.typeParameters
      ? annotatedType(declaration.type, substitute(declaration, args()))
      : aliasedType(declaration.type);
  if (ts.isEnumDeclaration(declaration)) {
    return union(
      declaration.members.map(
        ({ initializer }) => (initializer && literalType(initializer)) ?? primitive("number"),
      ),
    );
  }
  const hasInstances =
    ts.isClassLike(declaration) ||
    ts.isInterfaceDeclaration(declaration) ||
    ts.isFunctionDeclaration(declaration) ||
    ts.isFunctionExpression(declaration);
  return hasInstances ? instanceOf(declaration, substitute(declaration, args())) : unknown;
}
