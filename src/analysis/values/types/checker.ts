// The compiler's own answer, for the few types that declarations alone do not show. It is slow, so ask it last.
import { ts } from "ts-morph";
import { isTypeScript } from "../../project/codebase.js";
import { memo } from "../../project/memo.js";
import { isLibrary, withCompilerType } from "../../project/typed-project.js";
import { typeOf } from "./infer.js";
import { named, primitive, type PrimitiveName, type Type, union, unknown } from "./type.js";

const primitiveFlags: [ts.TypeFlags, PrimitiveName][] = [
  [ts.TypeFlags.StringLike, "string"],
  [ts.TypeFlags.NumberLike, "number"],
  [ts.TypeFlags.BooleanLike, "boolean"],
  [ts.TypeFlags.BigIntLike, "bigint"],
  [ts.TypeFlags.ESSymbolLike, "symbol"],
  [ts.TypeFlags.Null, "null"],
  [ts.TypeFlags.VoidLike, "undefined"],
];

export const checkedType = memo(
  (expression: ts.Expression): Type =>
    (isTypeScript(expression) && withCompilerType(expression, convert)) || unknown,
);

/** Rules ask what a value is, and what it holds. What that holds in turn is never asked, and may be endless. */
function convert(type: ts.Type, checker: ts.TypeChecker, isHeld = false): Type {
  if (type.isUnion()) return union(type.types.map((member) => convert(member, checker, isHeld)));
  if (type.isIntersection()) {
    // A branded primitive is still that primitive.
    const parts = type.types.map((part) => convert(part, checker, isHeld));
    return (
      parts.find(({ kind }) => kind === "primitive") ?? (parts.includes(unknown) ? unknown : named("object"))
    );
  }
  const name = primitiveFlags.find(([flags]) => type.flags & flags)?.[1];
  if (name) return primitive(name, type.isStringLiteral() || type.isNumberLiteral() ? type.value : undefined);
  if (type.flags & ts.TypeFlags.Instantiable) {
    const constraint = checker.getBaseConstraintOfType(type);
    return constraint && constraint !== type ? convert(constraint, checker, isHeld) : unknown;
  }
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive))) return unknown;
  const inner = (part: ts.Type): Type => (isHeld ? unknown : convert(part, checker, true));
  const declaredIn = type.getSymbol()?.declarations?.[0]?.getSourceFile();
  const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  if (declaredIn && isLibrary(declaredIn) && isReference)
    return named(type.symbol.name, ...checker.getTypeArguments(type as ts.TypeReference).map(inner));
  const indexed = type.getStringIndexType() ?? type.getNumberIndexType();
  if (indexed) return named("Record", unknown, inner(indexed));
  // `{}` admits `0` and `""`.
  return type.getProperties().length + type.getCallSignatures().length > 0 ? named("object") : unknown;
}

/** Neither declarations nor the compiler show a type. */
export const isAny = (value: ts.Expression): boolean =>
  typeOf(value).kind === "unknown" && checkedType(value).kind === "unknown";
