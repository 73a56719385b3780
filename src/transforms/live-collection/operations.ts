// The operations that take an element out of each kind of live list, or put one in before it.
import { ts } from "ts-morph";
import type { Invocation } from "../../analysis/calls/resolve.js";
import {
  type Frame,
  isCurrent,
  matchOf,
  type Role,
  roleOf,
  rolesWithin,
} from "../../analysis/calls/roles.js";
import type { ElementChange, Recognizer } from "../../analysis/calls/summaries.js";
import { memoByName } from "../../analysis/project/memo.js";
import { bindingOf, resolveValue } from "../../analysis/project/scope.js";
import {
  contains,
  enclosingRoutine,
  isLoop,
  methodCall,
  propertyRead,
  unwrap,
} from "../../analysis/project/syntax.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import type { LiveList } from "./lists.js";

/** A method call, or an assignment, which is named like `className=`. */
interface Operation {
  name: string;
  receiver: ts.Expression;
  args: readonly ts.Expression[];
  frame: Frame;
  list: LiveList;
}

const CURRENT: ElementChange = { action: "remove", subject: "current" };
const AT_INDEX: ElementChange = { ...CURRENT, isByIndex: true };
const APPENDED: ElementChange = { action: "insert", subject: "last" };
const INSERTED: ElementChange = { action: "insert", subject: "current" };

const isElement = (value: ts.Expression | undefined, frame: Frame): boolean =>
  !!value && isCurrent(roleOf(value, frame));
const isIndex = (value: ts.Expression | undefined, frame: Frame): boolean =>
  !!value && roleOf(value, frame)?.kind === "index";
const isFromElement = (value: ts.Expression | undefined, frame: Frame): boolean =>
  !!value && rolesWithin(value, frame).some(({ kind }) => kind === "element");

/** Whether the receiver is what the list belongs to, or may be, where the list has no owner in sight. */
function isOwner({ receiver, frame, list }: Operation): boolean {
  const { steps, name } = frame.target;
  const role = roleOf(receiver, frame);
  if (role?.kind === "element")
    return /^(?:ownerElement|parentStyleSheet|parentNode|parentElement)$/.test(role.via.join());
  return (
    name !== list.source || steps.length === 0 || (role?.kind === "holder" && role.depth === steps.length - 1)
  );
}

const literal = (value: ts.Expression | undefined): string | undefined => {
  const node = value && resolveValue(value);
  return node && ts.isStringLiteralLike(node) ? node.text : undefined;
};

/** What a node that takes another's place is: text, an element with that tag, or not in sight. */
function madeAs(value: ts.Expression): string | undefined {
  const call = methodCall(resolveValue(value));
  const isText =
    ts.isSpreadElement(value) ||
    isAlways(typeOf(value), "string") ||
    /\.(?:textContent|innerText)$/.test(value.getText());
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
  const name = unwrap(replacement).getText();
  const setsClass = new RegExp(
    String.raw`\b${name.replace(/\W/g, ".")}\.(?:className|classList|setAttribute)`,
  );
  return source === "getElementsByClassName" && !setsClass.test(enclosingRoutine(replacement).getText());
}

/** `$(node)` stands for the node. */
function nodeIn(value: ts.Expression): ts.Expression {
  const node = unwrap(value);
  const isWrapped = ts.isCallExpression(node) && /^(?:\$|jQuery)$/.test(node.expression.getText());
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
    (role?.kind === "sibling" && role.via.length === 0 && /\[0\]$|\(0\)$/.test(resolveValue(value).getText()))
  )
    return [{ action: "remove", subject: "first" }];
  const isNeighbour =
    role?.kind === "sibling" || (role?.kind === "element" && /Sibling$/.test(role.via.join()));
  return isNeighbour ? [{ action: "remove", subject: "other", isDoubtful: true }] : [];
}

/** The nodes that an operation takes from where they are. */
function nodesTaken({ name, receiver, args }: Operation): readonly ts.Expression[] {
  if (/^(?:append|prepend|before|after|replaceWith|replaceChildren)$/.test(name)) return args;
  if (/^(?:removeChild|appendChild|insertBefore|replaceChild|adoptNode)$/.test(name)) return args.slice(0, 1);
  if (name === "insertAdjacentElement") return args.slice(1);
  return (/^(?:remove|detach)$/.test(name) && args.length === 0) || /^(?:append|prepend)To$/.test(name)
    ? [receiver]
    : [];
}

/** A variable that holds the element in one branch may hold a new node in another. */
function isJustMade(node: ts.Expression): boolean {
  const value = reachingValue(bindingOf(node), node);
  return /^(?:create[A-Z]\w*|cloneNode)$/.test((value && methodCall(unwrap(value))?.name) ?? "");
}

/** A node that is made in this very iteration and takes the element in is a wrapper, which stays in its place. */
function isWrapper(receiver: ts.Expression): boolean {
  const declaration = bindingOf(receiver)?.declaration;
  const iteration = ts.findAncestor(receiver, (outer) => isLoop(outer) || ts.isFunctionLike(outer));
  return !!declaration && !!iteration && !ts.isParameter(declaration) && contains(iteration, declaration);
}

function onNodes(operation: Operation): ElementChange[] {
  const { name, receiver, args, frame, list } = operation;
  const [first, second] = args;
  const isBelow = list.kind === "descendants";
  if (
    /^(?:remove|deleteRow|deleteCell)$/.test(name) &&
    isBelow &&
    (isOwner(operation) || matchOf(receiver, frame))
  ) {
    const role = first && roleOf(first, frame);
    if (role?.kind === "index" || (role?.kind === "element" && /[iI]ndex$/.test(role.via.join())))
      return [role.kind === "index" ? AT_INDEX : CURRENT];
  }
  if (name === "[]=")
    return list.source === "options" &&
      matchOf(receiver, frame) &&
      isIndex(first, frame) &&
      second?.getText() === "null"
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
  const taken = nodesTaken(operation)
    .map(nodeIn)
    .filter((value) => !isJustMade(value))
    .flatMap((value) => removalOf(roleOf(value, frame), value, operation));
  if (taken.length > 0 || isBelow) return [...taken, ...unmatching(operation)];
  if (!first || (list.kind === "children" && madeAs(first) === "#text")) return [];
  if (isElement(name === "insertBefore" ? second : name === "before" ? receiver : undefined, frame))
    return [INSERTED];
  const isOwn =
    frame.target.name === list.source && roleOf(receiver, frame)?.kind === "holder" && isOwner(operation);
  if (/^append(?:Child)?$/.test(name) && isOwn) return [APPENDED];
  const isBeside =
    name === "insertBefore" ? isFromElement(second, frame) : name === "after" && isElement(receiver, frame);
  return isBeside ? [{ ...INSERTED, subject: "next" }] : [];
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
      : ts.isIdentifier(value) && value.getSourceFile().text.includes(`${list.source}(${value.text})`);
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

function changesOf(operation: Operation): ElementChange[] {
  const { name, receiver, args, frame, list } = operation;
  const isList = matchOf(receiver, frame) === "sure";
  const namesElement = args.some((value) => isFromElement(value, frame));
  const when = (holds: boolean, one = CURRENT): ElementChange[] => (holds ? [one] : []);
  switch (list.kind) {
    case "children":
    case "childNodes":
    case "descendants":
      return onNodes(operation);
    case "attributes":
      return when(
        namesElement &&
          (isList
            ? name.startsWith("removeNamedItem")
            : name.startsWith("removeAttribute") && isOwner(operation)),
      );
    case "tokens":
      return when(
        isList && (name === "remove" || name === "toggle") && args.some((value) => isElement(value, frame)),
      );
    case "style":
      return when(isList && name === "removeProperty" && isElement(args[0], frame));
    case "rules":
      return when(
        /^(?:delete|remove)Rule$/.test(name) && isIndex(args[0], frame) && isOwner(operation),
        AT_INDEX,
      );
    case "storage":
      return when(isList && name === "removeItem" && isElement(args[0], frame));
    default:
      if (isList && name === "append" && list.kind !== "Headers") return [APPENDED];
      return when(
        isList &&
          name === "delete" &&
          (isElement(args[0], frame) || (namesElement && /\[0\]$/.test(args[0]?.getText() ?? ""))),
      );
  }
}

/** An assignment to a property, as the call of a setter that it is. */
export function assignmentAsCall(node: ts.BinaryExpression): Invocation | undefined {
  const callee = unwrap(node.left);
  if (ts.isPropertyAccessExpression(callee))
    return { node, callee, receiver: callee.expression, args: [node.right] };
  return ts.isElementAccessExpression(callee)
    ? { node, callee, receiver: callee.expression, args: [callee.argumentExpression, node.right] }
    : undefined;
}

const recognizers = memoByName((_: ts.SourceFile, description: string): Recognizer => {
  const list = JSON.parse(description) as LiveList;
  return ({ node, callee, receiver, args }, frame) => {
    const member = propertyRead(callee)?.name;
    const name = ts.isBinaryExpression(node) ? `${member ?? "[]"}=` : member;
    return name && receiver && args ? changesOf({ name, receiver, args, frame, list }) : [];
  };
});

/** Lists that are alike share a recognizer, and so the summaries that are made with it. */
export const recognizerFor = (list: LiveList, file: ts.SourceFile): Recognizer =>
  recognizers(file, JSON.stringify(list));
