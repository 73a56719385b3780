// Keeps the index on the slot that the next element has moved into.
//
//   if (!sparks[i].update()) sparks.splice(i, 1);   →   if (!sparks[i].update()) {
//                                                          sparks.splice(i, 1);
//                                                          i--;
//                                                        }
import { ts } from "ts-morph";
import type { BodyPaths } from "../analysis/collections/body-paths.js";
import { accessBy } from "../analysis/collections/counters.js";
import { indexUsesIn, isReplacedIn, variesIn, type Walk } from "../analysis/collections/walks.js";
import { runsInPlace } from "../analysis/flow/callback-loops.js";
import { alwaysRuns } from "../analysis/flow/order.js";
import { namesakesIn } from "../analysis/project/file-index.js";
import { isOldStyle } from "../analysis/project/language.js";
import { isUpdate, writerOf } from "../analysis/project/operators.js";
import {
  enclosingRoutine,
  enclosingStatement,
  isFunction,
  isRepeater,
} from "../analysis/project/routines.js";
import { type Binding, bindingOf, referencesWithin, writesWithin } from "../analysis/project/scope.js";
import {
  callsMethod,
  declaredBy,
  hasPart,
  isSimpleStatement,
  isUsed,
  isWrittenIn,
} from "../analysis/project/shapes.js";
import { wrapped } from "../analysis/project/syntax.js";
import {
  ancestors,
  asStatement,
  contains,
  findAll,
  firstFrom,
  siblingOf,
  statementsOf,
} from "../analysis/project/tree.js";
import { asNumber, changeBy } from "../analysis/values/arithmetic.js";
import { isDeadOutside, isPrivateTo } from "../analysis/values/liveness.js";
import { hasComments } from "./comments.js";
import { type Edit, replace } from "./edit.js";
import { keywordFor } from "./habits.js";
import { semicolonAt } from "./layout.js";
import {
  canReplaceHead,
  countingHead,
  elementAt,
  isRereadable,
  replaceHead,
  selfAsCollection,
  statementOf,
} from "./loop-head.js";
import { freshName, INDEX_NAMES } from "./names.js";
import { prependToBody, removeStatement } from "./statements.js";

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
  const avoidsUpdates = !!step && !hasPart(step, isUpdate);
  return amount === 1 && !avoidsUpdates ? `${name}--` : `${name} -= ${amount}`;
}

/** The simple statement that runs the call whenever it runs at all, so that a step may follow it. */
export function statementSureToRun(call: ts.Node): ts.Statement | undefined {
  const statement = enclosingStatement(call);
  return statement && isSimpleStatement(statement) && alwaysRuns(call, statement) ? statement : undefined;
}

/** The reads of the index that may follow a watched call in its iteration, and would see a step. */
export const indexReadsAfter = (call: ts.Node, { body }: Walk, { laterUses }: BodyPaths): ts.Identifier[] =>
  [...(laterUses.get(call) ?? [])].filter((use) => contains(body, use) && !writerOf(use));

/** Whether the node is in a function that may run after the iteration. */
export const outlivesIteration = (node: ts.Node, { body }: Walk): boolean =>
  ancestors(node, body).some((outer) => isFunction(outer) && !runsInPlace(outer));

/** Whether a function that outlives the iteration uses the variable, and so would see it change. */
export const isCaptured = (binding: Binding, walk: Walk): boolean =>
  referencesWithin(binding, walk.body).some((use) => outlivesIteration(use, walk));

/**
 * A counted loop stays as it is, whatever its bound.
 * `visitsAppended`: whether the loop may follow the live length; if not, it counts down a cached one.
 * `mayShrink`: other code may shorten the array too, which that count does not notice.
 */
export function asIndexLoop(walk: Walk, visitsAppended = true, mayShrink = false): IndexLoop | undefined {
  const { collection, body, element, node } = walk;
  if (walk.counter) return { index: walk.counter.index.name, edits: [] };
  if (!canBeIndexLoop(walk)) return undefined;
  // Other loops may rely on this one's `var`.
  const isHoisted = (binding: Binding | undefined): boolean =>
    binding?.kind === "var" && !isPrivateTo(binding, node);
  const keyword = [walk.index, ...declaredBy(element)].some(isHoisted) ? "var" : keywordFor("let", node);
  const scope = keyword === "var" ? enclosingRoutine(node) : (walk.routine ?? node);
  const index = walk.index?.name ?? freshName(INDEX_NAMES, scope);
  const limit = visitsAppended ? undefined : freshName(["count", "end"], scope);
  const length = `${collection.getText()}.length`;
  const start = limit ? `${index} = 0, ${limit} = ${length}` : `${index} = 0`;
  const bounds = !limit ? [length] : mayShrink ? [limit, length] : [limit];
  const test = bounds.map((bound) => `${index} < ${bound}`).join(" && ");
  const edits = replaceHead(walk, countingHead([`${keyword} ${start}`, test, `${index}++`], node));
  edits.push(...(selfAsCollection(walk) ?? []), ...idleSteps(walk).map(removeStatement));
  const keys = walk.syntax === "for-in" ? indexUsesIn(walk) : [];
  edits.push(...keys.flatMap((use) => conversionOf(use) ?? []).map((one) => replace(one, index)));
  const named = bindingOf(element);
  if (!element || (named && !isUsed(named))) return { index, limit, edits };
  const isReassigned = declaredBy(element).some((binding) => isWrittenIn(binding, body));
  const { type } = element.parent as ts.ParameterDeclaration;
  const declaration = `${keyword === "let" && !isReassigned ? "const" : keyword} ${element.getText()}${type ? `: ${type.getText()}` : ""}`;
  const firstLine = `${declaration} = ${elementAt(collection, index)}${semicolonAt(node)}`;
  const first = prependToBody(body, [firstLine]);
  return first && { index, limit, edits: [...edits, ...first], parts: { head: edits, firstLine } };
}

/** An `i--` that was meant to step back, but that nothing reads: each iteration gets its own `i`. */
function idleSteps({ index, body }: Walk): ts.Statement[] {
  const last = index && index.kind !== "const" ? referencesWithin(index, body).at(-1) : undefined;
  const step = last && changeBy(last.parent)?.amount === -1 ? asStatement(last.parent) : undefined;
  const runsOnce = step && !ancestors(step, body).some(isRepeater);
  return step && runsOnce && siblingOf(step, -1) && !hasComments(step) ? [step] : [];
}

function canBeIndexLoop(walk: Walk): boolean {
  const { collection, body, element, index, node } = walk;
  const statement = statementOf(walk);
  if (!statement || !canReplaceHead(walk) || isReplacedIn(walk) || (walk.routine && !ts.isBlock(body)))
    return false;
  // The collection is now read on every iteration.
  if (!isRereadable(collection) || variesIn(collection, walk)) return false;
  if (walk.view === "entries" && !index && !element) return false;
  if (index && writesWithin(index, body).length > idleSteps(walk).length) return false;
  const declared = [...declaredBy(element), ...(index ? [index] : [])];
  // `for (var key in xs) …; use(key)` would get something else.
  if (declared.some((binding) => binding.kind === "var" && !isDeadOutside(binding, statement))) return false;
  // The new declarations share a scope with the body's own, and with the head's reads of the collection.
  const inner = statementsOf(body as ts.Statement).filter(ts.isVariableStatement);
  const spelled = findAll(collection, ts.isIdentifier);
  const names = declared.map(({ name }) => name);
  const taken = [...names, ...spelled.map(({ text }) => text)];
  if (inner.flatMap(declaredBy).some(({ name, scope }) => scope === body && taken.includes(name)))
    return false;
  if (names.includes(bindingOf(spelled[0])?.name ?? "")) return false;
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
  if (accessBy(use)?.argumentExpression === wrapped(use) || callsMethod(parent, "splice")) return true;
  return !!conversionOf(use) || changeBy(parent)?.amount === -1 || ts.isTemplateSpan(parent);
}

/** The `+key`, `Number(key)` or `parseInt(key, 10)` around a use, which a number does not need. */
function conversionOf(use: ts.Identifier): ts.Node | undefined {
  const { parent } = wrapped(use);
  const isConversion = ts.isExpression(parent) && asNumber(parent) === use;
  return isConversion && !hasComments(parent) ? parent : undefined;
}
