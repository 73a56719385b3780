// Whether a function that is not handed a collection may change it: by its name, from an element or an owner.
import { ts } from "ts-morph";
import { arrays } from "../../models/lists/arrays.js";
import { calleesNear } from "../calls/frames.js";
import { arrayExtensions, invocationOf } from "../calls/resolve.js";
import type { ElementChange } from "../calls/summaries.js";
import type { Target } from "../calls/target.js";
import { callbackLoopOf, runningRoutine } from "../flow/callback-loops.js";
import { fileQuestion } from "../project/facts.js";
import { namesakesIn } from "../project/file-index.js";
import { memo, memoByName, remembered } from "../project/memo.js";
import { importOf, originalBinding } from "../project/modules.js";
import { parametersOf } from "../project/routines.js";
import { type Binding, bindingOf, isVisibleOutside, referencesTo, resolveValue } from "../project/scope.js";
import { callsMethod } from "../project/shapes.js";
import { someInSight } from "../project/sight.js";
import { isAccess, methodCall, unwrap, wrapped } from "../project/syntax.js";
import { type AliasSet, destinationsOf } from "../values/aliases.js";
import { isNewArray } from "../values/escape.js";
import { isBindingRoot } from "../values/paths.js";
import { readsEntry } from "../values/places.js";
import { mutationOf, shrinks } from "./mutations.js";
import type { Walk } from "./walks.js";

export type Action = ElementChange["action"];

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

/** The `list` of `drop({ list })`. */
function isBundled(use: ts.Node): boolean {
  const { parent } = wrapped(use);
  return (
    ts.isObjectLiteralElement(parent) &&
    ts.isObjectLiteralExpression(parent.parent) &&
    ts.isCallOrNewExpression(parent.parent.parent)
  );
}

const UNFOLLOWED: AliasSet = { mentions: [], sources: [], isForeign: true, escapes: [] };

/**
 * The uses that change a collection or hand it to another function; through variables, and under any key.
 * No role is followed into a property, but for that of an argument, so a store in one does not count.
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
    if (homes.includes(undefined) || isBundled(use) || changesHere(use, action)) changing.push(use);
    for (const home of homes)
      if (home && "scope" in home) referencesTo(home).forEach((other) => uses.add(other));
  }
  return changing;
}

/** Those in a function other than the one in which the collection is made. */
const usesInClosures = (
  origin: ts.Node,
  mentions: readonly ts.Node[],
  action: Action,
  hasKeys: boolean,
): ts.Node[] =>
  changingUses(mentions, action, hasKeys).filter((use) => runningRoutine(use) !== runningRoutine(origin));

const quotedKeysIn = memo(
  ({ text }: ts.SourceFile) =>
    new Set(Array.from(text.matchAll(/\[\s*["'`]([^"'`\n]*)["'`]\s*\]/g), ([, key]) => key)),
);

/** `key` is the action, whether there are keys, and the name. Undefined where the name is also a quoted key. */
const usesByName = fileQuestion("usesByName", (file, key): ts.Node[] | undefined => {
  const [action, kind, name = ""] = key.split(" ") as [Action, string, string];
  const mentions = namesakesIn(file, name).flatMap((id): readonly ts.Node[] => {
    const { parent } = id;
    if (ts.isPropertyAccessExpression(parent) && parent.name === id) return [parent];
    const isRenamed = ts.isBindingElement(parent) || ts.isImportSpecifier(parent);
    const variable =
      isRenamed && (parent.propertyName ?? parent.name) === id ? bindingOf(parent.name) : undefined;
    return variable ? referencesTo(variable) : kind.includes("variable") ? [id] : [];
  });
  return quotedKeysIn(file).has(name) ? undefined : changingUses(mentions, action, kind.includes("keys"));
});

/** Fewer edits change this answer. */
const hasUsesByName = fileQuestion(
  "hasUsesByName",
  (file, key): boolean => usesByName(file, key)?.length !== 0,
);

/** `key` is the action, and whether there are keys. */
const localUses = memoByName((variable: Binding, key: string): ts.Node[] => {
  const [action, hasKeys] = key.split(" ") as [Action, string];
  return usesInClosures(variable.declaration, referencesTo(variable), action, hasKeys === "true");
});

/** The call, such as `xs.filter(…)` or `Object.keys(table)`, that made the walked array. It has no other name. */
export function makerOf({ collection }: Walk, { name }: Target): ts.Node | undefined {
  const call = name.endsWith(")") ? methodCall(resolveValue(collection)) : undefined;
  const isNew = !!call && (arrays.copy.includes(call.name) || isNewArray(call.node));
  return isNew ? call.node : undefined;
}

/** Whether one of the uses that may change the target does; without `changes`, whether there is any. */
function someUse(
  walk: Walk,
  target: Target,
  action: Action,
  changes?: (use: ts.Node, hasKeys: boolean) => boolean,
): boolean {
  const { home, root, steps, tail, name } = target;
  const hasKeys = tail.length > 0 ? tail.length > 1 : steps.length > 0;
  const isAmong = (uses: ts.Node[] | undefined): boolean =>
    uses?.some((use) => changes?.(use, hasKeys) ?? true) ?? true;
  const maker = makerOf(walk, target);
  if (maker) return isAmong(usesInClosures(maker, [maker], action, false));
  const variable = tail.length === 0 && isBindingRoot(root) ? root : undefined;
  if (tail.length === 0 && root === "arguments") return false;
  if (name.endsWith(")") || (tail.length === 0 && !variable)) return true;
  if (variable && !importOf(variable) && !isVisibleOutside(variable))
    return isAmong(localUses(variable, `${action} ${hasKeys}`));
  const question = `${action} ${hasKeys ? "keys" : ""}/${variable ? "variable" : ""}`;
  const isChangedIn = (file: ts.SourceFile, as: string): boolean =>
    hasUsesByName(file, `${question} ${as}`) && (!changes || isAmong(usesByName(file, `${question} ${as}`)));
  if (isChangedIn(home, name)) return true;
  const names = variable ? [name, originalBinding(variable).name] : [name];
  return names.some((as) => someInSight(home, as, (file) => isChangedIn(file, as)));
}

/** Handing the collection to any function counts as a change. */
export const mayBeChangedByName = (walk: Walk, target: Target, action: Action): boolean =>
  remembered(target, action, () => someUse(walk, target, action));

/** The same, but such a function is looked into, which may need its file. */
export const isChangedByReceiver = (walk: Walk, target: Target, action: Action): boolean =>
  remembered(target, `${action} onward`, () => {
    const seen = new Set<ts.Node>();
    return someUse(walk, target, action, (first, hasKeys) => {
      const uses = [first];
      for (const use of uses) {
        if (seen.size === seen.add(use).size) continue;
        const received = changesHere(use, action) ? undefined : receivedAs(use, target, hasKeys);
        if (!received) return true;
        for (const next of changingUses(received, action, hasKeys)) uses.push(next);
      }
      return false;
    });
  });

/** The uses of the parameters that a value is given to; undefined if a role may follow it in some other way. */
function receivedAs(use: ts.Node, target: Target, hasKeys: boolean): ts.Node[] | undefined {
  let value = wrapped(use);
  while (ts.isBinaryExpression(value.parent) || ts.isConditionalExpression(value.parent))
    value = wrapped(value.parent);
  const { parent } = value;
  if (
    ts.isReturnStatement(parent) ||
    ts.isArrowFunction(parent) ||
    ts.isParameter(parent) ||
    isBundled(value)
  )
    return undefined;
  if (ts.isArrayLiteralExpression(parent) && callsMethod(parent.parent, "apply")) return undefined;
  if (!ts.isCallOrNewExpression(parent)) return [];
  const { callee, args } = invocationOf(parent);
  const position = args?.indexOf(value as ts.Expression) ?? -1;
  // It may become the `this` of a function.
  if (position === -1 || callsMethod(parent, "bind") || (position === 1 && callbackLoopOf(parent)))
    return undefined;
  const names = calleesNear(callee, target).flatMap((routine) => parametersOf(routine)[position]?.name ?? []);
  if (hasKeys && !names.every(ts.isIdentifier)) return undefined;
  return names.flatMap((name) => bindingOf(name) ?? []).flatMap(referencesTo);
}
