// Whether a function that is not handed a collection may change it: by its name, from an element or an owner.
import { ts } from "ts-morph";
import type { ElementChange } from "../calls/changes.js";
import { calleesNear } from "../calls/frames.js";
import { arrayExtensions, invocationOf } from "../calls/resolve.js";
import type { Target } from "../calls/target.js";
import { callbackLoopOf, runningRoutine } from "../flow/callback-loops.js";
import { fileQuestion } from "../project/facts.js";
import { callsNamed, namesakesIn } from "../project/file-index.js";
import { memo, memoByName, remembered } from "../project/memo.js";
import { importOf, originalBinding } from "../project/modules.js";
import { isBinary } from "../project/operators.js";
import { enclosingRoutine, isFunction, parametersOf } from "../project/routines.js";
import { type Binding, bindingOf, isVisibleOutside, referencesTo } from "../project/scope.js";
import { callsMethod } from "../project/shapes.js";
import { someInSight } from "../project/sight.js";
import { isAccess, methodCall, unwrap, wrapped } from "../project/syntax.js";
import { type AliasSet, destinationsOf } from "../values/aliases.js";
import { isBindingRoot } from "../values/paths.js";
import { handsOutPlace, readsEntry } from "../values/places.js";
import { mutationOf, shrinks } from "./mutations.js";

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
    // `(list ?? []).pop()`
    const isBranch = ts.isConditionalExpression(parent) && parent.condition !== wrapped(use);
    if (isBranch || isBinary(parent, "||", "??", "&&", "=", "||=", "??=")) uses.add(parent);
    const homes = destinationsOf(use).map((destination) => destination?.(() => UNFOLLOWED));
    if (homes.includes(undefined) || isBundled(use) || changesHere(use, action)) changing.push(use);
    for (const home of homes)
      if (home && "scope" in home) referencesTo(home).forEach((other) => uses.add(other));
  }
  return changing;
}

const quotedKeysIn = memo(
  ({ text }: ts.SourceFile) =>
    new Set(Array.from(text.matchAll(/\[\s*["'`]([^"'`\n]*)["'`]\s*\]/g), ([, key]) => key)),
);

/** `key` is the action, what kind of name it is, and the name. Undefined where the name is also a quoted key. */
const usesByName = fileQuestion("usesByName", (file, key): ts.Node[] | undefined => {
  const [action, kind, name = ""] = key.split(" ") as [Action, string, string];
  if (kind.includes("result")) return changingUses(callsNamed(file, name), action, kind.includes("keys"));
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
const changingUsesOf = memoByName((variable: Binding, key: string): ts.Node[] => {
  const [action, hasKeys] = key.split(" ") as [Action, string];
  return changingUses(referencesTo(variable), action, hasKeys === "true");
});

/** The uses that may change a target that has no name outside its function or file. */
function localUses({ root, steps, tail, maker }: Target, action: Action): ts.Node[] | undefined {
  if (maker) return changingUses([maker], action, false);
  const isLocal = tail.length === 0 && isBindingRoot(root) && !importOf(root) && !isVisibleOutside(root);
  return isLocal ? changingUsesOf(root, `${action} ${steps.length > 0}`) : undefined;
}

/** Most walked arrays are local, and are neither changed nor handed on. */
export const isLeftAlone = (target: Target, action: Action): boolean =>
  action !== "invoke" && localUses(target, action)?.length === 0;

/** Whether one of the uses that may change the target does; without `changes`, whether there is any. */
function someUse(
  target: Target,
  action: Action,
  changes?: (use: ts.Node, hasKeys: boolean) => boolean,
): boolean {
  const { home, root, steps, tail, name, maker } = target;
  const hasKeys = tail.length > 0 ? tail.length > 1 : steps.length > 0;
  const isAmong = (uses: ts.Node[] | undefined): boolean =>
    uses?.some((use) => changes?.(use, hasKeys) ?? true) ?? true;
  const variable = tail.length === 0 && isBindingRoot(root) ? root : undefined;
  const origin = maker ?? variable?.declaration;
  const local = localUses(target, action);
  // The function in which the collection is made is not one that is called from the walk.
  if (origin && local) return isAmong(local.filter((use) => runningRoutine(use) !== runningRoutine(origin)));
  if (tail.length === 0 && !variable) return root !== "arguments";
  const method = /^([\w$#]+)\(/.exec(name)?.[1];
  if (name.endsWith(")") && !method) return true;
  const question = `${action} ${hasKeys ? "keys" : ""}/${variable ? "variable" : method ? "result" : ""}`;
  const isChangedIn = (file: ts.SourceFile, as: string): boolean =>
    hasUsesByName(file, `${question} ${as}`) && (!changes || isAmong(usesByName(file, `${question} ${as}`)));
  if (isChangedIn(home, method ?? name)) return true;
  const names = variable ? [name, originalBinding(variable).name] : [method ?? name];
  return names.some((as) => someInSight(home, as, (file) => isChangedIn(file, as)));
}

/** Targets that end in one property share their answers. */
const answersAbout = memo((target: Target): object =>
  target.tail.length === 0 || target.maker
    ? target
    : remembered(target.home, `uses ${target.tail.join()}`, () => ({})),
);

/** Handing the collection to any function counts as a change. */
export const mayBeChangedByName = (target: Target, action: Action): boolean =>
  remembered(answersAbout(target), action, () => someUse(target, action));

/** The same, but such a function is looked into, which may need its file. */
export const isChangedByReceiver = (target: Target, action: Action): boolean =>
  remembered(answersAbout(target), `${action} onward`, () => {
    const seen = new Set<Binding>();
    return someUse(target, action, (first, hasKeys) => {
      const uses = [first];
      for (const use of uses) {
        const receivers = changesHere(use, action) ? undefined : receiversOf(use, target, hasKeys);
        if (!receivers) return true;
        for (const receiver of receivers)
          if (seen.size !== seen.add(receiver).size)
            for (const next of changingUsesOf(receiver, `${action} ${hasKeys}`)) uses.push(next);
      }
      return false;
    });
  });

/** The parameters that a value is given to; undefined if a role may follow it in some other way. */
function receiversOf(use: ts.Node, target: Target, hasKeys: boolean): Binding[] | undefined {
  let value = wrapped(use);
  while (ts.isBinaryExpression(value.parent) || ts.isConditionalExpression(value.parent))
    value = wrapped(value.parent);
  const { parent } = value;
  if (ts.isParameter(parent) || isBundled(value)) return undefined;
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    const routine = enclosingRoutine(value);
    return isFunction(routine) && !handsOutPlace(routine) ? [] : undefined;
  }
  if (ts.isArrayLiteralExpression(parent) && callsMethod(parent.parent, "apply")) return undefined;
  if (!ts.isCallOrNewExpression(parent)) return [];
  const { callee, args } = invocationOf(parent);
  const position = args?.indexOf(value as ts.Expression) ?? -1;
  // It may become the `this` of a function.
  if (position === -1 || callsMethod(parent, "bind") || (position === 1 && callbackLoopOf(parent)))
    return undefined;
  const names = calleesNear(callee, target).flatMap((routine) => parametersOf(routine)[position]?.name ?? []);
  if (hasKeys && !names.every(ts.isIdentifier)) return undefined;
  return names.flatMap((name) => bindingOf(name) ?? []);
}
