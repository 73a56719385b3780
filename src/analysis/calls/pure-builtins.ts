// The standard library's functions whose whole effect is known.
import { ts } from "ts-morph";
import { keyedChanges, keyedTypes, resizingMethods } from "../../models/lists/arrays.js";
import { callbackLoopOf } from "../flow/callback-loops.js";
import { isInlineFunction } from "../project/routines.js";
import { bindingOf, resolveValue } from "../project/scope.js";
import { dottedName, methodCall, type MethodCall, unwrap } from "../project/syntax.js";
import { stringMethods } from "../values/types/builtins.js";
import { typeOf } from "../values/types/infer.js";
import { isAlways, presentAlternatives } from "../values/types/type.js";

/**
 * `compute` works on its arguments alone, `inspect` reads a collection's content, `change` alters its receiver,
 * and `volatile` reads the clock or a random number.
 */
export type BuiltinKind = "compute" | "inspect" | "change" | "volatile";

const globalKinds: [RegExp, BuiltinKind][] = [
  [/^(?:Math\.random|Date\.now|performance\.now|Date)$/, "volatile"],
  [
    /^(?:Math\.\w+|Number(?:\.\w+)?|Boolean|isNaN|isFinite|parseInt|parseFloat|Array\.isArray|Object\.(?:is|create))$/,
    "compute",
  ],
  [/^(?:String|Object\.(?:keys|values|entries|hasOwn))$/, "inspect"],
];

const isStringOnly = (name: string): boolean =>
  stringMethods.has(name) || /^(?:startsWith|endsWith|charCodeAt|codePointAt|localeCompare)$/.test(name);

export function builtinCall(node: ts.CallExpression | ts.NewExpression): BuiltinKind | undefined {
  const name = dottedName(node.expression);
  const call = methodCall(node);
  const args = node.arguments ?? [];
  if (name && !bindingOf(call ? call.receiver : node.expression) && name.split(".").length <= 2) {
    if (ts.isNewExpression(node) && /^(?:Weak)?(?:Map|Set)$|^Array$/.test(name)) {
      const [source] = args;
      return !source
        ? "compute"
        : name === "Set" && isAlways(typeOf(source), "Array", "Set")
          ? "inspect"
          : undefined;
    }
    const kind = globalKinds.find(([pattern]) => pattern.test(name))?.[1];
    if (kind) return kind;
  }
  return call && !call.borrowed ? builtinMethod(call) : undefined;
}

function builtinMethod({ node, receiver, name, args }: MethodCall): BuiltinKind | undefined {
  const type = typeOf(receiver);
  const isUntyped = presentAlternatives(type).every(({ kind }) => kind === "unknown" || kind === "primitive");
  if (isUntyped && isStringOnly(name)) return "compute";
  if (isAlways(type, "string", "number")) {
    const takesText = args.every(
      (arg) => isAlways(typeOf(arg), "string", "number") || isStatelessPattern(arg),
    );
    return /^(?:includes|indexOf|lastIndexOf|at|slice|toString)$/.test(name) ||
      (/^(?:split|match|search|replace)$/.test(name) && takesText)
      ? "compute"
      : undefined;
  }
  if (name === "test") return isStatelessPattern(receiver) ? "compute" : undefined;
  if (isAlways(type, "Date")) return /^(?:get\w+|valueOf)$/.test(name) ? "compute" : undefined;
  if (isAlways(type, ...keyedTypes)) {
    return /^(?:has|get)$/.test(name) ? "inspect" : keyedChanges.includes(name) ? "change" : undefined;
  }
  const isArray = isAlways(type, "Array");
  if (/^(?:includes|indexOf|lastIndexOf)$/.test(name)) return isArray || isUntyped ? "inspect" : undefined;
  if (!isArray) return undefined;
  if (resizingMethods.includes(name)) return "change";
  const callback = callbackLoopOf(node)?.callback;
  return /^(?:at|slice|join|concat)$/.test(name) || (callback && isInlineFunction(unwrap(callback)))
    ? "inspect"
    : undefined;
}

/** With `g` or `y` a regular expression remembers where it stopped. */
function isStatelessPattern(expression: ts.Expression): boolean {
  const value = resolveValue(expression);
  return (
    ts.isRegularExpressionLiteral(value) &&
    (value === unwrap(expression) || !/\/\w*[gy]\w*$/.test(value.text))
  );
}
