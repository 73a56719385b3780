// What the DOM's methods do to a list of nodes, which also depends on what comes in a node's place.
import { ts } from "ts-morph";
import type { Change, ElementChange } from "../../analysis/calls/changes.js";
import {
  type Frame,
  isCurrent,
  matchOf,
  type Role,
  roleOf,
  rolesWithin,
} from "../../analysis/calls/roles.js";
import { literalKey } from "../../analysis/calls/target.js";
import { aliasedCall } from "../../analysis/collections/aliased-calls.js";
import type { LiveList } from "../../analysis/collections/library-lists.js";
import type { Walk } from "../../analysis/collections/walks.js";
import { isJQuery } from "../../analysis/flow/callback-loops.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { callsNamed } from "../../analysis/project/file-index.js";
import { isRepeater } from "../../analysis/project/routines.js";
import { bindingOf, referencesTo, resolveValue } from "../../analysis/project/scope.js";
import { methodCall, type MethodCall, propertyRead, textIn, unwrap } from "../../analysis/project/syntax.js";
import { contains } from "../../analysis/project/tree.js";
import { placeOf } from "../../analysis/values/places.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { nodes } from "../../models/lists/dom.js";
import {
  APPENDED,
  AT_INDEX,
  changesByRow,
  CURRENT,
  isElement,
  isOwner,
  type Operation,
} from "./operations.js";

const INSERTED: ElementChange = { action: "insert", subject: "current" };

export const holdsNodes = ({ kind }: LiveList): boolean =>
  kind === "children" || kind === "childNodes" || kind === "descendants";

const isFromElement = (value: ts.Expression | undefined, frame: Frame): boolean =>
  !!value && rolesWithin(value, frame).some(({ kind }) => kind === "element");

const literal = (value: ts.Expression | undefined): string | undefined =>
  value && textIn(resolveValue(value));

/** What a node that takes another's place is: text, an element with that tag, or not in sight. */
function madeAs(value: ts.Expression): string | undefined {
  const call = methodCall(resolveValue(value));
  const isText =
    ts.isSpreadElement(value) ||
    isAlways(typeOf(value), "string") ||
    /^(?:textContent|innerText)$/.test(propertyRead(value)?.name ?? "");
  if (isText || /^create(?:TextNode|Comment)$/.test(call?.name ?? "")) return "#text";
  return call?.name === "createElement" ? literal(call.args[0])?.toLowerCase() : undefined;
}

function isLeftOutBy(replacement: ts.Expression | undefined, { kind, source, filter }: LiveList): boolean {
  if (!replacement) return true;
  const made = madeAs(replacement);
  if (kind === "childNodes" || made === undefined) return false;
  if (made === "#text") return kind === "descendants" || !ts.isSpreadElement(replacement);
  if (source.startsWith("getElementsByTagName"))
    return !!filter && filter !== "*" && made !== filter.toLowerCase();
  const variable = bindingOf(replacement);
  const setsClass =
    !!variable &&
    referencesTo(variable).some(({ parent }) =>
      /^(?:className|classList|setAttribute)$/.test(propertyRead(parent)?.name ?? ""),
    );
  return source === "getElementsByClassName" && !setsClass;
}

/** `$(node)` stands for the node. */
export function nodeIn(value: ts.Expression): ts.Expression {
  const node = unwrap(value);
  const isWrapped = ts.isCallExpression(node) && isJQuery(node.expression);
  return (isWrapped && node.arguments[0]) || node;
}

function removalOf(
  role: Role | undefined,
  value: ts.Expression,
  { frame, list }: Operation,
): ElementChange[] {
  if (isCurrent(role)) return [CURRENT];
  const read = propertyRead(resolveValue(value));
  const owner = read && roleOf(read.object, frame);
  const isFirst =
    owner?.kind === "holder" &&
    list.kind !== "descendants" &&
    /^first(?:Element)?Child$/.test(read?.name ?? "");
  if (
    isFirst ||
    (role?.kind === "sibling" &&
      role.via.length === 0 &&
      literalKey(placeOf(value)?.steps.at(-1) ?? { name: "" }) === "0")
  )
    return [{ action: "remove", subject: "first" }];
  const isNeighbour =
    role?.kind === "sibling" || (role?.kind === "element" && /Sibling$/.test(role.via.join()));
  return isNeighbour ? [{ action: "remove", subject: "other", isDoubtful: true }] : [];
}

/** The nodes that an operation takes from where they are. */
export function nodesTaken({
  name,
  receiver,
  args,
}: Pick<Operation, "name" | "receiver" | "args">): readonly ts.Expression[] {
  if (nodes.adoptAll.includes(name)) return args;
  // jQuery's moves its receiver.
  if (name === "insertBefore" && args.length === 1) return [receiver];
  if (nodes.remove.includes(name) || nodes.adopt.includes(name)) return args.slice(0, 1);
  if (name === "insertAdjacentElement") return args.slice(1);
  return nodes.removeSelf.includes(name) && (args.length === 0 || name.endsWith("To")) ? [receiver] : [];
}

/** A node that is made in this very iteration and takes the element in is a wrapper, which stays in its place. */
function isWrapper(receiver: ts.Expression): boolean {
  const declaration = bindingOf(receiver)?.declaration;
  const iteration = ts.findAncestor(receiver, isRepeater);
  return !!declaration && !!iteration && !ts.isParameter(declaration) && contains(iteration, declaration);
}

export function onNodes(operation: Operation): ElementChange[] {
  const { name, receiver, args, frame, list } = operation;
  const [first, second] = args;
  const isBelow = list.kind === "descendants";
  const byRow = changesByRow(operation);
  if (byRow.length > 0) return byRow;
  if (name === "[]=")
    return list.source === "options" &&
      matchOf(receiver, frame) &&
      !!first &&
      roleOf(first, frame)?.kind === "index" &&
      second?.kind === ts.SyntaxKind.NullKeyword
      ? [AT_INDEX]
      : [];
  if (name === "add" && list.source.endsWith("ptions") && isElement(first, frame) && !isOwner(operation))
    return [CURRENT];
  const replaced =
    name === "replaceChild"
      ? second
      : /^(?:replaceWith|outerHTML=)$/.test(name)
        ? nodeIn(receiver)
        : undefined;
  if (isElement(replaced, frame)) {
    if (name === "outerHTML=")
      return isBelow && !first?.getText().includes(list.filter ?? "") ? [CURRENT] : [];
    return isLeftOutBy(first, list) ? [CURRENT] : isBelow ? [] : [{ ...INSERTED, subject: "next" }];
  }
  const isMove = !/^(?:remove|detach|removeChild|adoptNode)$/.test(name);
  if (isMove && isBelow && isWrapper(receiver) && /^getElementsBy|^HTML/.test(list.source))
    return args.some((value) => isElement(value, frame)) ? [{ ...INSERTED, subject: "next" }] : [];
  // To the front of its own parent: the ones after it stay where they are.
  if (
    /^(?:prepend|insertBefore)$/.test(name) &&
    isElement(first, frame) &&
    frame.target.name === list.source &&
    isOwner(operation)
  )
    return [];
  if (name === "before" && removalOf(roleOf(receiver, frame), receiver, operation)[0]?.subject === "first")
    return [];
  const taken = nodesTaken(operation)
    .map(nodeIn)

    .flatMap((value) => removalOf(roleOf(value, frame), value, operation));
  const isNewMatch = (value: ts.Expression): boolean => !!madeAs(value) && !isLeftOutBy(value, list);
  // Nothing shows whether it goes below the list's root.
  if (isBelow && taken.length === 0 && list.filter && nodesTaken(operation).some(isNewMatch))
    return [{ ...APPENDED, isDoubtful: true }];
  if (taken.length > 0 || isBelow) return [...taken, ...unmatching(operation)];
  if (!first || (list.kind === "children" && madeAs(first) === "#text")) return [];
  if (isElement(name === "insertBefore" ? second : name === "before" ? receiver : undefined, frame))
    return [INSERTED];
  if (/^append(?:Child)?$/.test(name) && frame.target.name === list.source && isOwner(operation))
    return [roleOf(receiver, frame)?.kind === "holder" ? APPENDED : { ...APPENDED, isDoubtful: true }];
  const isBeside =
    name === "insertBefore" ? isFromElement(second, frame) : name === "after" && isElement(receiver, frame);
  return isBeside ? [{ ...INSERTED, subject: "next" }] : [];
}

/** A call that may append to the list's node under another name, or as HTML. */
export function aliasedAppend(walk: Walk, list: LiveList, changes: readonly Change[]): ts.Node | undefined {
  const value = resolveValue(walk.collection);
  const owner = holdsNodes(list) && (methodCall(value)?.receiver ?? propertyRead(value)?.object);
  const adds = ({ node, name, args }: MethodCall): boolean =>
    !changes.some(({ site }) => site === node) &&
    (name.startsWith("append")
      ? !args.every((added) => !ts.isSpreadElement(added) && isLeftOutBy(added, list))
      : literal(args[0]) === "beforeend");
  return owner
    ? aliasedCall(walk, owner, ["append", "appendChild", "insertAdjacentHTML", "insertAdjacentElement"], adds)
    : undefined;
}

/** Changes after which an element no longer matches the list's filter. */
function unmatching({ name, receiver, args, frame, list }: Operation): ElementChange[] {
  const [first, second] = args;
  const isOwn = isElement(nodeIn(receiver), frame);
  if (list.source === "selectedOptions")
    return isOwn && name === "selected=" && first?.getText() === "false" ? [CURRENT] : [];
  const attribute = { getElementsByClassName: "class", getElementsByName: "name" }[list.source];
  if (!attribute) return [];
  const wanted = list.filter?.split(/\s+/);
  // With a filter that is not a literal, the same variable is the only evidence.
  const isWanted = (value: ts.Expression): boolean =>
    wanted
      ? wanted.includes(literal(value) ?? "")
      : callsNamed(value.getSourceFile(), list.source).some(
          ({ arguments: [given] }) => !!given && sameExpression(given, value),
        );
  const role = roleOf(receiver, frame);
  if (
    attribute === "class" &&
    ((role?.kind === "element" && role.via.join() === "classList") || (isOwn && name === "removeClass"))
  ) {
    const named =
      name === "remove"
        ? args
        : /^(?:replace|toggle|removeClass)$/.test(name) && second?.getText() !== "true"
          ? args.slice(0, 1)
          : [];
    return named.some(isWanted) ? [CURRENT] : [];
  }
  if (!isOwn) return [];
  if (name === "removeAttribute") return literal(first) === attribute ? [CURRENT] : [];
  const property = attribute === "class" ? "className=" : "name=";
  const value =
    name === property ? first : name === "setAttribute" && literal(first) === attribute ? second : undefined;
  const given = literal(value)?.split(/\s+/);
  const replacement = value && methodCall(unwrap(value));
  const isCut =
    replacement?.name === "replace" &&
    !!wanted?.some((token) => replacement.args[0]?.getText().includes(token));
  return isCut || (given && (wanted ? !wanted.every((token) => given.includes(token)) : given.join() === ""))
    ? [CURRENT]
    : [];
}
