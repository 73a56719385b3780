import { ts } from "ts-morph";
import { unnamedMembersOf } from "../project/facts.js";
import { plainFunction } from "../project/functions.js";
import { type FunctionNode, isFunction } from "../project/routines.js";
import { findMembers, propertyType } from "./types/infer.js";
import { memoOnUnions, presentAlternatives, type Type } from "./types/type.js";

// The functions that a type has as its members.

const hasBody = (node: ts.Node): node is FunctionNode => isFunction(node) && !!node.body;

export function functionsOfType(type: Type): FunctionNode[] {
  return presentAlternatives(type).flatMap((member) => {
    if (member.kind !== "function") return [];
    const { declaration } = member;
    return (
      ts.isClassLike(declaration)
        ? unnamedMembersOf(declaration).filter(ts.isConstructorDeclaration)
        : [declaration]
    ).filter(hasBody);
  });
}

export function functionsOfValue(value: ts.Node | undefined): FunctionNode[] {
  if (!value) return [];
  if (isFunction(value)) return value.body ? [value] : [];
  const routine = plainFunction(value as ts.Expression);
  return routine ? [routine] : [];
}

/** The methods and getters that a type declares or inherits under a name. */
export const declaredMembers = memoOnUnions((type: Type, name: string): FunctionNode[] =>
  presentAlternatives(type).flatMap((member) =>
    member.kind === "module"
      ? functionsOfType(propertyType(member, name))
      : (findMembers(member, name)?.members.flatMap(({ value }) => functionsOfValue(value)) ?? []),
  ),
);
