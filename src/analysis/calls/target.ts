// The collection that a walk goes through, described so that other functions can recognise it.
import { ts } from "ts-morph";
import { namesakesWithin } from "../project/file-index.js";
import { idOf, memo, remembered } from "../project/memo.js";
import { originalBinding } from "../project/modules.js";
import { isBinary, writerOf } from "../project/operators.js";
import { enclosingRoutine, isFunction } from "../project/routines.js";
import { bindingOf, writesTo } from "../project/scope.js";
import { callOn, entryIn, unwrap, valueNamedBy } from "../project/syntax.js";
import { copyOf } from "../values/copies.js";
import { isBindingRoot, lastName, type Path, type Step } from "../values/paths.js";
import { extended, isPlaceholder, nearPlaceOf, placeOf } from "../values/places.js";
import { reachingValue } from "../values/reaching.js";
import { bindingType, findMembers, propertyType } from "../values/types/infer.js";
import { ownerOfThis } from "../values/types/members.js";
import { instanceOf, presentAlternatives, type Type, unknown } from "../values/types/type.js";
import { derivesFrom } from "./resolve.js";

export interface Target extends Path {
  /** The file of the walk. */
  home: ts.SourceFile;
  name: string;
  /** The last property and the keys after it: `.topics[*]` of `this.bus.topics[topic]`. */
  tail: string[];
  /** Equal for targets that look alike from inside a function that cannot see their root. */
  shape: string;
  /** The call, such as `xs.filter(…)` or `Object.keys(table)`, that made the walked array. It has no other name. */
  maker?: ts.Node;
}

export const rootKey = (root: Path["root"]): string | number =>
  typeof root === "string" ? root : idOf(root);

const ANY_KEY = "[]";
export const stepName = (step: Step): string => ("name" in step ? step.name : ANY_KEY);
const lastProperty = ({ steps }: Path): number => steps.findLastIndex((step) => "name" in step);

export function tailOf(path: Path): string[] {
  const at = lastProperty(path);
  return at === -1 ? [] : path.steps.slice(at).map(stepName);
}

export function literalKey(step: Step): string | undefined {
  const key = "key" in step ? unwrap(step.key) : undefined;
  return key && (ts.isStringLiteralLike(key) || ts.isNumericLiteral(key)) ? key.text : undefined;
}

/** The class or literal whose instances `this` stands for, where the root is a `this`. */
export function ownerOfRoot(root: Path["root"]): ts.Node | undefined {
  if (typeof root === "string" || isBindingRoot(root)) return undefined;
  const code = isFunction(root) ? root.body : ts.isPropertyDeclaration(root) ? root.initializer : undefined;
  return code && ownerOfThis(code)?.declaration;
}

/** The class that holds a path's last property, if it is known to declare it. */
export const declaringOwner = memo((path: Path): ts.Node | undefined => {
  const at = lastProperty(path);
  if (at === -1) return undefined;
  const { root, steps } = path;
  const own = ownerOfRoot(root);
  let type: Type = isBindingRoot(root) ? bindingType(root) : own ? instanceOf(own) : unknown;
  for (const step of steps.slice(0, at)) type = "name" in step ? propertyType(type, step.name) : unknown;
  const [only, another] = presentAlternatives(type);
  if (only?.kind !== "object" || another) return undefined;
  // A class that extends nothing cannot have inherited it.
  const standsAlone = ts.isClassLike(only.declaration) && !only.declaration.heritageClauses;
  if (!standsAlone && !findMembers(only, stepName(steps[at] as Step))) return undefined;
  return ts.isClassLike(only.declaration) || isFunction(only.declaration) ? only.declaration : undefined;
});

/** False when two properties of one name belong to classes that have nothing to do with each other. */
export const mayShareOwner = (a: ts.Node | undefined, b: ts.Node | undefined): boolean =>
  !a || !b || derivesFrom(a, b) || derivesFrom(b, a);

/** Whether two roots are one variable, across imports. */
export function isSameRoot(a: Path["root"], b: Path["root"]): boolean {
  if (a === b) return true;
  if (!isBindingRoot(a) || !isBindingRoot(b) || !ts.isSourceFile(a.scope) || !ts.isSourceFile(b.scope))
    return false;
  return a.scope !== b.scope && originalBinding(a) === originalBinding(b);
}

/** Stands for all the targets with these steps, whatever their root. No code can name its own. */
export const anyLike = ({ steps, home }: Target): Target =>
  targetAt({ root: home.endOfFileToken, steps }, home);

export const hasAnyRoot = ({ root, home }: Target): boolean => root === home.endOfFileToken;

export function targetAt(path: Path, home: ts.SourceFile): Target {
  const { root } = path;
  const steps = path.steps.map((step) => literalKey(step) ?? stepName(step));
  const shape = [typeof root === "string" ? root : idOf(ownerOfRoot(root) ?? root), ...steps].join();
  return { ...path, home, shape, name: lastName(path) ?? "", tail: tailOf(path) };
}

/** What `expression` names on arrival at `walk`. */
export function targetOf(expression: ts.Expression, walk: ts.Node): Target | undefined {
  const binding = bindingOf(expression);
  const own = binding && { root: binding, steps: [] };
  const value = reachingValue(binding, walk);
  const isLocal = value && enclosingRoutine(value) === enclosingRoutine(walk);
  const path = isLocal ? (placeOf(value) ?? own) : placeOf(expression);
  if (!path) return undefined;
  const taken = binding && writesTo(binding).findLast(({ name }) => name.end <= walk.pos);
  const since = taken && { pos: (taken.value ?? taken.name).end, end: walk.pos };
  const isLeft = since && path.root !== binding && replacements(path, since, walk.getSourceFile()).length > 0;
  return targetAt((isLeft && own) || path, walk.getSourceFile());
}

function storesOwnCopy(writer: ts.Node): boolean {
  const original = isBinary(writer, "=") && wholeCopyIn(writer.right);
  const source = original && nearPlaceOf(original);
  if (!source) return false;
  // `this.items = items.slice()` takes in a parameter.
  return isBindingRoot(source.root) ? source.root.kind !== "parameter" : source.steps.length > 0;
}

/** Whether a file swaps the collection for a copy of itself, which is done to protect the loops that walk it. */
export const isCopiedOnWrite = (target: Target, file: ts.SourceFile): boolean =>
  isReplacedSo(target, file, storesOwnCopy);

/** In a constructor, or at the top of a file. */
export function isSettingUp(node: ts.Node): boolean {
  const routine = enclosingRoutine(node);
  return (
    ts.isConstructorDeclaration(routine) ||
    ts.isSourceFile(routine) ||
    routine === ownerOfThis(node)?.declaration
  );
}

const isAfterSetUp = (writer: ts.Node): boolean =>
  !isSettingUp(writer) && !(isBinary(writer, "||=", "??=") && isPlaceholder(writer.right));

/** Whether the name may come to stand for another collection, or for none, once the object is set up. */
export const isEverReplaced = (target: Target): boolean =>
  target.steps.some((step) => "key" in step) || isReplacedSo(target, target.home, isAfterSetUp);

function wholeCopyIn(value: ts.Expression): ts.Expression | undefined {
  const copy = bindingOf(value) ? undefined : copyOf(value);
  return copy?.keepsPositions && copy.keepsElements ? copy.source : undefined;
}

/** The code in a range that gives a path, or something on the way to it, another value, or deletes it. */
function replacements(path: Path, range: ts.TextRange, file: ts.SourceFile): ts.Node[] {
  const wanted = path.steps.map(stepName);
  const isOnTheWay = (place: Path | undefined): boolean =>
    !!place && place.steps.every((step, at) => stepName(step) === wanted[at]);
  const names = new Set([...wanted, ...(isBindingRoot(path.root) ? [path.root.name] : [])]);
  const reads = [...names].flatMap((name) => namesakesWithin(file, name, range)).map(valueNamedBy);
  return reads.flatMap((read) => {
    const call = callOn(read);
    if (call && /^(?:set|delete|clear)$/.test(call.name))
      return isOnTheWay(extended(nearPlaceOf(read), { name: ANY_KEY })) ? [call.node] : [];
    const stored = entryIn(read) ?? read;
    const writer = writerOf(stored);
    return writer &&
      (ts.isIdentifier(stored) ? bindingOf(stored) === path.root : isOnTheWay(nearPlaceOf(stored)))
      ? [writer]
      : [];
  });
}

/** Whether some replacement of the target in a file passes a test. Targets that are spelled alike share the answer. */
function isReplacedSo(target: Target, file: ts.SourceFile, test: (writer: ts.Node) => boolean): boolean {
  const { root, steps } = target;
  const variable = isBindingRoot(root) && steps.length === 0 ? root : undefined;
  const key = [idOf(test), variable && idOf(variable), ...steps.map(stepName)];
  return remembered(file, key.join(), () => replacements(target, variable?.scope ?? file, file).some(test));
}
