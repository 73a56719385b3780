// Which functions a call may run.
import { ts } from "ts-morph";
import { isCollectionMethod, standardFunction } from "../../models/lists/arrays.js";
import { platformPrototype } from "../../models/lists/dom.js";
import { plainFunction } from "../project/functions.js";
import { memo, memoByName } from "../project/memo.js";
import { importOf } from "../project/modules.js";
import { enclosingRoutine, type FunctionNode, isFunction, returnedValues } from "../project/routines.js";
import { bindingOf, resolveValue } from "../project/scope.js";
import {
  calledName,
  dottedName,
  isThis,
  methodCall,
  propertyRead,
  unwrap,
  wrapped,
} from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { callersOf } from "../values/callers.js";
import { declaredMembers, functionsOfType, functionsOfValue } from "../values/methods.js";
import { propertyStores, writtenPath } from "../values/paths.js";
import { baseTypes, findMembers, typeOf } from "../values/types/infer.js";
import { membersInFile } from "../values/types/members.js";
import { instanceOf, presentAlternatives, type Type } from "../values/types/type.js";
import { functionsWrappedBy } from "./wrappers.js";

/** A call with `call`, `apply` and `bind` taken off. */
export interface Invocation {
  node: ts.Expression;
  callee: ts.Expression;
  receiver?: ts.Expression;
  /** Undefined when they are not written out, as with `apply`. */
  args?: readonly ts.Expression[];
  /** What `bind` puts before the arguments of a callback. */
  leading?: readonly ts.Expression[];
}

export function invocationOf(node: ts.CallExpression | ts.NewExpression): Invocation {
  const call = methodCall(node);
  if (call && !call.borrowed && (call.name === "call" || call.name === "apply")) {
    const [receiver, ...rest] = call.args;
    const [list] = rest;
    const listed = list && ts.isArrayLiteralExpression(list) ? list.elements : undefined;
    return { node, callee: unwrap(call.receiver), receiver, args: call.name === "call" ? rest : listed };
  }
  const { callee, receiver, leading } = callOf(node.expression);
  const args = node.arguments ?? [];
  return { node, callee, receiver, args: leading ? [...leading, ...args] : args };
}

/** What calling a function value comes to: `this.remove.bind(this)` is `this.remove` on `this`. */
export function callOf(expression: ts.Expression): Invocation {
  const callee = unwrap(expression);
  const bound = methodCall(resolveValue(callee));
  if (bound?.name === "bind" && (bound.args.length === 1 || isFunctionInSight(bound.receiver))) {
    const [receiver, ...leading] = bound.args;
    return { node: expression, callee: unwrap(bound.receiver), receiver, leading };
  }
  const receiver = callee.kind === ts.SyntaxKind.SuperKeyword ? callee : propertyRead(callee)?.object;
  return { node: expression, callee, receiver };
}

/** Emitters and containers have a `bind` of their own. */
const isFunctionInSight = (value: ts.Expression): boolean => functionsOfType(typeOf(value)).length > 0;

/** A class, interface or literal and all that it extends, nearest first. */
export const lineageOf = memo((declaration: ts.Node): Set<ts.Node> => {
  const lineage = new Set([declaration]);
  for (const known of lineage) {
    for (const type of baseTypes(instanceOf(known)))
      if (type.kind === "object") lineage.add(type.declaration);
  }
  return lineage;
});

export const derivesFrom = (declaration: ts.Node, base: ts.Node): boolean => lineageOf(declaration).has(base);

interface Method {
  owner: ts.Node;
  routine: FunctionNode;
}

const methodsIn = memoByName((file: ts.SourceFile, name: string): Method[] =>
  [...membersInFile(file, name)].flatMap(([owner, members]) =>
    members.flatMap(({ value }) =>
      [...functionsOfValue(value), ...functionsWrappedBy(value)].map((routine) => ({ owner, routine })),
    ),
  ),
);

const allMethodsIn = memoByName((file: ts.SourceFile, name: string): FunctionNode[] => [
  ...new Set(methodsAmong([file], { name, file, mayBeReceiver: () => true })),
]);

const arrayExtensionsIn = memoByName((file: ts.SourceFile, name: string): FunctionNode[] =>
  propertyStores(file, name).flatMap(({ expression, parent }) =>
    dottedName(expression) === "Array.prototype"
      ? functionsOfValue((parent as ts.BinaryExpression).right)
      : [],
  ),
);

/** What the callee's file assigns to `Array.prototype` under the callee's name. */
export const arrayExtensions = (callee: ts.Expression): FunctionNode[] =>
  arrayExtensionsIn(callee.getSourceFile(), propertyRead(callee)?.name ?? "");

/** Any object of the right shape may stand behind an interface, and anything behind an unknown type. */
const isOpen = (type: Type): boolean =>
  type.kind === "unknown" ||
  (type.kind === "object" &&
    (ts.isInterfaceDeclaration(type.declaration) || ts.isTypeLiteralNode(type.declaration)));

/** A function's parameter cannot be the object that the function goes on to return: a wrapper is not what it wraps. */
const returnerOf = (owner: ts.Node): ts.Node | undefined =>
  ts.isReturnStatement(wrapped(owner).parent) ? enclosingRoutine(owner) : undefined;

const returnsOwner = memo((routine: ts.Node): boolean =>
  returnedValues(routine as FunctionNode).some((value) => {
    const made = value && unwrap(value);
    return !!made && (ts.isObjectLiteralExpression(made) || ts.isClassLike(made) || isFunction(made));
  }),
);

/** What the declarations show a callee to be. Methods of that `name` count too, where their owner `mayBeReceiver`. */
interface Dispatch {
  declared: FunctionNode[];
  /** Those in `file` are among the declared ones. */
  others?: { name: string; file: ts.SourceFile; mayBeReceiver(owner: ts.Node): boolean };
}

const dispatchOf: (callee: ts.Expression) => Dispatch = memo((callee: ts.Expression): Dispatch => {
  const read = propertyRead(callee);
  if (!read) {
    const routine = plainFunction(callee);
    if (routine) return { declared: [routine] };
    const value = resolveValue(callee);
    if (propertyRead(value)) return dispatchOf(value);
    return { declared: [...new Set([...functionsOfType(typeOf(callee)), ...functionsWrappedBy(value)])] };
  }
  const receiver = unwrap(read.object);
  const type = typeOf(read.object);
  const declared = declaredMembers(type, read.name).filter((member) => !ts.isGetAccessor(member));
  if (receiver.kind === ts.SyntaxKind.SuperKeyword) return { declared };
  const types = presentAlternatives(type);
  if (types.length > 0 && types.every(({ kind }) => kind !== "unknown" && kind !== "object"))
    return { declared };
  const name = dottedName(receiver) ?? "";
  const isPlatforms = platformPrototype.test(name) || standardFunction.test(`${name}.${read.name}`);
  if (isPlatforms && typeof writtenPath(receiver)?.root === "string") return { declared: [] };
  // With nothing to show otherwise, `forEach` and `delete` are a built-in collection's.
  if (!isThis(receiver) && types.every(({ kind }) => kind === "unknown") && isCollectionMethod(read.name))
    return { declared };
  // A class may inherit by means that are not followed, such as a mixin.
  const isAnybody =
    types.length === 0 ||
    types.some(isOpen) ||
    (isThis(receiver) && !types.some((own) => findMembers(own, read.name)));
  const file = callee.getSourceFile();
  const { kind, scope } = bindingOf(receiver) ?? {};
  const taker = kind === "parameter" && scope && returnsOwner(scope) ? scope : undefined;
  const mayBeReceiver = (owner: ts.Node): boolean =>
    !(taker && returnerOf(owner) === taker) &&
    (isAnybody || types.some((base) => base.kind === "object" && derivesFrom(owner, base.declaration)));
  const others = { name: read.name, file, mayBeReceiver };
  // In a bundle, thousands of calls share this list.
  if (isAnybody && declared.length === 0 && !taker)
    return { declared: allMethodsIn(file, read.name), others };
  return { declared: [...new Set([...declared, ...methodsAmong([file], others)])], others };
});

function methodsAmong(
  files: ts.SourceFile[],
  { name, mayBeReceiver }: Required<Dispatch>["others"],
): FunctionNode[] {
  const found: FunctionNode[] = [];
  for (const file of files)
    for (const { owner, routine } of methodsIn(file, name))
      if (!ts.isGetAccessor(routine) && mayBeReceiver(owner)) found.push(routine);
  return found;
}

/**
 * The functions that a callee may be: what its declarations show, overrides of that, and where the receiver's
 * class is not known, any method of that name in the callee's file or in the files that `near` gives.
 */
export function calleesOf(callee: ts.Expression, near?: (name: string) => ts.SourceFile[]): FunctionNode[] {
  const { declared, others } = dispatchOf(callee);
  const isElsewhere = (file: ts.SourceFile): boolean => file !== others?.file;
  const found = near && others ? methodsAmong(near(others.name).filter(isElsewhere), others) : [];
  return found.length > 0 ? [...new Set([...declared, ...found])] : declared;
}

/** Methods of one name share their callees, and asking a long list takes long. */
const asSet = memo((callees: FunctionNode[]) => new Set(callees));

/** The calls in its file that do run a function, other than those that it makes itself. */
export const callsOf = memo((routine: FunctionNode): Invocation[] =>
  callersOf(routine)
    .calls.filter((call) => !contains(routine, call) && asSet(calleesOf(call.expression)).has(routine))
    .map(invocationOf),
);

/** The name of what a call runs, where that is out of sight. What a file calls its own variables is no evidence. */
export function foreignName(call: ts.CallExpression | ts.NewExpression): string | undefined {
  const variable = bindingOf(call.expression);
  const isOwn = (!!variable && !importOf(variable)) || calleesOf(call.expression).length > 0;
  return isOwn ? undefined : calledName(call);
}
