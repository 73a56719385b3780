// Tells which kind of live list an expression is, from its source, its type or the way that it is used.
import { ts } from "ts-morph";
import { callsOf } from "../../analysis/calls/resolve.js";
import type { Walk } from "../../analysis/collections/walks.js";
import { expressionKey } from "../../analysis/project/expression-key.js";
import { namesakesWithin } from "../../analysis/project/file-index.js";
import { memoByName } from "../../analysis/project/memo.js";
import { bindingOf, resolveValue, writesTo } from "../../analysis/project/scope.js";
import { filesInSight } from "../../analysis/project/sight.js";
import {
  enclosingRoutine,
  isBinary,
  isFunction,
  methodCall,
  parametersOf,
  propertyRead,
  unwrap,
} from "../../analysis/project/syntax.js";
import { withoutFallback } from "../../analysis/values/paths.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { findMembers, typeOf } from "../../analysis/values/types/infer.js";
import { presentAlternatives } from "../../analysis/values/types/type.js";

export type ListKind =
  | "children"
  | "childNodes"
  /** Elements anywhere below a node that match a tag, a class or a name. */
  | "descendants"
  | "attributes"
  | "tokens"
  | "style"
  | "rules"
  | "storage"
  | "URLSearchParams"
  | "Headers"
  | "FormData";

export interface LiveList {
  kind: ListKind;
  /** The property or method that gives it: `rows`, `getElementsByClassName`. */
  source: string;
  /** The tag or the classes that its elements match, where that is a literal. */
  filter?: string;
}

export const isKeyed = ({ kind }: LiveList): boolean =>
  kind === "URLSearchParams" || kind === "Headers" || kind === "FormData";

const byProperty = new Map<string, ListKind>([
  ["children", "children"],
  ["childNodes", "childNodes"],
  ["attributes", "attributes"],
  ["classList", "tokens"],
  ["style", "style"],
  ["cssRules", "rules"],
  ["rules", "rules"],
  ["searchParams", "URLSearchParams"],
  ...[
    "options",
    "selectedOptions",
    "rows",
    "cells",
    "tBodies",
    "elements",
    "forms",
    "images",
    "links",
    "scripts",
  ].map((name): [string, ListKind] => [name, "descendants"]),
]);

const byType = new Map<string, ListKind>([
  ["HTMLCollection", "descendants"],
  ["HTMLCollectionOf", "descendants"],
  ["HTMLOptionsCollection", "descendants"],
  ["NamedNodeMap", "attributes"],
  ["DOMTokenList", "tokens"],
  ["CSSRuleList", "rules"],
  ["Storage", "storage"],
  ["URLSearchParams", "URLSearchParams"],
  ["Headers", "Headers"],
  ["FormData", "FormData"],
]);

/** Names that other libraries use for plain arrays so often that the owner must be shown to be a DOM node. */
const needsProof = /^(?:elements|forms|images|links|scripts|rules)$/;
const domType =
  /^(?:(?:HTML|SVG)\w*Element|Element|Node|ParentNode|Document|DocumentFragment|ShadowRoot|CSS\w+)$/;
const domSource =
  /\bdocument\b|\b(?:querySelector|getElementById|createElement|closest)\b|\.(?:parentElement|styleSheets)\b/;
const ownOperation = /^(?:deleteRow|deleteCell|deleteRule|removeRule|selectedIndex)$/;
const DEEPEST = 4;

const typeNames = (expression: ts.Expression): string[] =>
  presentAlternatives(typeOf(expression)).flatMap((type) =>
    type.kind === "named" ? type.name : type.kind === "unknown" ? [] : type.kind,
  );

/** Whether the file, or one that it imports, keeps data of its own under that name. */
const isOwnName = memoByName((file: ts.SourceFile, name: string): boolean => {
  const store = new RegExp(
    String.raw`\.${name}\s*(?:=[^=]|\.(?:push|splice)\()|\b${name}\??\s*(?:[:=]\s*\[|:\s*\w+\[\])|\bget ${name}\(`,
  );
  return filesInSight(file, name).some(({ text }) => store.test(text));
});

function isDomOwner(owner: ts.Expression, name: string, at: ts.Node): boolean {
  const types = typeNames(owner);
  if (types.length > 0) return types.some((type) => domType.test(type)) || extendsElement(owner, name);
  if (domSource.test(resolveValue(owner).getText())) return true;
  if (needsProof.test(name)) return usesOf(owner, at).some((member) => ownOperation.test(member));
  return name === "childNodes" || name === "classList" || name === "cssRules"
    ? !isOwnName(owner.getSourceFile(), name)
    : !/props|vnode|options$|config/i.test(owner.getText()) && !isOwnName(owner.getSourceFile(), name);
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
  const byValue = new Map<string, Set<string>>();
  for (const use of namesakesWithin(routine.getSourceFile(), name, routine)) {
    const whole = ts.isPropertyAccessExpression(use.parent) && use.parent.name === use ? use.parent : use;
    const member = propertyRead(whole.parent)?.name;
    const key = expressionKey(whole);
    if (member) byValue.set(key, (byValue.get(key) ?? new Set<string>()).add(member));
  }
  return new Map([...byValue].map(([key, members]) => [key, [...members]]));
});

/** The members that the function around `at` reads on a value. */
function usesOf(value: ts.Expression, at: ts.Node): string[] {
  const node = unwrap(value);
  const name = ts.isPropertyAccessExpression(node) ? node.name.text : node.getText();
  return membersRead(enclosingRoutine(at), name).get(expressionKey(node)) ?? [];
}

function ofProperty(owner: ts.Expression, name: string, at: ts.Node): LiveList | undefined {
  if (name === "localStorage" || name === "sessionStorage") return { kind: "storage", source: name };
  if (name === "headers") {
    const isFetch =
      typeNames(owner).some((type) => /(?:Request|Response)$/.test(type) && !type.includes("express")) ||
      /^(?:req|res|request|response)$|\bfetch\(/.test(`${owner.getText()}`) ||
      /\bfetch\(/.test(resolveValue(owner).getText());
    return isFetch && !typeNames(owner).includes("object") ? { kind: "Headers", source: name } : undefined;
  }
  const kind = byProperty.get(name);
  const isLive =
    kind === "URLSearchParams" ? !typeNames(owner).includes("object") : kind && isDomOwner(owner, name, at);
  return kind && isLive ? { kind, source: name } : undefined;
}

/** The values that a variable, a parameter or a field is given. */
function valuesOf(node: ts.Expression, at: ts.Node, depth: number): ts.Expression[] {
  const read = propertyRead(node);
  if (read) {
    const members = presentAlternatives(typeOf(read.object)).flatMap(
      (type) => findMembers(type, read.name)?.members ?? [],
    );
    return members.flatMap(({ value }) => (value && !ts.isFunctionLike(value) ? value : []));
  }
  const binding = bindingOf(node);
  if (!binding) return [];
  const reaching = reachingValue(binding, at);
  if (reaching) return [reaching];
  const { declaration } = binding;
  if (!ts.isParameter(declaration) || !isFunction(declaration.parent))
    return writesTo(binding).flatMap(({ value }) => value ?? []);
  const position = parametersOf(declaration.parent).indexOf(declaration);
  const given =
    writesTo(binding).length === 1 && depth < 2
      ? callsOf(declaration.parent).flatMap(({ args }) => args?.[position] ?? [])
      : [];
  // One caller that hands in a live list is enough.
  return given.filter((value) => listAt(value, value, depth + 2)).slice(0, 1);
}

function listAt(expression: ts.Expression, at: ts.Node, depth: number): LiveList | undefined {
  const node = withoutFallback(expression);
  if (depth > DEEPEST) return undefined;
  if (ts.isAwaitExpression(node)) return listAt(node.expression, at, depth + 1);
  if (isBinary(node, ts.SyntaxKind.BarBarToken, ts.SyntaxKind.QuestionQuestionToken))
    return listAt(node.left, at, depth + 1);
  const call = methodCall(node);
  if (call?.name.startsWith("getElementsBy")) {
    const filter = call.args.length > 0 ? resolveValue(call.args.at(-1) as ts.Expression) : undefined;
    const isOwn = typeNames(call.receiver).includes("object") && !extendsElement(call.receiver, call.name);
    return isOwn
      ? undefined
      : {
          kind: "descendants",
          source: call.name,
          filter: filter && ts.isStringLiteralLike(filter) ? filter.text : undefined,
        };
  }
  if (call?.name === "formData") return { kind: "FormData", source: call.name };
  const read = propertyRead(node);
  const element = bindingOf(node)?.declaration;
  const pattern =
    element && ts.isBindingElement(element) && ts.isObjectBindingPattern(element.parent)
      ? element
      : undefined;
  const holder = pattern?.parent.parent.initializer;
  const direct = read
    ? ofProperty(read.object, read.name, at)
    : holder && ofProperty(holder, (pattern.propertyName ?? pattern.name).getText(), at);
  if (direct) return direct;
  const [first, ...others] = valuesOf(node, at, depth)
    .filter((value) => !isPlaceholder(value))
    .map((value) => listAt(value, value, depth + 1));
  if (first && others.every((other) => other?.kind === first.kind)) return first;
  const [type = ""] = typeNames(expression);
  const kind = byType.get(type.replace(/^(?:node:)?url:/, ""));
  return kind && { kind, source: type };
}

/** What has no type and no source in sight may still be known by methods that nothing else has. */
function byUse({ collection, node }: Walk): LiveList | undefined {
  if (typeNames(collection).length > 0) return undefined;
  const uses = usesOf(collection, node);
  if (uses.includes("key")) return { kind: "storage", source: "key" };
  const name = collection.getText();
  if (/formData$/i.test(name)) return { kind: "FormData", source: name };
  const isMultimap = /searchParams$/i.test(name) || uses.includes("getAll") || uses.includes("append");
  return isMultimap
    ? { kind: /headers$/i.test(name) ? "Headers" : "URLSearchParams", source: name }
    : undefined;
}

export function liveListOf(walk: Walk): LiveList | undefined {
  const list = listAt(walk.collection, walk.node, 0) ?? byUse(walk);
  if (!list) return undefined;
  if (list.kind === "storage") return walk.counter && list;
  if (isKeyed(list))
    return walk.syntax === "for-of" || walk.callbackLoop?.method === "forEach" ? list : undefined;
  // An `HTMLCollection` has no `forEach`, so whatever has one is something else.
  const hasMethods =
    list.kind === "childNodes" || list.kind === "tokens" || list.source === "getElementsByName";
  const isOwnMethod = walk.callbackLoop?.via === "method" || !!walk.view;
  return !isOwnMethod || (hasMethods && (walk.callbackLoop?.method ?? "forEach") === "forEach")
    ? list
    : undefined;
}
