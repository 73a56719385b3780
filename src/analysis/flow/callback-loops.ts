// The calls that run a callback once for each element, there and then.
import { ts } from "ts-morph";
import { arrays, foreignHelpers, lodash } from "../../models/lists/arrays.js";
import { nodes } from "../../models/lists/dom.js";
import { sameExpression } from "../project/expression-key.js";
import { localFunction } from "../project/functions.js";
import { memo } from "../project/memo.js";
import { packageImport } from "../project/modules.js";
import { isBinary, isUpdate } from "../project/operators.js";
import { enclosingRoutine, isFunction, isInlineFunction } from "../project/routines.js";
import { bindingOf, referencesTo, resolveValue } from "../project/scope.js";
import { dottedName, isThis, methodCall, unwrap, wrapped } from "../project/syntax.js";
import { ancestors, isLoop, statementsOf } from "../project/tree.js";

export interface CallbackLoop {
  call: ts.CallExpression;
  collection: ts.Expression;
  callback: ts.Expression;
  /** `forEach`, `map`, `some`…; `each` for lodash's and jQuery's, which stop when the callback returns `false`. */
  method: string;
  /** Who does the walking: the collection's own method, `Array.prototype`'s on loan, or a function like lodash's. */
  via: "method" | "borrowed" | "lodash" | "jquery";
}

export const backwardMethods = [...arrays.walkBackward, "eachRight"];
const loopMethods = new Set([...arrays.walk, ...arrays.walkBackward]);

const lodashWalks = new Set([...loopMethods, ...lodash.walk, ...lodash.walkBackward]);
const lodashPackage = /^(?:lodash(?:-es)?|underscore)(?:[/.](\w+)(?:\.js)?)?$/;

/** The lodash function that a call names, as in `_.pull(…)` or an imported `pull(…)`. */
export function lodashFunction(call: ts.CallExpression): string | undefined {
  const method = methodCall(call);
  const subject = unwrap(method ? method.receiver : call.expression);
  if (!ts.isIdentifier(subject)) return undefined;
  const imported = packageImport(subject);
  if (
    method &&
    !imported &&
    lodash.globals.includes(subject.text) &&
    !ts.isObjectLiteralExpression(resolveValue(subject))
  )
    return method.name;
  const match = imported && lodashPackage.exec(imported.specifier);
  if (!match) return undefined;
  return method ? method.name : (match[1]?.replace(/^foreach$/, "forEach") ?? imported.name);
}

export function callbackLoopOf(node: ts.Node): CallbackLoop | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  // Only a call with two arguments takes long to tell.
  return node.arguments.length > 1 ? rememberedLoopOf(node) : loopOf(node);
}

const rememberedLoopOf = memo(loopOf);

function loopOf(node: ts.CallExpression): CallbackLoop | undefined {
  const [first, second] = node.arguments;
  if (!first) return undefined;
  const method = methodCall(node);
  if (second) {
    const name = !method || lodashWalks.has(method.name) ? lodashFunction(node) : undefined;
    const known =
      name &&
      (lodash.walk.includes(name)
        ? "each"
        : lodash.walkBackward.includes(name)
          ? "eachRight"
          : loopMethods.has(name) && name);
    if (known) return { call: node, collection: first, callback: second, method: known, via: "lodash" };
    const own = isInlineFunction(second) ? ownWalker(node) : undefined;
    if (own) return { call: node, collection: first, callback: second, method: own, via: "lodash" };
    if (method?.name === "each" && isJQuery(method.receiver)) {
      return { call: node, collection: first, callback: second, method: "each", via: "jquery" };
    }
  }
  if (second && method && foreignHelpers.walk.includes(method.name))
    return { call: node, collection: first, callback: second, method: "forEach", via: "lodash" };
  const callback = method?.args[0];
  if (!method || !callback || !loopMethods.has(method.name)) return undefined;
  if (second && method.name === "forEach" && dottedName(method.receiver) === "angular")
    return { call: node, collection: first, callback: second, method: "forEach", via: "lodash" };
  return {
    call: node,
    collection: method.receiver,
    callback: withoutBind(callback),
    method: method.name,
    via: method.borrowed ? "borrowed" : "method",
  };
}

/** The `owner` of `xs.forEach(visit, owner)`. */
export const thisArgumentOf = ({ call, method, via }: CallbackLoop): ts.Expression | undefined =>
  via === "method" && !method.startsWith("reduce") ? call.arguments[1] : undefined;

/** The function in `function () {}.bind(this)`. */
export function withoutBind(callback: ts.Expression): ts.Expression {
  const call = methodCall(callback);
  const isBound = call?.name === "bind" && call.args.length === 1 && call.args.every(isThis);
  return isBound && ts.isFunctionExpression(call.receiver) ? call.receiver : callback;
}

/** The iteration whose callback is this inline function. */
export function callbackLoopCalling(routine: ts.Node): CallbackLoop | undefined {
  if (!isInlineFunction(routine)) return undefined;
  const { parent } = wrapped(routine);
  const callbackLoop = callbackLoopOf(ts.isPropertyAccessExpression(parent) ? parent.parent.parent : parent);
  return callbackLoop && unwrap(callbackLoop.callback) === routine ? callbackLoop : undefined;
}

/** The function or file in whose run a node runs: the callbacks of `forEach` and its kin are part of their caller. */
export const runningRoutine: (node: ts.Node) => ts.Node = memo((node: ts.Node): ts.Node => {
  const routine = enclosingRoutine(node);
  return callbackLoopCalling(routine) ? runningRoutine(routine) : routine;
});

/** For `findAll`: enters the functions that run there and then, and no others. */
export const runsInPlace = (node: ts.Node): boolean =>
  !ts.isFunctionLike(node) || !!callbackLoopCalling(node);

/** Which result of the callback ends the walk: a truthy one, a falsy one, exactly `false`, or none. */
export function stoppingResult(method: string): "truthy" | "falsy" | "false" | undefined {
  if (method === "some" || method.startsWith("find")) return "truthy";
  if (method === "every") return "falsy";
  return method.startsWith("each") ? "false" : undefined;
}

export const isJQuery = (name: ts.Expression): boolean =>
  ts.isIdentifier(name) &&
  (nodes.wrappers.includes(name.text) || packageImport(name)?.specifier === "jquery");

/** The file's own `each(list, visit)`, or `utils.each`, that calls `visit(list[i], i)` up to the length at its start. */
function ownWalker(call: ts.CallExpression): "each" | "forEach" | undefined {
  const { receiver, name = "" } = methodCall(call) ?? {};
  const holder = receiver && resolveValue(receiver);
  const member =
    holder && ts.isObjectLiteralExpression(holder)
      ? holder.properties.find((one) => one.name?.getText() === name)
      : undefined;
  const routine =
    member && isFunction(member)
      ? member
      : localFunction((member as ts.PropertyAssignment | undefined)?.initializer ?? call.expression);
  const [list, visit] = (routine?.parameters ?? []).map((parameter) => bindingOf(parameter.name));
  const [use, another] = visit ? referencesTo(visit) : [];
  if (!list || !use || another || !ts.isCallExpression(use.parent) || enclosingRoutine(use) !== routine)
    return undefined;
  const [loop, outer] = ancestors(use, routine).filter(isLoop);
  const [element, position] = use.parent.arguments;
  if (!loop || outer || !ts.isForStatement(loop) || !element || !ts.isElementAccessExpression(element))
    return undefined;
  const { condition, incrementor } = loop;
  const index = element.argumentExpression;
  const limit =
    condition && isBinary(condition, "<") && bindingOf(condition.right)
      ? resolveValue(condition.right)
      : undefined;
  const isPlain =
    bindingOf(element.expression) === list &&
    !!limit &&
    dottedName(limit) === `${list.name}.length` &&
    !!incrementor &&
    isUpdate(incrementor) &&
    sameExpression(incrementor.operand, index) &&
    (!position || sameExpression(position, index));
  if (!isPlain || statementsOf(loop.statement).length > 1) return undefined;
  const user = use.parent.parent;
  return isBinary(user, "===") && user.right.kind === ts.SyntaxKind.FalseKeyword
    ? "each"
    : user.parent === loop.statement || user === loop.statement
      ? "forEach"
      : undefined;
}
