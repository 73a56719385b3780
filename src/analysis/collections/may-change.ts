// A quick answer to whether an iteration can remove from, or add to, its collection at all. Summaries say how and
// when, for each way of calling each function; most loops change nothing, and are spared that. It errs towards yes.
import { ts } from "ts-morph";
import { arrays } from "../../models/lists/arrays.js";
import { framesEntered } from "../calls/frames.js";
import { arrayExtensions, type Invocation } from "../calls/resolve.js";
import { type Frame, type Role, roleKey } from "../calls/roles.js";
import { areVague, type ElementChange, invocationsIn, type Recognizer, rootKey } from "../calls/summaries.js";
import type { Target } from "../calls/target.js";
import { runningRoutine } from "../flow/callback-loops.js";
import { fileQuestion } from "../project/facts.js";
import { namesakesIn } from "../project/file-index.js";
import { idOf, memo, memoByName, storeOn } from "../project/memo.js";
import { importOf, originalBinding } from "../project/modules.js";
import { type Binding, bindingOf, isVisibleOutside, referencesTo, resolveValue } from "../project/scope.js";
import { someInSight } from "../project/sight.js";
import { isAccess, methodCall, unwrap, wrapped } from "../project/syntax.js";
import { type AliasSet, destinationsOf } from "../values/aliases.js";
import { isNewArray } from "../values/escape.js";
import { isBindingRoot } from "../values/paths.js";
import { readsEntry } from "../values/places.js";
import { callsOfBody } from "./body-changes.js";
import { mutationOf, shrinks } from "./mutations.js";
import type { Walk } from "./walks.js";

type Action = ElementChange["action"];

/** Further down, nearly every method of a rich object runs some hook. */
export const DEEPEST_CALLBACK = 2;

function changesHere(use: ts.Node, action: Action): boolean {
  const { parent } = wrapped(use);
  const isMethod = isAccess(parent);
  const call = isMethod ? wrapped(parent).parent : parent;
  const mutation = mutationOf(call);
  if (mutation) return unwrap(mutation.collection) === use && shrinks(mutation) === (action === "remove");
  const name = isMethod ? methodCall(call)?.name : undefined;
  if (!isMethod || name === undefined) return false;
  return (
    (action === "remove" ? ["delete"] : ["add", "set"]).includes(name) || arrayExtensions(parent).length > 0
  );
}

const UNFOLLOWED: AliasSet = { mentions: [], sources: [], isForeign: true, escapes: [] };

/**
 * The uses that change a collection or hand it to another function; through variables, and under any key.
 * No role is followed into a property, so a store in one does not count.
 */
function changingUses(mentions: readonly ts.Node[], action: Action, hasKeys: boolean): ts.Node[] {
  const uses = new Set(mentions);
  const changing: ts.Node[] = [];
  for (const use of uses) {
    const { parent } = wrapped(use);
    if (hasKeys && ts.isElementAccessExpression(parent) && parent.expression === wrapped(use))
      uses.add(parent);
    if (hasKeys && ts.isPropertyAccessExpression(parent) && readsEntry.test(parent.name.text))
      uses.add(parent.parent);
    const homes = destinationsOf(use).map((destination) => destination?.(() => UNFOLLOWED));
    if (homes.includes(undefined) || changesHere(use, action)) changing.push(use);
    for (const home of homes)
      if (home && "scope" in home) referencesTo(home).forEach((other) => uses.add(other));
  }
  return changing;
}

/** Whether a function other than the one in which a collection is made may change it. */
const isChangedInClosure = (
  origin: ts.Node,
  mentions: readonly ts.Node[],
  action: Action,
  hasKeys: boolean,
): boolean =>
  changingUses(mentions, action, hasKeys).some((use) => runningRoutine(use) !== runningRoutine(origin));

const quotedKeysIn = memo(
  ({ text }: ts.SourceFile) =>
    new Set(Array.from(text.matchAll(/\[\s*["'`]([^"'`\n]*)["'`]\s*\]/g), ([, key]) => key)),
);

/** `key` is the action, whether there are keys, and the name. */
const changesByName = fileQuestion("changesByName", (file, key): boolean => {
  const [action, kind, name = ""] = key.split(" ") as [Action, string, string];
  const mentions = namesakesIn(file, name).flatMap((id): readonly ts.Node[] => {
    const { parent } = id;
    if (ts.isPropertyAccessExpression(parent) && parent.name === id) return [parent];
    const isRenamed = ts.isBindingElement(parent) || ts.isImportSpecifier(parent);
    const variable =
      isRenamed && (parent.propertyName ?? parent.name) === id ? bindingOf(parent.name) : undefined;
    return variable ? referencesTo(variable) : kind.includes("variable") ? [id] : [];
  });
  return quotedKeysIn(file).has(name) || changingUses(mentions, action, kind.includes("keys")).length > 0;
});

/** `key` is the action, and whether there are keys. */
const isLocalChanged = memoByName((variable: Binding, key: string): boolean => {
  const [action, hasKeys] = key.split(" ") as [Action, string];
  return isChangedInClosure(variable.declaration, referencesTo(variable), action, hasKeys === "true");
});

/** Whether a function that is not handed the collection may change it: by its name, from an element or an owner. */
const isChangedByName = memoByName(({ home, root, steps, tail, name }: Target, action: string): boolean => {
  const hasKeys = tail.length > 0 ? tail.length > 1 : steps.length > 0;
  const variable = tail.length === 0 && isBindingRoot(root) ? root : undefined;
  if (tail.length === 0 && root === "arguments") return false;
  if (name.endsWith(")") || (tail.length === 0 && !variable)) return true;
  if (variable && !importOf(variable) && !isVisibleOutside(variable))
    return isLocalChanged(variable, `${action} ${hasKeys}`);
  const kind = `${hasKeys ? "keys" : ""}/${variable ? "variable" : ""}`;
  const isChangedIn = (file: ts.SourceFile, as: string): boolean =>
    changesByName(file, `${action} ${kind} ${as}`);
  if (isChangedIn(home, name)) return true;
  const names = variable ? [name, originalBinding(variable).name] : [name];
  return names.some((as) => someInSight(home, as, (file) => isChangedIn(file, as)));
});

/** The call, such as `xs.filter(…)` or `Object.keys(table)`, that made the walked array. It has no other name. */
function makerOf({ collection }: Walk, { name }: Target): ts.Node | undefined {
  const call = name.endsWith(")") ? methodCall(resolveValue(collection)) : undefined;
  const isNew = !!call && (arrays.copy.includes(call.name) || isNewArray(call.node));
  return isNew ? call.node : undefined;
}

/** Coarser than a summary's roles, or a bundle's functions are entered once for each property that leads to them. */
const blurred = (role: Role, { tail }: Target): Role =>
  "via" in role ? { ...role, via: role.via.map((name) => (tail.includes(name) ? name : "")) } : role;

export const mayRemoveAnywhere = (target: Target): boolean => isChangedByName(target, "remove");

export function mayChange(walk: Walk, top: Frame, recognizer: Recognizer, action: Action): boolean {
  const { target } = top;
  const { home, root, shape, steps, tail } = target;
  const maker = makerOf(walk, target);
  // What searches that found nothing have been through.
  const question = ["dead ends", idOf(recognizer), action, maker && idOf(maker), shape, rootKey(root)];
  const dead = storeOn(home, question.join(), () => new Set<string>());
  const seen = new Set<string>();
  let isNamed: boolean | undefined;
  const isWorthFollowing = (role: Role | undefined): boolean => {
    if (action === "invoke") return role?.kind !== "sibling";
    const isItself =
      role?.kind === "holder" && (tail.length === 0 || role.depth > steps.length - tail.length);
    return (
      isItself ||
      (isNamed ??= maker
        ? isChangedInClosure(maker, [maker], action, false)
        : isChangedByName(target, action))
    );
  };
  const queue: [readonly Invocation[], Frame, number][] = [[callsOfBody(walk), top, 0]];
  for (const [calls, frame, depth] of queue) {
    for (const call of calls) {
      if (recognizer(call, frame).some((change) => change.action === action)) return true;
      if (action === "invoke" && depth === DEEPEST_CALLBACK) continue;
      const entered = framesEntered(call, frame, isWorthFollowing);
      if (action !== "remove" && areVague(entered)) continue;
      for (const [routine, inner] of entered) {
        const given = [...inner.roles].filter(([, { kind }]) => kind !== "constant");
        const roles = new Map(
          action === "invoke" ? given : given.map(([key, role]) => [key, blurred(role, target)]),
        );
        const parts = [...roles].map(([key, role]) => `${rootKey(key)}=${roleKey(role)}`);
        // One role is enough to reach the collection, unless a key must match too.
        const ways = steps.some((step) => "key" in step) ? [parts.join()] : ["", ...parts];
        const keys = ways.map(
          (way) => `${idOf(routine)} ${inner.seesRoot} ${action === "invoke" && depth} ${way}`,
        );
        if (keys.every((key) => seen.has(key) || dead.has(key))) continue;
        for (const key of keys) seen.add(key);
        queue.push([invocationsIn(routine.body as ts.Node), { ...inner, roles }, depth + 1]);
      }
    }
  }
  for (const key of seen) dead.add(key);
  return false;
}
