// What a value in some function has to do with a walk that is under way.
import { ts } from "ts-morph";
import { callbackName, suggests } from "../../models/name-guesses.js";
import { fixedTruth } from "../flow/facts.js";
import { equalitiesAt } from "../flow/guards.js";
import { sameExpression } from "../project/expression-key.js";
import { namesakesIn } from "../project/file-index.js";
import { memo, withoutCycles } from "../project/memo.js";
import { isUpdate } from "../project/operators.js";
import { functionName } from "../project/routines.js";
import {
  bindingOf,
  isConstant,
  isReference,
  lastWriteBefore,
  referencesTo,
  resolveValue,
  soleValue,
} from "../project/scope.js";
import { calledName, callOn, isThis, methodCall, unwrap } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { copyOf } from "../values/copies.js";
import { isNewArray } from "../values/escape.js";
import { isBindingRoot, type Path, type Step } from "../values/paths.js";
import { nearPlaceOf, placeOf } from "../values/places.js";
import { reachingValue } from "../values/reaching.js";
import { bindingType } from "../values/types/infer.js";
import { presentAlternatives } from "../values/types/type.js";
import { derivesFrom } from "./resolve.js";
import {
  declaringOwner,
  hasAnyRoot,
  isSameRoot,
  literalKey,
  mayShareOwner,
  ownerOfRoot,
  stepName,
  type Target,
} from "./target.js";

export type Role =
  /** The first `depth` steps of the way to the collection; all of them are the collection itself. */
  | { kind: "holder"; depth: number }
  /** The element of this iteration, or what is reached from it through the properties `via`. */
  | { kind: "element"; via: readonly string[] }
  /** Some other element, or what is reached from it. */
  | { kind: "sibling"; via: readonly string[] }
  | { kind: "index" }
  /** Where a search has found the current element. */
  | { kind: "slot" }
  /** The key under which the collection is kept: `topic` in `topics[topic]`. */
  | { kind: "key" }
  /** An object that is written out as an argument, and holds the collection. */
  | { kind: "bundle"; fields: ReadonlyMap<string, Role> }
  | { kind: "constant"; truth: boolean; text?: string };

/** A function as one call finds it. */
export interface Frame {
  target: Target;
  /** By parameter, variable, or the holder of `this`. */
  roles: ReadonlyMap<Path["root"], Role>;
  /** Whether the target's root means here what it means at the walk. */
  seesRoot: boolean;
}

export const ELEMENT: Role = { kind: "element", via: [] };

export function roleKey(role: Role): string {
  if ("via" in role) return `${role.kind}:${role.via.join()}`;
  if (role.kind === "bundle")
    return `{${[...role.fields].map(([name, field]) => `${name}=${roleKey(field)}`).join()}}`;
  if (role.kind === "constant") return `${role.truth}${role.text === undefined ? "" : `:${role.text}`}`;
  return role.kind === "holder" ? `holder:${role.depth}` : role.kind;
}

export const isCurrent = (role: Role | undefined): boolean =>
  role?.kind === "element" && role.via.length === 0;

/** Whether the collection can be reached from a value in this role. */
export const isLead = (role: Role | undefined): boolean =>
  role?.kind === "holder" || role?.kind === "element" || role?.kind === "sibling" || role?.kind === "bundle";

/** Whether it is the collection itself. */
export const isCollection = (role: Role | undefined, { target }: Frame): boolean =>
  role?.kind === "holder" && role.depth === target.steps.length;

export function roleOfRoot(root: Path["root"], { roles, target, seesRoot }: Frame): Role | undefined {
  const given = roles.get(root);
  if (given) return given;
  if (seesRoot && isSameRoot(root, target.root)) return { kind: "holder", depth: 0 };
  return isTheInstance(root, target) ? { kind: "holder", depth: 0 } : undefined;
}

/** `const world = new World()` is taken for the `this` of a walk in `World`: at the top of a file, or if it starts that walk. */
function isTheInstance(root: Path["root"], target: Target): boolean {
  if (!isBindingRoot(root)) return false;
  const isAtTop = ts.isSourceFile(root.scope);
  const value = isAtTop ? soleValue(root) : (root.declaration as ts.VariableDeclaration).initializer;
  if (!value || !ts.isNewExpression(unwrap(value))) return false;
  if (hasAnyRoot(target)) return isBuiltOnce(value);
  const owner = ownerOfRoot(target.root);
  if (!owner) return false;
  const walker = functionName(target.root as ts.Node);
  if (
    !isAtTop &&
    !(walker && isConstant(root) && referencesTo(root).some((use) => callOn(use)?.name === walker))
  )
    return false;
  const [type] = presentAlternatives(bindingType(root));
  return type?.kind === "object" && derivesFrom(type.declaration, owner) && isBuiltOnce(value);
}

const isBuiltOnce = memo((value: ts.Expression): boolean => {
  const name = calledName(unwrap(value) as ts.NewExpression) ?? "";
  return (
    namesakesIn(value.getSourceFile(), name).filter(
      ({ parent }) => ts.isNewExpression(parent) || ts.isNewExpression(parent.parent),
    ).length === 1
  );
});

function isSameKey(step: Step, wanted: Step, frame: Frame): boolean {
  const literal = "name" in step ? step.name : literalKey(step);
  const wantedLiteral = "name" in wanted ? wanted.name : literalKey(wanted);
  if (literal !== undefined || !("key" in step) || !("key" in wanted)) return literal === wantedLiteral;
  if (frame.seesRoot && sameExpression(step.key, wanted.key)) return true;
  return rolesWithin(step.key, frame).some(({ kind }) => kind === "key" || kind === "element");
}

function advance(role: Role, step: Step, frame: Frame): Role | undefined {
  const { steps, name } = frame.target;
  if (role.kind === "bundle") return role.fields.get(stepName(step));
  if (role.kind === "holder") {
    const wanted = steps[role.depth];
    if (wanted) return isSameKey(step, wanted, frame) ? { kind: "holder", depth: role.depth + 1 } : undefined;
    if ("name" in step) return undefined;
    const key = unwrap(step.key);
    return roleOf(isUpdate(key) ? key.operand : key, frame)?.kind === "index"
      ? ELEMENT
      : { kind: "sibling", via: [] };
  }
  if (role.kind !== "element" && role.kind !== "sibling") return undefined;
  // `child.children` is the child's own list, and what it holds is not of this walk.
  const isOwnList = role.via.length === 1 && role.via[0] === name;
  return isOwnList ? undefined : { kind: role.kind, via: [...role.via, stepName(step)] };
}

function searchIn(value: ts.Expression): readonly ts.Expression[] | undefined {
  const call = methodCall(unwrap(value));
  return call?.name === "indexOf" || call?.name === "inArray" ? call.args.slice(0, 2) : undefined;
}

const isSearch = (value: ts.Expression): boolean => !!searchIn(value);
const soughtBy = memo((name: ts.Identifier) =>
  searchIn(reachingValue(bindingOf(name), name, isSearch) ?? name),
);

export const roleOf = withoutCycles(
  undefined,
  (expression: ts.Expression, frame: Frame): Role | undefined => {
    const node = unwrap(expression);
    const isKey = (step: Step): boolean => "key" in step && sameExpression(step.key, node);
    if (frame.seesRoot && frame.target.steps.some(isKey)) return { kind: "key" };
    const sought = ts.isIdentifier(node) ? soughtBy(node) : searchIn(node);
    if (sought) return sought.some((value) => isCurrent(roleOf(value, frame))) ? { kind: "slot" } : undefined;
    // The cheap look first: following getters may parse other files.
    const near = nearPlaceOf(node);
    if (!near) {
      const truth = ts.isLiteralExpression(node) || ts.isToken(node) ? fixedTruth(node) : undefined;
      if (truth === undefined) return undefined;
      return ts.isStringLiteralLike(node)
        ? { kind: "constant", truth, text: node.text }
        : { kind: "constant", truth };
    }
    if (!roleOfRoot(near.root, frame) && !mayHandOutRoot(near, frame)) return undefined;
    if (isOverwritten(node, frame)) return undefined;
    const place = placeOf(node) ?? near;
    return place.steps.reduce(
      (role, step) => role && advance(role, step, frame),
      roleOfRoot(place.root, frame),
    );
  },
);

/** After `list = list.slice()` or `name = name + ".bak"`, a parameter is no longer what it was given. */
function isOverwritten(node: ts.Expression, frame: Frame): boolean {
  const parameter = bindingOf(node);
  const given = parameter?.kind === "parameter" && frame.roles.get(parameter);
  const write = given && lastWriteBefore(parameter, node.pos);
  if (!write || !write.value || write.value.end > node.pos) return false;
  const { name, value } = write;
  const isOther =
    given.kind === "holder"
      ? isNewArray(value) || !!copyOf(value)
      : isCurrent(given) && !isCurrent(roleOf(value, frame));
  // `if (list === walked) list = list.slice()`
  const isForIt = (sides: ts.Expression[]): boolean =>
    sides.every((side) => isCollection(roleOf(side, frame), frame));
  return isOther && (!!reachingValue(parameter, node) || equalitiesAt(name).some(isForIt));
}

/** `store.getItems()` may return a variable that the store closes over. */
const mayHandOutRoot = ({ steps }: Path, { seesRoot, target }: Frame): boolean =>
  seesRoot && isBindingRoot(target.root) && steps.some((step) => stepName(step).endsWith(")"));

/** The roles of the values that an expression is computed from. */
export function rolesWithin(expression: ts.Expression, frame: Frame): Role[] {
  const value = resolveValue(expression);
  const whole = roleOf(expression, frame);
  if (whole) return [whole];
  return findAll(value, (node) => isReference(node) || isThis(node)).flatMap((name) => {
    let read = name;
    while (ts.isPropertyAccessExpression(read.parent) || ts.isElementAccessExpression(read.parent)) {
      if (read.parent.expression !== read) break;
      read = read.parent;
    }
    return roleOf(read as ts.Expression, frame) ?? [];
  });
}

/**
 * Whether an expression is the walked collection. `likely`: it is a list of the same name that an element leads
 * back to, as `child.parent.children` is; it is the walked one if the element is in it.
 */
export function matchOf(expression: ts.Expression, frame: Frame): "sure" | "likely" | undefined {
  const role = roleOf(expression, frame);
  const { tail } = frame.target;
  if (isCollection(role, frame)) return "sure";
  if (role?.kind !== "element" && role?.kind !== "sibling") return undefined;
  const { via } = role;
  if (tail.length === 0 || via.length <= tail.length || via.slice(-tail.length).join() !== tail.join())
    return undefined;
  const place = placeOf(expression);
  return mayShareOwner(declaringOwner(frame.target), place && declaringOwner(place)) ? "likely" : undefined;
}

/** Stands for any properties that have no bearing on the collection. */
const SOME_PROPERTY = "*";

/**
 * A role as a called function gets it. The ways from an element to other objects are endless, and each would make a
 * summary of its own, so beyond the first step only the names are kept that may lead back or to a callback.
 */
export function widened(role: Role, { tail }: Target): Role {
  if (!("via" in role) || role.via.length <= Number(role.kind === "element")) return role;
  const matters = (name: string, at: number): boolean =>
    at >= role.via.length - Math.max(tail.length, 1) && (tail.includes(name) || callbackName.test(name));
  const last = role.via.filter(matters);
  const first = role.via.some((name) => suggests(name, "owns")) ? "parent" : SOME_PROPERTY;
  return { ...role, via: last.length > 0 ? [first, ...last] : [first, SOME_PROPERTY] };
}

/** Stands for whichever property would fit. */
const ANY_PROPERTY = "";

/** A role for the quick look, which would otherwise enter a function once for each property that leads to it. */
export const blurred = (role: Role, { tail }: Target): Role =>
  "via" in role
    ? { ...role, via: role.via.map((name) => (tail.includes(name) ? name : ANY_PROPERTY)) }
    : role;

/** Coarser still: all that it keeps is whether a value lies beyond an element, and on the way back to the collection. */
export function roughened(role: Role, { tail }: Target): Role {
  if (!("via" in role) || role.via.length === 0) return role;
  const other = role.via.findLastIndex((name) => !tail.includes(name));
  return other === -1 ? role : { kind: "element", via: [ANY_PROPERTY, ...role.via.slice(other + 1)] };
}

/** Whether some steps end in the properties by which a role is reached. */
export const endsInWay = (names: readonly string[], via: readonly string[]): boolean =>
  via.length <= names.length &&
  via.every((name, at) => name === ANY_PROPERTY || name === names[names.length - via.length + at]);
