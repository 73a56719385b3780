// Follows a collection through a file: where it is made, every expression that may be it, and what is put in it.
// Properties are told apart by name alone, so this errs towards taking two collections for one.
import { ts } from "ts-morph";
import { arrays } from "../../models/lists/arrays.js";
import { callbackLoopCalling, callbackLoopOf } from "../flow/callback-loops.js";
import { fileQuestion } from "../project/facts.js";
import { namesakesIn, namesakesWithin } from "../project/file-index.js";
import { localFunction, plainFunction } from "../project/functions.js";
import { Attachment, lazy, memo } from "../project/memo.js";
import { isAssignment, isBinary, writerOf } from "../project/operators.js";
import { enclosingRoutine, isFunction, parametersOf, returnedValues } from "../project/routines.js";
import { type Binding, bindingOf, isVisibleOutside, referencesTo, writesTo } from "../project/scope.js";
import {
  callOn,
  dottedName,
  entryIn,
  isThis,
  isUndefined,
  methodCall,
  type MethodCall,
  unwrap,
  wrapped,
} from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { allCallsOf } from "./callers.js";
import { propertyStores } from "./paths.js";
import { bindingType, findMembers, typeOf } from "./types/infer.js";
import { alternatives } from "./types/type.js";

export interface AliasSet {
  mentions: ts.Expression[];
  /** The expressions that give it: `new Map()`, `{}`, a call. */
  sources: ts.Expression[];
  /** It may also come from code out of sight: a caller, an import, an undeclared property. */
  isForeign: boolean;
  /** Where it is handed to code out of sight. */
  escapes: ts.Node[];
}

/** A variable, all of a file's properties of one name, or the values of another collection. */
type Home = Binding | readonly ts.MemberName[] | AliasSet;

const Kind = ts.SyntaxKind;
const known = new Attachment<Home | ts.Expression, () => AliasSet>();
const unfinished = new WeakSet<Home>();
const onlyReads =
  /^(?:Object\.(?:keys|values|entries|fromEntries|hasOwn)|Array\.from|JSON\.stringify|console\.\w+|(?:Weak)?(?:Map|Set))$|\.hasOwnProperty\.call$/;
const choices = ["||", "??", "&&"] as const;
const assignments = ["=", "||=", "??="] as const;

function homeOf(expression: ts.Expression, valuesOf = aliasesOf): Home | undefined {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) return namesakesIn(node.getSourceFile(), node.name.text);
  if (ts.isElementAccessExpression(node)) return valuesOf(node.expression);
  const call = methodCall(node);
  return call?.name === "get" && call.args.length === 1 ? valuesOf(call.receiver) : bindingOf(node);
}

export function aliasesOf(expression: ts.Expression): AliasSet {
  const start = homeOf(expression);
  const cached = known.get(start ?? expression);
  if (cached) return cached();
  const found: AliasSet = { mentions: [], sources: [], isForeign: false, escapes: [] };
  const answer: () => AliasSet = lazy(() => gather(found, answer, start, expression), found);
  // `node = (node || root)[letter]` leads back to an expression that has no home.
  if (!start) known.set(expression, answer);
  return answer();
}

function gather(
  found: AliasSet,
  answer: () => AliasSet,
  start: Home | undefined,
  expression: ts.Expression,
): AliasSet {
  const homes = new Set<Home>();
  const join = (home: Home | undefined): boolean => {
    // `node = node[letter]` makes a collection one of its own values, which is not followed.
    if (home && unfinished.has(home)) found.isForeign = true;
    else if (home && !homes.has(home)) {
      homes.add(home);
      if (!known.get(home)) known.set(home, answer);
    }
    return !!home;
  };
  const receive = (value: ts.Expression | undefined): void => {
    const node = value && unwrap(value);
    if (!node) found.isForeign = true;
    else if (ts.isConditionalExpression(node)) [node.whenTrue, node.whenFalse].forEach(receive);
    else if (isBinary(node, ...choices, ...assignments)) [node.left, node.right].forEach(receive);
    else if (node.kind !== Kind.NullKeyword && !isUndefined(node) && !join(homeOf(node)))
      found.sources.push(node);
  };
  // Homes hand their content on to each other, so repeats would multiply with each level.
  const [isNewValue, isNewMention] = [firstTimeTest(), firstTimeTest()];
  unfinished.add(found);
  if (start) join(start);
  else receive(expression);
  for (const home of homes) {
    const { values, mentions, escapes = [] } = contentOf(home);
    values.filter(isNewValue).forEach(receive);
    for (const escape of escapes) found.escapes.push(escape);
    for (const mention of mentions.filter(isNewMention)) {
      found.mentions.push(mention);
      if (
        !destinationsOf(mention)
          .map((destination) => join(destination?.(aliasesOf)))
          .every(Boolean)
      )
        found.escapes.push(mention);
    }
  }
  unfinished.delete(found);
  found.escapes = [...new Set(found.escapes)];
  if (found.sources.length === 0) found.isForeign = true;
  return found;
}

function firstTimeTest(): (item: unknown) => boolean {
  const seen = new Set();
  return (item) => seen.size < seen.add(item).size;
}

interface Content {
  /** Undefined stands for a value out of sight. */
  values: (ts.Expression | undefined)[];
  mentions: ts.Expression[];
  escapes?: ts.Node[];
}

const contentOf = memo((home: Home): Content => {
  if ("scope" in home) return variableContent(home);
  if (!("sources" in home)) return propertyContent(home);
  const values = [...storedValues(home), ...(home.isForeign ? [undefined] : [])];
  const escapes = home.escapes.filter((escape) => !ts.isReturnStatement(wrapped(escape).parent));
  return { values, mentions: home.mentions.flatMap(valuesReadThrough), escapes };
});

function valuesReadThrough(mention: ts.Expression): ts.Expression[] {
  const [entry, call] = [entryIn(mention), callOn(mention)];
  if (entry) return [entry];
  if (call?.name.startsWith("get")) return [call.node];
  const loop = (call?.node ?? wrapped(mention)).parent;
  const callback = call?.name === "forEach" && call.args[0] ? plainFunction(call.args[0]) : undefined;
  const name = ts.isForOfStatement(loop)
    ? findAll(loop.initializer, ts.isIdentifier).at(-1)
    : callback?.parameters[0]?.name;
  const binding = bindingOf(name);
  return binding ? referencesTo(binding) : [];
}

function variableContent(binding: Binding): Content {
  const { declaration } = binding;
  const values = writesTo(binding).flatMap(({ name, value }) => {
    if (name.parent === declaration && ts.isParameter(declaration)) return argumentsFor(declaration);
    if (name.parent === declaration && ts.isBindingElement(declaration)) return [undefined];
    const writer = writerOf(name);
    return [value ?? (writer && isBinary(writer, ...assignments) ? writer.right : undefined)];
  });
  const isShared = isVisibleOutside(binding);
  return { values, mentions: referencesTo(binding), escapes: isShared ? [declaration] : [] };
}

function propertyContent(names: readonly ts.MemberName[]): Content {
  const content: Required<Content> = { values: [], mentions: [], escapes: [] };
  for (const name of names) {
    const { parent } = name;
    if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name) {
      const binding = bindingOf(parent.name);
      if (binding) content.mentions.push(...referencesTo(binding));
      else content.escapes.push(parent);
    } else if ((parent as ts.NamedDeclaration).name !== name) continue;
    else if (ts.isPropertyAccessExpression(parent)) {
      content.mentions.push(parent);
      // In `node = node.next`, the name on the right is typed before its variable is, and so as unknown.
      const variable = bindingOf(parent.expression);
      const owner = variable ? bindingType(variable) : typeOf(parent.expression);
      // Another object's property of the same name may hold anything.
      if (!alternatives(owner).some((type) => findMembers(type, name.text))) content.values.push(undefined);
      const writer = writerOf(parent);
      if (writer) content.values.push(isBinary(writer, ...assignments) ? writer.right : undefined);
    } else if (ts.isShorthandPropertyAssignment(parent)) content.values.push(parent.name);
    else if (ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent)) {
      if (parent.initializer) content.values.push(parent.initializer);
    } else if (ts.isAccessor(parent) || ts.isParameterPropertyDeclaration(parent, parent.parent))
      content.values.push(undefined);
  }
  return content;
}

/** What a parameter is given. Undefined stands for a value out of sight. */
export function argumentsFor(parameter: ts.ParameterDeclaration): (ts.Expression | undefined)[] {
  const routine = parameter.parent;
  const position = parametersOf(routine).indexOf(parameter);
  const callbackLoop = callbackLoopCalling(routine);
  if (
    callbackLoop?.method === "reduce" &&
    callbackLoop.via === "method" &&
    position === 0 &&
    isFunction(routine)
  )
    return [callbackLoop.call.arguments[1], ...returnedValues(routine)];
  const calls = parameter.dotDotDotToken ? undefined : allCallsOf(routine);
  return (
    calls?.map((call) =>
      call.arguments.some(ts.isSpreadElement)
        ? undefined
        : (call.arguments[position] ?? parameter.initializer),
    ) ?? [undefined]
  );
}

/** `valuesOf` gives the home of a collection's values, which takes long to find. */
type Destination = (valuesOf: typeof aliasesOf) => Home | undefined;

/** Where a use passes the collection on to; nowhere for a use that only works on it. Undefined is out of sight. */
export function destinationsOf(mention: ts.Node): (Destination | undefined)[] {
  const node = wrapped(mention);
  const { parent } = node;
  if (ts.isVariableDeclaration(parent))
    return ts.isIdentifier(parent.name) ? [() => bindingOf(parent.name)] : [];
  if (
    ts.isPropertyAssignment(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent)
  ) {
    const { name } = parent;
    return [ts.isMemberName(name) ? () => namesakesIn(parent.getSourceFile(), name.text) : undefined];
  }
  if (isBinary(parent, ...assignments))
    return [
      ...(parent.left === node ? [] : [(valuesOf: typeof aliasesOf) => homeOf(parent.left, valuesOf)]),
      ...destinationsOf(parent),
    ];
  if (isBinary(parent, ...choices, ",") || (ts.isConditionalExpression(parent) && parent.condition !== node))
    return destinationsOf(parent);
  const own = callOn(node);
  if (own) return destinationsOfMethod(own);
  if (ts.isCallOrNewExpression(parent)) {
    if (parent.expression === node || onlyReads.test(dottedName(parent.expression) ?? "")) return [];
    const call = methodCall(parent);
    if (call?.name === "set" && call.args[1] === node) return [(valuesOf) => valuesOf(call.receiver)];
    const callee = localFunction(parent.expression);
    const parameter = callee && parametersOf(callee)[parent.arguments?.indexOf(node as ts.Expression) ?? -1];
    return [parameter && !parameter.dotDotDotToken ? () => bindingOf(parameter.name) : undefined];
  }
  const givesAway =
    ts.isReturnStatement(parent) ||
    ts.isArrowFunction(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isYieldExpression(parent) ||
    ts.isAwaitExpression(parent) ||
    ts.isParameter(parent) ||
    ts.isBindingElement(parent) ||
    ts.isJsxExpression(parent) ||
    ts.isThrowStatement(parent) ||
    (ts.isTemplateSpan(parent) && ts.isTaggedTemplateExpression(parent.parent.parent));
  return givesAway ? [undefined] : [];
}

/** `sort` gives the array itself, an iterator holds on to it, and a callback gets it as its last argument. */
function destinationsOfMethod({ node, name }: MethodCall): ReturnType<typeof destinationsOf> {
  if (arrays.returnSelf.includes(name)) return destinationsOf(node);
  if (/^(?:keys|values|entries)$/.test(name))
    return ts.isVariableDeclaration(wrapped(node).parent) ? [undefined] : destinationsOf(node);
  const loop = callbackLoopOf(node);
  if (!loop) return [];
  const callback = plainFunction(loop.callback);
  const parameters = callback ? parametersOf(callback) : [];
  const takesAll =
    !callback ||
    parameters.some(({ dotDotDotToken }) => dotDotDotToken) ||
    namesakesWithin(callback.getSourceFile(), "arguments", callback).length > 0;
  return takesAll || parameters.length > (name.startsWith("reduce") ? 3 : 2) ? [undefined] : [];
}

/** What the code in sight puts in the collection, at its making or later. Undefined stands for an unknown value. */
export function storedValues({ sources, mentions }: AliasSet): (ts.Expression | undefined)[] {
  return [...sources.flatMap(initialValues), ...mentions.flatMap(valuesStoredThrough)];
}

function valuesStoredThrough(mention: ts.Expression): (ts.Expression | undefined)[] {
  const node = wrapped(mention);
  const { parent } = node;
  if (!ts.isPropertyAccessExpression(parent) && !ts.isElementAccessExpression(parent)) return [];
  if (parent.expression !== node) return [];
  const writer = writerOf(parent);
  if (writer && !ts.isDeleteExpression(writer)) {
    if (isAssignment(writer) && unwrap(writer.left) !== parent) return [undefined];
    return [isBinary(writer, ...assignments) ? writer.right : ts.isExpression(writer) ? writer : undefined];
  }
  const call = methodCall(parent.parent);
  if (call?.receiver !== node) return [];
  if (call.name === "getOrInsertComputed") {
    const callback = call.args[1] && plainFunction(call.args[1]);
    return callback ? returnedValues(callback) : [undefined];
  }
  if (call.name !== "set" && call.name !== "getOrInsert") return [];
  return [call.args[1], ...(call.name === "set" ? valuesStoredThrough(call.node) : [])];
}

function initialValues(source: ts.Expression): (ts.Expression | undefined)[] {
  if (ts.isObjectLiteralExpression(source)) {
    return source.properties.map((property) =>
      ts.isShorthandPropertyAssignment(property)
        ? property.name
        : (property as Partial<ts.PropertyAssignment>).initializer,
    );
  }
  if (ts.isArrayLiteralExpression(source)) return [...source.elements];
  if (isBareObject(source)) return [];
  if (!ts.isNewExpression(source)) return [undefined];
  const entries = source.arguments?.[0] && unwrap(source.arguments[0]);
  if (!entries) return [];
  if (!ts.isArrayLiteralExpression(entries)) return [undefined];
  return entries.elements.map((entry) =>
    ts.isArrayLiteralExpression(entry) ? entry.elements[1] : undefined,
  );
}

/** `Object.create(null)`. */
export const isBareObject = (node: ts.Node): boolean =>
  ts.isCallExpression(node) &&
  dottedName(node.expression) === "Object.create" &&
  node.arguments.length === 1 &&
  node.arguments[0]?.kind === Kind.NullKeyword;

/** Whether a file gives a property of this name a new value, other than while its object is being made. */
export const isPropertyReassigned = fileQuestion("isPropertyReassigned", (file, name): boolean =>
  propertyStores(file, name).some((store) => {
    const routine = enclosingRoutine(store);
    return (
      !isThis(store.expression) ||
      !(ts.isConstructorDeclaration(routine) || ts.isFunctionDeclaration(routine))
    );
  }),
);
