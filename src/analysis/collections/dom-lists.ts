// Tells which of the DOM's live lists an expression is, from its source, its type or the way that it is used.
import { ts } from "ts-morph";
import { type DomList, domLists, domOwnerTypes, domSources } from "../../models/lists/dom.js";
import { suggests } from "../../models/name-guesses.js";
import { calleesOf, callsOf } from "../calls/resolve.js";
import { stepName } from "../calls/target.js";
import { expressionKey } from "../project/expression-key.js";
import { namesakesWithin } from "../project/file-index.js";
import { memoByName, memoRecursive } from "../project/memo.js";
import { isBinary, writerOf } from "../project/operators.js";
import { enclosingRoutine, returnedValues } from "../project/routines.js";
import { bindingOf, resolveValue, writesTo } from "../project/scope.js";
import { useInSight } from "../project/sight.js";
import { groupBy } from "../project/sorted.js";
import { keyTakenBy, methodCall, propertyRead, unwrap, valueNamedBy } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { aliasesOf } from "../values/aliases.js";
import { parameterOf } from "../values/callers.js";
import { lastName, pathOf, withoutFallback } from "../values/paths.js";
import { isPlaceholder, placeOf } from "../values/places.js";
import { reachingValue } from "../values/reaching.js";
import { findMembers, typeOf } from "../values/types/infer.js";
import { isAlways, presentAlternatives } from "../values/types/type.js";
import { isOwnMember, type LiveList } from "./library-lists.js";
import { mutationOf } from "./mutations.js";
import type { Walk } from "./walks.js";

export const isKeyed = ({ kind }: LiveList): boolean => kind === "keyed";

const asList = (model: DomList | undefined, source: string): LiveList | undefined =>
  model && { model, kind: model.kind, source, reach: 0 };

const typeNames = (expression: ts.Expression): string[] =>
  presentAlternatives(typeOf(expression)).flatMap((type) =>
    type.kind === "named" ? type.name : type.kind === "unknown" ? [] : type.kind,
  );

/** Whether code in sight keeps data of its own under that name. */
export const isOwnName = useInSight("isOwnName", ({ parent }) => {
  if (ts.isPropertyAccessExpression(parent))
    return !!writerOf(parent) || mutationOf(parent.parent.parent)?.collection === parent;
  const { initializer, type } = parent as Partial<ts.PropertyDeclaration>;
  const isMember =
    ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent) || ts.isPropertySignature(parent);
  return (
    ts.isGetAccessor(parent) ||
    (isMember &&
      (type ? ts.isArrayTypeNode(type) : !!initializer && ts.isArrayLiteralExpression(initializer)))
  );
});

function isDomOwner(owner: ts.Expression, name: string, model: DomList, at: ts.Node): boolean {
  const types = typeNames(owner);
  if (types.length > 0)
    return (
      types.some((type) => domOwnerTypes.test(type.replace(/^.*:(?=URL|Re)/, ""))) ||
      extendsElement(owner, name)
    );
  if (findAll(resolveValue(owner), ts.isIdentifier).some(({ text }) => domSources.includes(text)))
    return true;
  if (model.ambiguous?.includes(name))
    return usesOf(owner, at).some((member) => member !== "remove" && model.removeAt?.includes(member));
  if (model.kind === "keyed")
    return !aliasesOf(at as ts.Expression).sources.some((source) => isAlways(typeOf(source), "Map"));
  const isData = suggests(propertyRead(unwrap(owner))?.name, "holdsData");
  return !isData && !isOwnName(owner.getSourceFile(), name);
}

/** A custom element's `this`. */
const extendsElement = (owner: ts.Expression, name: string): boolean =>
  presentAlternatives(typeOf(owner)).some(
    (type) =>
      type.kind === "object" &&
      !findMembers(type, name) &&
      /Element\b/.test((type.declaration as ts.ClassLikeDeclaration).heritageClauses?.[0]?.getText() ?? ""),
  );

const membersRead = memoByName((routine: ts.Node, name: string): Map<string, string[]> => {
  const values = namesakesWithin(routine.getSourceFile(), name, routine).map(valueNamedBy);
  const membersOf = (uses: ts.Node[]): string[] => [
    ...new Set(uses.flatMap(({ parent }) => propertyRead(parent)?.name ?? [])),
  ];
  return new Map([...groupBy(values, expressionKey)].map(([key, uses]) => [key, membersOf(uses)]));
});

/** The members that the function around `at` reads on a value. */
function usesOf(value: ts.Expression, at: ts.Node): string[] {
  const node = unwrap(value);
  const name = ts.isPropertyAccessExpression(node) ? node.name.text : node.getText();
  return membersRead(enclosingRoutine(at), name).get(expressionKey(node)) ?? [];
}

function ofProperty(owner: ts.Expression, name: string, at: ts.Node): LiveList | undefined {
  const path = `${lastName(pathOf(owner) ?? { root: "", steps: [] })}.${name}`;
  const shown = domLists.find(({ globals, list }) => globals?.includes(name) || list?.includes(path));
  const model =
    shown ?? domLists.find(({ list, ambiguous }) => list?.includes(name) || ambiguous?.includes(name));
  if (!model || !(shown || isDomOwner(owner, name, model, at))) return undefined;
  // In untyped code, `headers` may as well be a Map.
  return {
    ...(asList(model, name) as LiveList),
    isAssumed: name === "headers" && typeNames(owner).length === 0,
  };
}

/** The values that a variable, a parameter or a field is given, or that a call returns. */
function valuesOf(node: ts.Expression, at: ts.Node): ts.Expression[] {
  if (ts.isCallExpression(node))
    return calleesOf(node.expression)
      .flatMap(returnedValues)
      .flatMap((value) => value ?? []);
  const read = propertyRead(node);
  if (read) {
    const members = presentAlternatives(typeOf(read.object)).flatMap(
      (type) => findMembers(type, read.name)?.members ?? [],
    );
    return members.flatMap(({ value }) => (value && !ts.isFunctionLike(value) ? value : []));
  }
  const binding = bindingOf(node);
  const reaching = reachingValue(binding, at);
  if (!binding || reaching) return reaching ? [reaching] : [];
  const parameter = parameterOf(node);
  if (!parameter || writesTo(binding).length > 1)
    return writesTo(binding).flatMap(({ value }) => value ?? []);
  const given = callsOf(parameter.routine).flatMap(({ args }) => args?.[parameter.position] ?? []);
  // One caller that hands in a live list is enough.
  return given.filter((value) => listAt(value)).slice(0, 1);
}

const listAt = memoRecursive<ts.Expression, LiveList | undefined>(
  undefined,
  (expression): LiveList | undefined => {
    const node = withoutFallback(expression);
    if (ts.isAwaitExpression(node)) return listAt(node.expression);
    if (isBinary(node, "||", "??")) return listAt(node.left);
    if (ts.isConditionalExpression(node))
      return [node.whenTrue, node.whenFalse].map(listAt).find((list) => list?.kind === "storage");
    const call = methodCall(node);
    const called =
      call &&
      asList(
        domLists.find(({ list }) => list?.includes(`${call.name}()`)),
        call.name,
      );
    if (called) {
      const filter = call.args.map(resolveValue).at(-1);
      return isOwnMember(call.receiver, call.name)
        ? undefined
        : { ...called, filter: filter && ts.isStringLiteralLike(filter) ? filter.text : undefined };
    }
    const read = propertyRead(node);
    const element = bindingOf(node)?.declaration;
    const pattern =
      element && ts.isBindingElement(element) && ts.isObjectBindingPattern(element.parent)
        ? element
        : undefined;
    const holder = pattern?.parent.parent.initializer;
    const direct = read
      ? ofProperty(read.object, read.name, node)
      : holder && ofProperty(holder, keyTakenBy(pattern), node);
    if (direct) return direct;
    const [first, ...others] = valuesOf(node, node)
      .filter((value) => !isPlaceholder(value))
      .map(listAt);
    if (first && others.every((other) => other?.model === first.model)) return first;
    const [type = ""] = typeNames(expression);
    return asList(
      domLists.find(({ types }) => types?.includes(type.replace(/^(?:node:)?url:/, ""))),
      type,
    );
  },
);

/** What has no source in sight may still be known by methods that nothing else has. */
function byUse({ collection, node }: Walk): LiveList | undefined {
  const uses = usesOf(collection, node);
  if (uses.includes("key"))
    return asList(
      domLists.find(({ kind }) => kind === "storage"),
      "",
    );
  const isMultimap =
    typeNames(collection).length === 0 && (uses.includes("getAll") || uses.includes("append"));
  const list = isMultimap
    ? asList(
        domLists.find(({ kind }) => kind === "keyed"),
        "",
      )
    : undefined;
  return list && { ...list, isAssumed: true };
}

export function domListOf(walk: Walk): LiveList | undefined {
  const list = listAt(walk.collection) ?? byUse(walk);
  if (!list) return undefined;
  const { model, kind, source } = list;
  if (kind === "storage") return walk.counter && list;
  if (kind === "keyed")
    return walk.syntax === "for-of" || walk.callbackLoop?.method === "forEach" ? list : undefined;
  // An `HTMLCollection` has no `forEach`, so whatever has one is something else.
  const isOwnMethod = walk.callbackLoop?.via === "method" || !!walk.view;
  if (
    isOwnMethod &&
    !((model as DomList).isIterable && (walk.callbackLoop?.method ?? "forEach") === "forEach")
  )
    return undefined;
  const hasOwner = placeOf(walk.collection)?.steps.map(stepName).at(-1) === source;
  return { ...list, reach: hasOwner ? 1 : model.parent || kind !== "other" ? "anywhere" : 0 };
}
