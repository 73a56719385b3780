// Decides whether a sweep may become a filter or a remove-if, for erase-in-loop and quadratic-erase alike.
import { ts } from "ts-morph";
import { isTypeScript, scriptOf } from "../../analysis/codebase.js";
import { type Effects, effectsOf } from "../../analysis/effects.js";
import type { Erasure } from "../../analysis/erasures.js";
import { fixedTruth } from "../../analysis/facts.js";
import { guardsAt } from "../../analysis/guards.js";
import { isConfined, isOtherThan } from "../../analysis/ownership.js";
import { expressionKey, isReplacedWithin, pathOf, writtenPath } from "../../analysis/paths.js";
import { bindingOf, isReference, referencesTo, writesTo, writesWithin } from "../../analysis/scope.js";
import { type Sweep, sweepOf } from "../../analysis/sweeps.js";
import {
  ancestors,
  asStatement,
  contains,
  enclosingRoutine,
  findAll,
  isBinary,
  isFunction,
  isUpdate,
  propertyRead,
  writerOf,
} from "../../analysis/syntax.js";
import { changeBy } from "../../analysis/turns.js";
import { isCurrentElement, isReplacedIn, isWalked, walksAround } from "../../analysis/walks.js";
import { filterEdits } from "../../rewrite/filter.js";
import { spanOf } from "../../rewrite/layout.js";
import { canReplaceHead, isIndentedDeeper } from "../../rewrite/loop-head.js";
import { removeIfEdits } from "../../rewrite/remove-if.js";
import { planSweep } from "../../rewrite/sweep-parts.js";
import type { Fix, FormOptions, Safety } from "../rule.js";

export function linearForm(erasure: Erasure, safety: Safety, { style }: FormOptions): Fix | undefined {
  const sweep = sweepOf(erasure);
  if (!sweep || !canReplaceHead(sweep.walk) || !isPlainPlace(sweep.walk.collection)) return undefined;
  if (isIndentedDeeper(sweep.walk)) return undefined;
  const effects = effectsOf(sweep.walk.body, [...sweep.plumbing, sweep.removal.node, ...sweep.reads]);
  if (!cannotObserveArray(sweep, effects) || leaksVariable(sweep)) return undefined;
  const restarts = erasure.turns.continuing.some(({ restartsAt }) => restartsAt !== undefined);
  // A restart tests the elements that were kept again.
  if (restarts && [...sweep.preamble, sweep.test, ...sweep.onKeep].some((part) => hasWrites(effectsOf(part))))
    return undefined;
  const changesOrder = restarts || sweep.walk.direction === "backward" || sweep.removal.at === "value";
  if (changesOrder && !isOrderFree(effects)) return undefined;
  const plan = planSweep(sweep);
  if (!plan) return undefined;
  const extent = spanOf(plan.statement);
  const filter = style === "auto" && mayReassign(sweep, effects) ? filterEdits(plan) : undefined;
  if (filter) return { safety, form: "filter", edits: filter, extent };
  const edits = removeIfEdits(plan);
  return edits && { safety, form: "remove-if", edits, extent };
}

/** The rewrite names the array several times. */
export const isPlainPlace = (collection: ts.Expression): boolean =>
  !!writtenPath(collection) &&
  ts.isLeftHandSideExpression(collection) &&
  findAll(collection, (part) => ts.isCallExpression(part) || ts.isOptionalChain(part) || isUpdate(part))
    .length === 0 &&
  effectsOf(collection).opaque.length + effectsOf(collection).stores.length === 0;

const hasWrites = ({ stores, changes }: Effects): boolean => stores.length + changes.length > 0;

/** The array is half compacted while the loop runs. */
function cannotObserveArray({ walk }: Sweep, effects: Effects): boolean {
  const { opaque, reads, stores, inspected, changes } = effects;
  // It may throw, or look.
  if (opaque.length > 0 || isReplacedIn(walk)) return false;
  const file = walk.node.getSourceFile();
  const isHere = (node: ts.Node): boolean => node.getSourceFile() === file;
  // `xs.indexOf(x) < i`
  if ([...reads, ...stores].some((place) => isWalked(place, walk))) return false;
  // `x = x.trim()` would be written back, and `key++` would name another array.
  const named = new Set(findAll(walk.collection, isReference).map(bindingOf));
  const lastStep = propertyRead(walk.collection)?.name;
  const disturbs = (store: ts.Expression): boolean =>
    ts.isIdentifier(store)
      ? named.has(bindingOf(store))
      : !!lastStep &&
        findAll(walk.collection, ts.isMemberName).some(({ text }) => text === propertyRead(store)?.name);
  if (stores.some(disturbs)) return false;
  const element = bindingOf(walk.element);
  if (element && writesWithin(element, walk.body).length > 0) return false;
  // `others.includes(x)`, where `others` is the array under another name.
  return [...inspected, ...changes.map(({ receiver }) => receiver)].every(
    (value) =>
      (isHere(value) && isCurrentElement(value, walk)) || isOtherThan(value, walk.collection, walk.node),
  );
}

/** A `var` of the loop that is read after it would hold something else. */
function leaksVariable({ walk }: Sweep): boolean {
  const declarations = [walk.element, walk.counter ? undefined : walk.index?.declaration, walk.body];
  return declarations
    .flatMap((part) => (part ? findAll(part, ts.isIdentifier) : []))
    .some((name) => {
      const binding = bindingOf(name);
      if (binding?.kind !== "var" || !binding.declaredAt.includes(name)) return false;
      return [...referencesTo(binding), ...binding.declaredAt].some((use) => !contains(walk.node, use));
    });
}

/** Counting and raising a flag come out the same in any order, as long as the loop reads neither. */
function isOrderFree({ isVolatile, changes, stores, reads }: Effects): boolean {
  const nameOf = (place: ts.Expression): string => propertyRead(place)?.name ?? expressionKey(place);
  const names = stores.map(nameOf);
  if (isVolatile || changes.length > 0 || new Set(names).size < names.length) return false;
  if (reads.some((read) => names.includes(nameOf(read)))) return false;
  return stores.every((store) => {
    const writer = writerOf(store);
    if (!writer || !asStatement(writer) || ts.isElementAccessExpression(store)) return false;
    if (!isBinary(writer, ts.SyntaxKind.EqualsToken)) return Number.isInteger(changeBy(writer)?.amount);
    return fixedTruth(writer.right) !== undefined && !writer.right.getChildCount();
  });
}

function mayReassign(sweep: Sweep, effects: Effects): boolean {
  const { collection, node } = sweep.walk;
  const binding = bindingOf(collection);
  if (!ts.isIdentifier(collection) || !isConfined(binding, node) || binding.kind === "const") return false;
  if (hasWrites(effects) || enclosingRoutine(binding.declaration) !== enclosingRoutine(node)) return false;
  // An outer loop would go on over the old array.
  if (walksAround(node).some((outer) => isWalked(collection, outer))) return false;
  if (scriptOf(node).component && ts.isSourceFile(enclosingRoutine(node))) return false;
  if (!isTypeScript(node)) return true;
  // `let xs = []` has a type that grows with each `push`, and cannot be read in a callback's signature.
  const { type, initializer } = binding.declaration as ts.VariableDeclaration;
  const evolves =
    !type &&
    (!initializer || (ts.isArrayLiteralExpression(initializer) && initializer.elements.length === 0));
  return !evolves && !reliesOnNarrowing(sweep, effects);
}

/** What TypeScript has narrowed outside a callback, it forgets inside, unless the name is a constant. */
function reliesOnNarrowing({ walk }: Sweep, { reads }: Effects): boolean {
  const routine = enclosingRoutine(walk.node);
  const switches = ancestors(walk.node, routine).filter(ts.isSwitchStatement);
  const tested = [
    ...guardsAt(walk.node).map(({ test }) => test),
    ...switches.map(({ expression }) => expression),
  ];
  return reads.some((read) => {
    if (!contains(walk.body, read) || read.getSourceFile() !== routine.getSourceFile()) return false;
    if (ts.isIdentifier(read)) {
      const binding = bindingOf(read);
      return (
        !!binding &&
        !contains(walk.node, binding.declaration) &&
        (binding.kind === "var" || writesTo(binding).length > 1)
      );
    }
    const path = pathOf(read);
    const isAssigned =
      !!path &&
      isReplacedWithin(path, (isFunction(routine) && routine.body) || routine, routine.getSourceFile());
    const root = writtenPath(read)?.root;
    const isOwn = typeof root === "object" && "declaration" in root && contains(walk.node, root.declaration);
    return (
      !isOwn && (isAssigned || tested.some((test) => test.getText().includes(propertyRead(read)?.name ?? "")))
    );
  });
}
