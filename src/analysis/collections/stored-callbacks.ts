// Elements that are, or hold, code from elsewhere, and the ways that their owner offers to take one out.
import { ts } from "ts-morph";
import {
  callbackName,
  emitting,
  notAnEvent,
  SUBSCRIBING,
  suggests,
  tearingDown,
  unsubscribing,
} from "../../models/name-guesses.js";
import type { Change } from "../calls/changes.js";
import { calleesOf, callsOf, type Invocation } from "../calls/resolve.js";
import { type Frame, roleOf } from "../calls/roles.js";
import { stepName } from "../calls/target.js";
import { callbackLoopCalling, callbackLoopOf } from "../flow/callback-loops.js";
import { guardsAt } from "../flow/guards.js";
import { leadsTo } from "../flow/order.js";
import { sameExpression } from "../project/expression-key.js";
import { callsNamed, namesakesWithin } from "../project/file-index.js";
import { localFunction } from "../project/functions.js";
import { memo } from "../project/memo.js";
import { isBinary, isEquality, writerOf } from "../project/operators.js";
import { enclosingRoutine, functionName, hasModifier, isFunction } from "../project/routines.js";
import { bindingOf, isReference, resolveValue, writesTo } from "../project/scope.js";
import { dottedName, isThis, methodCall, numberIn, propertyRead, wrapped } from "../project/syntax.js";
import { asStatement, contains, findAll, isLoop } from "../project/tree.js";
import { aliasesOf } from "../values/aliases.js";
import { isBindingRoot, sameCollection } from "../values/paths.js";
import { nearPlaceOf } from "../values/places.js";
import { findMembers, typeOf } from "../values/types/infer.js";
import { type Member, membersInFile } from "../values/types/members.js";
import { presentAlternatives } from "../values/types/type.js";
import { mutationOf, mutationsIn } from "./mutations.js";
import { slotOverwrittenFor } from "./swap-removal.js";

const Kind = ts.SyntaxKind;

function isFromParameter({ value, declaration }: Member): boolean {
  if (!value)
    return (
      ts.isParameter(declaration) ||
      /=>|Function|Callback|Handler|Listener/.test(
        (declaration as ts.PropertySignature).type?.getText() ?? "",
      )
    );
  const root = ts.isFunctionLike(value) ? undefined : nearPlaceOf(value)?.root;
  return !!root && isBindingRoot(root) && root.kind === "parameter";
}

/** Whether `object.name` is a value that somebody handed in, as opposed to a method. */
function isHandedIn(object: ts.Expression, name: string, list: string): boolean {
  const types = presentAlternatives(typeOf(object));
  const declared = types.flatMap((type) => findMembers(type, name)?.members ?? []);
  const isOwn = ({ value }: Member): boolean =>
    // `draw: mixin.draw` may be any `draw` in the file.
    !value ||
    ts.isFunctionLike(value) ||
    propertyRead(value)?.name !== name ||
    !ts.isPropertyAssignment(value.parent);
  const members =
    types.some(({ kind }) => kind === "object") && declared.every(isOwn)
      ? declared
      : [...declared, ...[...membersInFile(object.getSourceFile(), name).values()].flat()];
  const isMethod = ({ value }: Member): boolean =>
    !!value && !ts.isArrowFunction(value) && (ts.isFunctionLike(value) || !!localFunction(value));
  // A literal says something of the elements only if its function adds to the list.
  const mayBeElement = (member: Member): boolean =>
    declared.includes(member) ||
    !ts.isObjectLiteralExpression(member.owner) ||
    namesakesWithin(object.getSourceFile(), list, enclosingRoutine(member.owner)).length > 0;
  return (
    !members.some(isMethod) && (callbackName.test(name) || members.filter(mayBeElement).some(isFromParameter))
  );
}

/** Whether a call is made for what it does: its result is dropped, handed back, awaited or only tested. */
export function isCommand(call: ts.Node): boolean {
  const { parent } = wrapped(call);
  if (ts.isAwaitExpression(parent) || ts.isVoidExpression(parent) || ts.isConditionalExpression(parent))
    return isCommand(parent);
  if (isBinary(parent, "&&", "||")) return isCommand(parent);
  // `listener() === false` only asks whether to go on.
  if (ts.isBinaryExpression(parent) && parent.right.kind === Kind.FalseKeyword) return true;
  if (ts.isPrefixUnaryExpression(parent)) return isCommand(parent);
  const gathered = mutationOf(parent)?.collection;
  if (gathered && aliasesOf(gathered).mentions.some((mention) => isAwaitedTogether(mention))) return true;
  if (!ts.isArrowFunction(parent) && !ts.isReturnStatement(parent))
    return ts.isExpressionStatement(parent) || ts.isIfStatement(parent);
  const callbackLoop = callbackLoopCalling(enclosingRoutine(call));
  if (!callbackLoop || !/map|reduce|filter/i.test(callbackLoop.method)) return true;
  return !!asStatement(callbackLoop.call) || isAwaitedTogether(callbackLoop.call);
}

const isAwaitedTogether = ({ parent }: ts.Node): boolean =>
  ts.isCallExpression(parent) && !!dottedName(parent.expression)?.startsWith("Promise.all");

/** The events on which a file has a handler that removes something: `child.on("close", () => this.remove(child))`. */
const partingEvents = memo((file: ts.SourceFile): Set<string> => {
  const events = SUBSCRIBING.flatMap((name) => callsNamed(file, name)).flatMap((node) => {
    const { args: [event, handler] = [] } = methodCall(node) ?? {};
    const isParting =
      !!handler &&
      findAll(handler, ts.isIdentifier).some(
        ({ text }) => text === "splice" || (suggests(text, "removes") && !suggests(text, "subscribers")),
      );
    return isParting && event ? eventName(event) : [];
  });
  return new Set(events);
});

const eventName = (event: ts.Expression): string =>
  (ts.isNewExpression(event) ? (event.arguments?.[0] ?? event) : event).getText().replace(/["'`]/g, "");

/** Whether a call runs the current element, a callback that it holds, or a method of a subscriber. */
export function invokesStored({ node, callee, args }: Invocation, frame: Frame): boolean {
  const spelled = propertyRead(callee)?.name;
  const role = spelled !== undefined && notAnEvent.test(spelled) ? undefined : roleOf(callee, frame);
  if (role?.kind !== "element" || role.via.length > 2) return false;
  if (spelled !== undefined && !callbackName.test(spelled) && !emitting.test(spelled) && !isCommand(node))
    return false;
  const name = role.via.at(-1);
  // Validators and the steps of a pipeline are called for their value.
  if (
    name === undefined ||
    (role.via.length === 1 &&
      numberIn((callee as ts.ElementAccessExpression).argumentExpression) !== undefined)
  )
    return (
      isCommand(node) || suggests(frame.target.name, "subscribers") || suggests(frame.target.name, "events")
    );
  if (
    role.via.length === 1 &&
    emitting.test(name) &&
    args?.[0] &&
    partingEvents(frame.target.home).has(eventName(args[0]))
  )
    return true;
  if (notAnEvent.test(name)) return false;
  const read = propertyRead(resolveValue(callee));
  const isNamedSo = callbackName.test(name);
  const isUnpacked =
    ts.isIdentifier(callee) &&
    (bindingOf(callee)?.kind !== "parameter" ||
      ts.isBindingElement(bindingOf(callee)?.declaration ?? callee));
  const isHeld = read ? isHandedIn(read.object, name, frame.target.name) : isUnpacked || isNamedSo;
  const isFired =
    isCommand(node) || suggests(frame.target.name, "subscribers") || suggests(frame.target.name, "events");
  if (isHeld && (isNamedSo ? isFired : role.via.length === 1 && isCommand(node))) return true;
  if (
    !suggests(frame.target.name, "subscribers") ||
    !isCommand(node) ||
    (tearingDown.test(name) && args?.length === 0)
  )
    return false;
  const isSubscriber = role.via.length === 1 || suggests(role.via[0], "subscribers");
  const types = read ? presentAlternatives(typeOf(read.object)) : [];
  const isOpen = types.every((type) => type.kind !== "object" || !ts.isClassLike(type.declaration));
  return isSubscriber && (isOpen || calleesOf(callee).length === 0);
}

/** Whether a value comes from a function's caller or its surroundings, and not from a list that it works off. */
function isNamedByCaller(value: ts.Node, site: ts.Node): boolean {
  return findAll(value, (part) => isReference(part) || isThis(part)).some((part) => {
    const place = nearPlaceOf(part as ts.Expression);
    if (!place || typeof place.root === "string") return false;
    if (place.steps.some((step) => /^(?:pop|shift)\(\)$/.test(stepName(step)))) return false;
    if (!isBindingRoot(place.root))
      return part === value || nearPlaceOf(value as ts.Expression)?.steps.every((step) => "name" in step);
    const { declaration, kind } = place.root;
    const routine = enclosingRoutine(declaration);
    if (contains(value, declaration) || (isFunction(routine) && callbackLoopOf(wrapped(routine).parent)))
      return false;
    const isOuter =
      routine !== enclosingRoutine(site) &&
      writesTo(place.root).every((write) => write.value ?? kind === "function");
    return kind === "parameter" || (isOuter && !ts.isSourceFile(routine));
  });
}

/** The values that say which element a removal takes. */
function selectorsOf({ node, site }: Change): ts.Node[] {
  if (node !== site) return (node as ts.CallExpression).arguments.slice(1);
  const mutation = mutationOf(site);
  const { at, lookup } = mutation ?? {};
  const position = mutation && (mutation.position ?? slotOverwrittenFor(mutation));
  if (at === "value") return lookup ? [lookup.sought] : (site as ts.CallExpression).arguments.slice(1);
  const index = bindingOf(position);
  const places = [site, ...(index ? writesTo(index).map(({ name }) => name) : [])];
  const compared = places
    .flatMap((place) => guardsAt(place))
    .flatMap(({ test }) => findAll(resolveValue(test), isEquality))

    .flatMap(({ left, right }) =>
      [left, right].filter((side) => !ts.isPropertyAccessExpression(side) || !isThis(side.expression)),
    );
  const loop = ts.findAncestor(site, isLoop);
  const isInLoop = !!loop && contains(enclosingRoutine(site), loop);
  return position && !isInLoop ? [resolveValue(position), ...compared] : compared;
}

/** A private function, or one with a name like `updateCheck`, that its own file only calls with fixed values. */
function isInternal(routine: ts.Node): boolean {
  const name = functionName(routine);
  if (!name || !isFunction(routine)) return false;
  const isPrivate = name.startsWith("#") || hasModifier(routine, Kind.PrivateKeyword);
  if (!isPrivate && unsubscribing.test(name)) return false;
  const calls = callsOf(routine);
  const isFixed = ({ node, receiver, args = [] }: Invocation): boolean =>
    !!receiver &&
    isThis(receiver) &&
    !!args[0] &&
    !isNamedByCaller(args[0], node) &&
    !ts.isArrowFunction(enclosingRoutine(node));
  return calls.length > 0 && calls.every(isFixed);
}

/** `if (isBusy) list[at] = idle; else list.splice(at, 1);` keeps every slot in place during a walk. */
function hasBlankingBranch(site: ts.Node): boolean {
  const { collection, position } = mutationOf(site) ?? {};
  const choice = ts.findAncestor(site, ts.isIfStatement);
  const other =
    choice && (contains(choice.thenStatement, site) ? choice.elseStatement : choice.thenStatement);
  if (!other || !collection || !position) return false;
  return findAll(other, ts.isElementAccessExpression).some(
    (slot) =>
      !!writerOf(slot) &&
      sameExpression(slot.expression, collection) &&
      sameExpression(slot.argumentExpression, position) &&
      mutationsIn(other).length === 0,
  );
}

/** Whether a removal takes out what its caller names, as `off(listener)` and the function that `on` returns do. */
export function isUnsubscription(change: Change, walk: ts.Node): boolean {
  const { action, subject, node } = change;
  if (action !== "remove" || subject === "first" || subject === "last") return false;
  if (hasBlankingBranch(change.site) || isReplacedAtOnce(change.site)) return false;
  if (node.getSourceFile() === walk.getSourceFile() && contains(walk, node)) return false;
  return (
    selectorsOf(change).some((value) => isNamedByCaller(value, node)) && !isInternal(enclosingRoutine(node))
  );
}

/** Whether an iteration takes its handlers off the element before the call that makes the element emit. */
export function isMuted({ node, site }: Change, iteration: ts.Node): boolean {
  const mutes = (call: ts.CallExpression): boolean =>
    call.end <= node.pos && /^(?:off|remove(?:All|Event)?Listeners?)$/.test(methodCall(call)?.name ?? "");
  return emitting.test(methodCall(site)?.name ?? "") && findAll(iteration, ts.isCallExpression).some(mutes);
}

/** `add(name, callback)` takes an older entry out, and is no way to leave. */
function isReplacedAtOnce(site: ts.Node): boolean {
  const removal = mutationOf(site);
  return mutationsIn(enclosingRoutine(site)).some(
    ({ node, inserts, collection }) =>
      inserts === 1 &&
      !!removal &&
      sameCollection(collection, removal.collection) &&
      node.end > site.end &&
      leadsTo(site, node),
  );
}
