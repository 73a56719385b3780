import type { ts } from "ts-morph";
import { lazy, memoByName, withoutCycles } from "../../project/memo.js";
import { isOverBudget, withinBudget } from "../../project/budgets.js";

export type PrimitiveName = "string" | "number" | "boolean" | "bigint" | "symbol" | "null" | "undefined";

/** What each type parameter in scope stands for, by its declaration. */
export type Substitution = ReadonlyMap<ts.Node, Type>;

/** A type as far as declarations and initial values show it. */
export type Type =
  | { kind: "unknown" }
  | { kind: "primitive"; name: PrimitiveName; literal?: string | number | boolean }
  /** Known by name alone: a global such as `Map`, or `package:Name`. An unfamiliar name may be an alias of anything. */
  | { kind: "named"; name: string; args: Type[] }
  /** An instance of a class or constructor function, or an interface, type literal or object literal. */
  | { kind: "object"; declaration: ts.Node; substitution: Substitution }
  /** A function or a class itself, or a function type. */
  | {
      kind: "function";
      declaration: ts.SignatureDeclaration | ts.ClassLikeDeclaration;
      substitution: Substitution;
    }
  | { kind: "module"; file: ts.SourceFile }
  | { kind: "union"; members: Type[] };

export const unknown: Type = { kind: "unknown" };
/** A type parameter without a constraint: as little is known of it, but callers may choose any type. */
export const anything: Type = { kind: "unknown" };
export const noSubstitution: Substitution = new Map();

export const primitive = (name: PrimitiveName, literal?: string | number | boolean): Type => ({
  kind: "primitive",
  name,
  literal,
});
export const named = (name: string, ...args: Type[]): Type => ({ kind: "named", name, args });
/** Its arguments are worked out when asked for, since that may parse the files that declare them. */
export function lazilyNamed(name: string, argumentsOf: () => Type[]): Type {
  const args = lazy(argumentsOf, []);
  return {
    kind: "named",
    name,
    get args() {
      return args();
    },
  };
}

/** Stands for a tuple or a read-only type, which the rules take for a plain one and the compiler does not. */
export function approximately(type: Type): Type {
  const copy =
    type.kind === "named"
      ? lazilyNamed(type.name, () => type.args)
      : type.kind === "object"
        ? { ...type }
        : undefined;
  return copy ? Object.assign(copy, { isApproximate: true }) : type;
}

export const instanceOf = (declaration: ts.Node, substitution = noSubstitution): Type => ({
  kind: "object",
  declaration,
  substitution,
});

export const alternatives = (type: Type): Type[] => (type.kind === "union" ? type.members : [type]);

/** Equal for alternatives that need not stand twice in a union. */
function identityOf(type: Type): unknown {
  if (type.kind === "primitive") return `${type.name} ${type.literal !== undefined} ${type.literal}`;
  return type.kind === "object" && type.substitution === noSubstitution ? type.declaration : type;
}

export function union(types: Type[]): Type {
  if (types.length === 1) return types[0] as Type;
  const members = [...new Map(types.flatMap(alternatives).map((type) => [identityOf(type), type])).values()];
  if (isOverBudget("alternatives in a type", members.length)) return unknown;
  return members.length > 1 ? { kind: "union", members } : (members[0] ?? unknown);
}

/** The rows of a table of data are one union, which takes long to go through. */
export function memoOnUnions<V>(question: (type: Type, name: string) => V): (type: Type, name: string) => V {
  const ofUnion = memoByName(question);
  return (type, name) => (type.kind === "union" ? ofUnion : question)(type, name);
}

export const isNullish = (type: Type): boolean =>
  type.kind === "primitive" && (type.name === "null" || type.name === "undefined");

/** The alternatives of a type other than `null` and `undefined`. */
export const presentAlternatives = (type: Type): Type[] =>
  alternatives(type).filter((member) => !isNullish(member));

/** Whether the type, when present at all, is always one of the primitives or named types listed. */
export function isAlways(type: Type, ...names: string[]): boolean {
  const members = presentAlternatives(type);
  return members.length > 0 && members.every((member) => "name" in member && names.includes(member.name));
}

/** The nth type argument of a named type: a Map's value is 1. */
export const typeArgument = (type: Type, position: number): Type =>
  union(
    presentAlternatives(type).map((member) => (member.kind === "named" && member.args[position]) || unknown),
  );

/** No for a type that holds itself, or that is not known in every part. */
export const sameType: (a: Type, b: Type) => boolean = withoutCycles(
  false,
  withinBudget("levels of types", false, areAlike),
);

function areAlike(a: Type, b: Type): boolean {
  if ("isApproximate" in a || "isApproximate" in b) return a === b;
  const pairwise = (left: Type[], right: Type[]): boolean =>
    left.length === right.length && left.every((type, at) => sameType(type, right[at] ?? unknown));
  if (a.kind === "named" && b.kind === "named") return a.name === b.name && pairwise(a.args, b.args);
  if (a.kind === "primitive" && b.kind === "primitive") return a.name === b.name && a.literal === b.literal;
  if (a.kind === "union" && b.kind === "union") return pairwise(a.members, b.members);
  if (a.kind !== "object" || b.kind !== "object" || a.declaration !== b.declaration) return false;
  return pairwise([...a.substitution.values()], [...b.substitution.values()]);
}
