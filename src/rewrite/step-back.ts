// Keeps the index on the slot that the next element has moved into.
//
//   if (!sparks[i].update()) sparks.splice(i, 1);   →   if (!sparks[i].update()) {
//                                                          sparks.splice(i, 1);
//                                                          i--;
//                                                        }
import { ts } from "ts-morph";
import { accessBy } from "../analysis/collections/counters.js";
import { isReplacedIn, variesIn, type Walk } from "../analysis/collections/walks.js";
import { runsInPlace } from "../analysis/flow/callback-loops.js";
import { namesakesIn } from "../analysis/project/file-index.js";
import { isOldStyle } from "../analysis/project/language.js";
import { isUpdate } from "../analysis/project/operators.js";
import { enclosingRoutine, isFunction, isRepeater } from "../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  referencesTo,
  referencesWithin,
  writesWithin,
} from "../analysis/project/scope.js";
import { methodCall, wrapped } from "../analysis/project/syntax.js";
import {
  ancestors,
  asStatement,
  findAll,
  firstFrom,
  siblingOf,
  statementsOf,
  within,
} from "../analysis/project/tree.js";
import { asNumber, changeBy } from "../analysis/values/arithmetic.js";
import { isDeadOutside, isPrivateTo } from "../analysis/values/liveness.js";
import { hasComments } from "./comments.js";
import type { Edit } from "./edit.js";
import { layoutAt, replace } from "./layout.js";
import {
  canReplaceHead,
  countingHead,
  elementAt,
  isRereadable,
  replaceHead,
  selfAsCollection,
  statementOf,
  variableKeyword,
} from "./loop-head.js";
import { freshName } from "./names.js";
import { prependToBody } from "./snapshot.js";
import { removeStatement } from "./statements.js";

/** A walk as a loop whose index can be moved. */
export interface IndexLoop {
  index: string;
  /** The variable that caches the length, which must shrink with the array. */
  limit?: string;
  /** What turns the walk into such a loop; nothing if it is one. */
  edits: Edit[];
  /** The same in two parts, for a caller that puts braces around the body itself. */
  parts?: { head: Edit[]; firstLine: string };
}

/** `i--` or `i -= 2`, and `i -= 1` where the loop itself avoids `++`. */
export function decrement(name: string, amount: number | string, { node }: Walk): string {
  const step = ts.isForStatement(node) ? node.incrementor : undefined;
  const avoidsUpdates = !!step && findAll(step, isUpdate).length === 0;
  return amount === 1 && !avoidsUpdates ? `${name}--` : `${name} -= ${amount}`;
}

/** Whether the node is in a function that may run after the iteration. */
export const outlivesIteration = (node: ts.Node, { body }: Walk): boolean =>
  ancestors(node, body).some((outer) => isFunction(outer) && !runsInPlace(outer));

/** Whether a function that outlives the iteration uses the variable, and so would see it change. */
export const isCaptured = (binding: Binding, walk: Walk): boolean =>
  referencesWithin(binding, walk.body).some((use) => outlivesIteration(use, walk));

/**
 * `visitsAppended`: whether the loop may follow the live length; if not, it counts down a cached one.
 * `mayShrink`: other code may shorten the array too, which that count does not notice.
 */
export function asIndexLoop(walk: Walk, visitsAppended = true, mayShrink = false): IndexLoop | undefined {
  const { collection, body, element, node } = walk;
  if (walk.counter) {
    const limit = walk.bound === "cached" ? walk.counter.limit?.getText() : undefined;
    return { index: walk.counter.index.name, limit, edits: [] };
  }
  if (!canBeIndexLoop(walk)) return undefined;
  // Other loops may rely on this one's `var`.
  const isHoisted = (binding: Binding | undefined): boolean =>
    binding?.kind === "var" && !isPrivateTo(binding, node);
  const keyword = [walk.index, ...(element ? declaredBy(element) : [])].some(isHoisted)
    ? "var"
    : variableKeyword(node);
  const scope = keyword === "var" ? enclosingRoutine(node) : (walk.routine ?? node);
  const index = walk.index?.name ?? freshName(["i", "j", "k", "index"], scope);
  const limit = visitsAppended ? undefined : freshName(["count", "end"], scope);
  const length = `${collection.getText()}.length`;
  const start = limit ? `${index} = 0, ${limit} = ${length}` : `${index} = 0`;
  const bounds = !limit ? [length] : mayShrink ? [limit, length] : [limit];
  const test = bounds.map((bound) => `${index} < ${bound}`).join(" && ");
  const edits = replaceHead(walk, countingHead([`${keyword} ${start}`, test, `${index}++`], node));
  edits.push(...(selfAsCollection(walk) ?? []), ...idleSteps(walk).map(removeStatement));
  const keys = walk.syntax === "for-in" && walk.index ? referencesWithin(walk.index, body) : [];
  edits.push(
    ...keys.flatMap((use) => conversionOf(use) ?? []).map((conversion) => replace(conversion, index)),
  );
  const named = element && bindingOf(element);
  if (!element || (named && referencesTo(named).length === 0)) return { index, limit, edits };
  const isReassigned = declaredBy(element).some((binding) => writesWithin(binding, body).length > 0);
  const { type } = element.parent as ts.ParameterDeclaration;
  const declaration = `${keyword === "let" && !isReassigned ? "const" : keyword} ${element.getText()}${type ? `: ${type.getText()}` : ""}`;
  const firstLine = `${declaration} = ${elementAt(collection, index)}${layoutAt(node).semi}`;
  const first = prependToBody(walk, [firstLine]);
  return first && { index, limit, edits: [...edits, ...first], parts: { head: edits, firstLine } };
}

/** An `i--` that was meant to step back, but that nothing reads: each iteration gets its own `i`. */
function idleSteps({ index, body }: Walk): ts.Statement[] {
  const last = index && index.kind !== "const" ? referencesWithin(index, body).at(-1) : undefined;
  const step = last && changeBy(last.parent)?.amount === -1 ? asStatement(last.parent) : undefined;
  const runsOnce = step && !ancestors(step, body).some(isRepeater);
  return step && runsOnce && siblingOf(step, -1) && !hasComments(step) ? [step] : [];
}

const declaredBy = (name: ts.Node): Binding[] =>
  findAll(name, ts.isIdentifier).flatMap((part) => {
    const binding = bindingOf(part);
    return binding && within(binding.declaredAt, part).length > 0 ? [binding] : [];
  });

function canBeIndexLoop(walk: Walk): boolean {
  const { collection, body, element, index, node } = walk;
  const statement = statementOf(walk);
  if (!statement || !canReplaceHead(walk) || isReplacedIn(walk) || (walk.routine && !ts.isBlock(body)))
    return false;
  // The collection is now read on every iteration.
  if (!isRereadable(collection) || variesIn(collection, walk)) return false;
  if (walk.view === "entries" && !index && !element) return false;
  if (index && writesWithin(index, body).length > idleSteps(walk).length) return false;
  const declared = [...(element ? declaredBy(element) : []), ...(index ? [index] : [])];
  // `for (var key in xs) …; use(key)` would get something else.
  if (declared.some((binding) => binding.kind === "var" && !isDeadOutside(binding, statement))) return false;
  // The new declarations share a scope with the body's own, and with the head's reads of the collection.
  const inner = statementsOf(body as ts.Statement)
    .filter(ts.isVariableStatement)
    .flatMap(declaredBy);
  const spelled = findAll(collection, ts.isIdentifier).map(({ text }) => text);
  const names = declared.map(({ name }) => name);
  if (inner.some(({ name, scope }) => scope === body && (names.includes(name) || spelled.includes(name))))
    return false;
  if (declared.some(({ name }) => bindingOf(findAll(collection, ts.isIdentifier)[0])?.name === name))
    return false;
  if (isOldStyle(node) && walk.routine) {
    // As `var`s they would be shared by all iterations, and by the function around them.
    const outer = ts.findAncestor(statement, isFunction) ?? node.getSourceFile();
    const isTaken = ({ name }: Binding): boolean => {
      const namesakes = namesakesIn(node.getSourceFile(), name);
      const [from, to] = [outer, statement].map(({ pos }) => firstFrom(namesakes, pos));
      return from !== to || firstFrom(namesakes, statement.end) !== firstFrom(namesakes, outer.end);
    };
    if (declared.some((binding) => isCaptured(binding, walk) || isTaken(binding))) return false;
  }
  return walk.syntax !== "for-in" || (!!index && referencesWithin(index, body).every(isUsedAsNumber));
}

/** A `for…in` key is text, and these uses do not notice when it becomes a number. */
function isUsedAsNumber(use: ts.Identifier): boolean {
  const { parent } = wrapped(use);
  if (accessBy(use)?.argumentExpression === wrapped(use) || methodCall(parent)?.name === "splice")
    return true;
  return !!conversionOf(use) || changeBy(parent)?.amount === -1 || ts.isTemplateSpan(parent);
}

/** The `+key`, `Number(key)` or `parseInt(key, 10)` around a use, which a number does not need. */
function conversionOf(use: ts.Identifier): ts.Node | undefined {
  const { parent } = wrapped(use);
  const isConversion = ts.isExpression(parent) && asNumber(parent) === use;
  return isConversion && !hasComments(parent) ? parent : undefined;
}
