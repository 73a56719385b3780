// Recognises the lists that a library owns, or that the config describes, by their rows.
import { ts } from "ts-morph";
import { libraryLists } from "../../models/libraries.js";
import { isOfPackage, type ListModel } from "../../models/list-model.js";
import type { DomList } from "../../models/lists/dom.js";
import { lineageOf } from "../calls/resolve.js";
import { declaringOwner, stepName, targetOf } from "../calls/target.js";
import { callbackLoopOf, withoutBind } from "../flow/callback-loops.js";
import { callsNamed, namesakesIn } from "../project/file-index.js";
import { memo, memoByName } from "../project/memo.js";
import { packageImport } from "../project/modules.js";
import { bindingOf, isReference, resolveValue } from "../project/scope.js";
import { importsInSight } from "../project/sight.js";
import { dottedName, methodCall } from "../project/syntax.js";
import { aliasesOf } from "../values/aliases.js";
import { findMembers, typeOf } from "../values/types/infer.js";
import { instanceOf, presentAlternatives } from "../values/types/type.js";
import { forwardWalks } from "./body-changes.js";
import { callbackWalks, type Walk } from "./walks.js";

/** A list that changes when its owner or its elements are told to. */
export interface LiveList {
  model: ListModel;
  /** Set for the DOM's lists. */
  kind?: DomList["kind"];
  /** The property or method that gives it: `rows`, `getElementsByClassName`. Empty where only its use shows it. */
  source: string;
  /** How many steps above what is walked its methods may be called; `anywhere` if the owner is not in sight. */
  reach: number | "anywhere";
  /** Nothing shows that its elements are the library's; only the list's own methods tell. */
  isAssumed?: boolean;
  /** What must be added to what is walked to get the array. */
  toArray?: string;
  /** The tag or the classes that its elements match, where that is a literal. */
  filter?: string;
}

const isImported = memoByName((packages: readonly string[], specifiers) =>
  specifiers.split("\n").some((specifier) => packages.some((name) => isOfPackage(specifier, name))),
);

/** As one string, since neighbouring files mostly see the same packages. */
const packagesInSight = memo((file: ts.SourceFile) => importsInSight(file).toSorted().join("\n"));

export function isInSight({ packages, globals }: ListModel, file: ts.SourceFile): boolean {
  if (!packages && !globals) return true;
  const isUsed = (name: string): boolean =>
    namesakesIn(file, name).some((use) => isReference(use) && !bindingOf(use));
  return !!globals?.some(isUsed) || (!!packages && isImported(packages, packagesInSight(file)));
}

/** The rows whose library is in sight, if the file has a walk to try them on. */
export const modelsFor = (file: ts.SourceFile, own: readonly ListModel[]): ListModel[] =>
  [...own, ...libraryLists].filter(
    (model) =>
      (forwardWalks(file).length > 0 || libraryWalks(file, model).length > 0) && isInSight(model, file),
  );

/** The walks that a library's own methods make: `models.each(…)`, `scene.traverse(…)`. */
export function libraryWalks(file: ts.SourceFile, model: ListModel): Walk[] {
  return [...(model.walk ?? []), ...(model.traverse ?? [])]
    .flatMap((name) => callsNamed(file, name))
    .flatMap((node) => {
      const call = methodCall(node);
      if (!call?.args[0] || callbackLoopOf(node) || isOwnMember(call.receiver, call.name)) return [];
      return callbackWalks({
        call: node,
        collection: call.receiver,
        callback: withoutBind(call.args[0]),
        method: "forEach",
        via: "method",
      });
    });
}

/** Code in sight speaks for itself. */
export const isOwnMember = (object: ts.Expression, name: string): boolean =>
  presentAlternatives(typeOf(object)).some((type) => findMembers(type, name)?.members.length);

/** What is walked, without the call that makes an observable give its array. */
export function listIn({ collection }: Walk, { array }: ListModel): ts.Expression {
  const value = resolveValue(collection);
  return array === "()" && ts.isCallExpression(value) && value.arguments.length === 0
    ? value.expression
    : collection;
}

export function libraryListOf(walk: Walk, model: ListModel): LiveList | undefined {
  const method = (walk.callbackLoop?.via === "method" && methodCall(walk.node)?.name) || "";
  if (model.traverse?.includes(method)) return { model, source: method, reach: "anywhere" };
  const subject = listIn(walk, model);
  const target = targetOf(subject, walk.node);
  if (!target) return undefined;
  const names = target.steps.map(stepName);
  const isArray = subject !== walk.collection || (!!model.array && names.at(-1) === model.array);
  const below = isArray && subject === walk.collection ? 1 : 0;
  const toArray = isArray ? undefined : model.array;
  if (!model.list) {
    const isShown =
      isArray ||
      (method !== "forEach" && !!model.walk?.includes(method)) ||
      isOfType(subject, model.types ?? []);
    return { model, source: "", reach: below, isAssumed: !isShown, toArray };
  }
  const source = model.list.find((name) =>
    `.${names.slice(0, names.length - below).join(".")}`.endsWith(`.${name}`),
  );
  const owner = below === 0 ? declaringOwner(target) : undefined;
  const isOwn = !!owner && !!findMembers(instanceOf(owner), target.name)?.members.length;
  return source && !isOwn ? { model, source, reach: below + source.split(".").length, toArray } : undefined;
}

/** By its declared type, a base class, or the way that it is made. */
function isOfType(value: ts.Expression, names: readonly string[]): boolean {
  const spellings = presentAlternatives(typeOf(value)).flatMap((type) => {
    if (type.kind === "named") return type.name;
    const classes = type.kind === "object" ? [...lineageOf(type.declaration)].filter(ts.isClassLike) : [];
    return classes.flatMap(
      ({ heritageClauses }) => dottedName(heritageClauses?.[0]?.types[0]?.expression ?? value) ?? [],
    );
  });
  const makers = aliasesOf(value).sources.flatMap((source) => {
    const maker = ts.isCallOrNewExpression(source) ? resolveValue(source.expression) : undefined;
    // `Backbone.Collection.extend({…})`
    const base = maker && (methodCall(maker)?.receiver ?? maker);
    return base ? [dottedName(base) ?? "", (ts.isIdentifier(base) && packageImport(base)?.name) || ""] : [];
  });
  return [...spellings, ...makers].some((name) => names.includes(name.split(/[.:]/).at(-1) as string));
}
