// What running a piece of code may do. Plain functions and getters that are in sight are looked into.
import { ts } from "ts-morph";
import { callbackLoopOf } from "../flow/callback-loops.js";
import { isOverBudget } from "../project/budgets.js";
import { fileQuestion } from "../project/facts.js";
import { namesakesIn } from "../project/file-index.js";
import { plainFunction } from "../project/functions.js";
import { memo } from "../project/memo.js";
import { writerOf } from "../project/operators.js";
import { type FunctionNode, isAsync, isFunction, isPause } from "../project/routines.js";
import { bindingOf, isReference } from "../project/scope.js";
import {
  dottedName,
  isAccess,
  keyTakenBy,
  methodCall,
  type MethodCall,
  propertyRead,
} from "../project/syntax.js";
import { contains, findAll, isEnumeration } from "../project/tree.js";
import { findMembers, typeOf } from "../values/types/infer.js";
import { presentAlternatives } from "../values/types/type.js";
import { builtinCall } from "./pure-builtins.js";
import { callOf, invocationOf } from "./resolve.js";

export interface Effects {
  /** What may do anything at all: a call of code out of sight, `throw`, `await`, `yield`. */
  opaque: ts.Node[];
  /** The variables and properties that are assigned or deleted, other than the code's own locals. */
  stores: ts.Expression[];
  /** `push`, `add`, `set` and their kin, on built-in collections. */
  changes: MethodCall[];
  /** Values that are looked into as a list would be: `x.length`, `x[k]`, `x.includes(…)`, `...x`. */
  inspected: ts.Expression[];
  /** The variables and properties that are read, other than the code's own locals. */
  reads: ts.Expression[];
  /** Reads the clock or a random number, so that when it runs matters. */
  isVolatile: boolean;
}

/**
 * `skipped` nodes are taken to do nothing. Functions that the code only creates are not entered. With
 * `mayCall`, the functions that a call may run are entered too, though the call stays opaque.
 */
export function effectsOf(
  code: ts.Node,
  skipped: readonly ts.Node[] = [],
  mayCall?: (callee: ts.Expression) => FunctionNode[],
): Effects {
  const effects: Effects = {
    opaque: [],
    stores: [],
    changes: [],
    inspected: [],
    reads: [],
    isVolatile: false,
  };
  const entered = new Set<ts.Node>();
  let region = code;
  let depth = 0;

  function enter(routine: FunctionNode | undefined, caller: ts.Node): void {
    if (!routine?.body || isOverBudget("levels of calls", depth, code))
      return void effects.opaque.push(caller);
    if (isAsync(routine) || routine.asteriskToken) {
      effects.opaque.push(caller);
      if (!mayCall) return;
    }
    if (entered.has(routine)) return;
    entered.add(routine);
    const outer = region;
    if (routine.getSourceFile() !== region.getSourceFile() || !contains(region, routine)) region = routine;
    depth++;
    routine.parameters.forEach(visit);
    visit(routine.body);
    depth--;
    region = outer;
  }

  function isLocal(name: ts.Identifier): boolean {
    const binding = bindingOf(name);
    return !!binding && contains(region, binding.scope);
  }

  function visitCall(node: ts.CallExpression | ts.NewExpression): void {
    const builtin = builtinCall(node);
    const call = methodCall(node);
    const callbackLoop = callbackLoopOf(node);
    if (!builtin) {
      enter(ts.isCallExpression(node) ? plainFunction(node.expression) : undefined, node);
      const call = mayCall && (callbackLoop ? callOf(callbackLoop.callback) : invocationOf(node));
      if (call) for (const callee of mayCall(call.callee)) enter(callee, node);
      return;
    }
    if (builtin === "volatile") effects.isVolatile = true;
    if (builtin === "change" && call) effects.changes.push(call);
    const isMethod = call && !/^(?:Object|Array|JSON)$/.test(dottedName(call.receiver) ?? "");
    if (builtin === "inspect")
      effects.inspected.push(...(isMethod ? [call.receiver] : (node.arguments ?? [])));
    if (callbackLoop) enter(plainFunction(callbackLoop.callback), node);
  }

  function visit(node: ts.Node): void {
    if (skipped.includes(node) || isFunction(node) || (ts.isTypeNode(node) && !ts.isExpression(node))) return;
    if (isOpaque(node)) effects.opaque.push(node);
    else if (ts.isCallOrNewExpression(node)) visitCall(node);
    else if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node) || isEnumeration(node)) {
      effects.inspected.push(node.expression);
      if (!ts.isSpreadAssignment(node) && !ts.isForInStatement(node) && runsCodeWhenWalked(node.expression))
        effects.opaque.push(node);
    } else if (ts.isVariableDeclaration(node) && node.initializer && looksIntoList(node.name))
      effects.inspected.push(node.initializer);
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
      if (accessorsNamed(node.getSourceFile(), keyTakenBy(node)).length > 0) effects.opaque.push(node);
    } else if (isReference(node) ? !isLocal(node) : isAccess(node)) {
      visitPlace(node as ts.Expression);
    }
    ts.forEachChild(node, visit);
  }

  function visitPlace(node: ts.Expression): void {
    const isStored = !!writerOf(node);
    (isStored ? effects.stores : effects.reads).push(node);
    const read = propertyRead(node);
    if (read ? read.name === "length" : ts.isElementAccessExpression(node))
      effects.inspected.push((node as ts.ElementAccessExpression).expression);
    for (const accessor of read ? accessorsOf(read.object, read.name) : []) {
      if (isStored) effects.opaque.push(node);
      else if (ts.isGetAccessor(accessor)) enter(accessor, node);
    }
  }

  visit(code);
  return effects;
}

/** Whether the code only computes a value: running it later, or not at all, changes nothing else. */
export const isPure = memo((code: ts.Node): boolean => changesNothing(effectsOf(code)));

export const changesNothing = (effects: Effects): boolean =>
  effects.opaque.length === 0 && !hasWrites(effects);

export const hasWrites = ({ stores, changes }: Effects): boolean => stores.length + changes.length > 0;

/** Pure, and gives the same again as long as nothing else runs. */
export const isRepeatable = (code: ts.Node): boolean => isPure(code) && !effectsOf(code).isVolatile;

const isOpaque = (node: ts.Node): boolean =>
  isPause(node) ||
  ts.isThrowStatement(node) ||
  ts.isTaggedTemplateExpression(node) ||
  ts.isClassLike(node) ||
  ts.isWithStatement(node) ||
  ts.isJsxOpeningLikeElement(node) ||
  (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.Using) !== 0);

const looksIntoList = (name: ts.BindingName): boolean =>
  !ts.isIdentifier(name) &&
  findAll(name, ts.isBindingElement).some(
    (part) => ts.isArrayBindingPattern(part.parent) || part.dotDotDotToken || keyTakenBy(part) === "length",
  );

/** A generator's result, or an object with an iterator of its own. */
function runsCodeWhenWalked(iterable: ts.Expression): boolean {
  return presentAlternatives(typeOf(iterable)).some(
    (type) => type.kind === "object" || (type.kind === "named" && /Generator|Iterator/.test(type.name)),
  );
}

const accessorsNamed = fileQuestion("accessorsNamed", (file, name): ts.Node[] =>
  namesakesIn(file, name).flatMap(({ parent }) => (ts.isAccessor(parent) ? [parent] : [])),
);

/** The getters and setters that `object.name` may run: the type's own, or else any of that name in the file. */
export function accessorsOf(object: ts.Expression, name: string): ts.Node[] {
  return presentAlternatives(typeOf(object)).flatMap((type) => {
    if (type.kind === "primitive" || (type.kind === "named" && /^(?:Array|Map|Set)$/.test(type.name)))
      return [];
    const declared = findMembers(type, name)?.members.map(({ declaration }) => declaration) ?? [];
    return [...new Set([...declared.filter(ts.isAccessor), ...accessorsNamed(object.getSourceFile(), name)])];
  });
}
