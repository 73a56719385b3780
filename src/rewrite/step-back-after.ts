// Steps back after a call that may have removed the current element.
//
//   this.removeAt(i);   →   const count = this.items.length;
//                           this.removeAt(i);
//                           if (this.items.length < count) i--;
import { ts } from "ts-morph";
import { invocationsIn } from "../analysis/calls/summaries.js";
import type { BodyPaths } from "../analysis/collections/body-paths.js";
import { mayHoldNaN } from "../analysis/collections/contents.js";
import {
  endsIteration,
  isCurrentElement,
  isReplacedIn,
  type Walk,
  walksAround,
} from "../analysis/collections/walks.js";
import { enclosingStatement, outsideFunctions, parametersOf } from "../analysis/project/routines.js";
import { bindingOf, isConstant, soleValue } from "../analysis/project/scope.js";
import { hasPart, isSimpleStatement, namesConstant } from "../analysis/project/shapes.js";
import { propertyRead } from "../analysis/project/syntax.js";
import { asStatement, contains, statementsOf } from "../analysis/project/tree.js";
import { hasComments } from "./comments.js";
import type { Edit } from "./edit.js";
import { asReceiver } from "./expressions.js";
import { keywordFor } from "./habits.js";
import { declare, ifLines, type Lines, semicolonAt } from "./layout.js";
import { countingHead, elementAt, isPlainCall, isRereadable, statementOf } from "./loop-head.js";
import { withMovableLimit } from "./loop-limit.js";
import { INDEX_NAMES, nameWithin } from "./names.js";
import { replaceStatement, surround } from "./statements.js";
import { asIndexLoop, decrement, type IndexLoop, indexReadsAfter, isCaptured } from "./step-back.js";

/** How the code can tell that the element went: it always does, the length fell, or another stands in its slot. */
export type Evidence = "certain" | "length" | "slot";

const COUNT_NAMES = ["count", "lengthBefore"];

/** The first and last statement of a stretch that control enters at the top and leaves at the bottom. */
type Stretch = [ts.Statement, ts.Statement];

function stretchesAround(calls: readonly ts.Node[], walk: Walk, bodyPaths: BodyPaths): Stretch[] | undefined {
  const { body, node } = walk;
  const own = calls.flatMap((call) => {
    const statement = enclosingStatement(call);
    const isLast = indexReadsAfter(call, walk, bodyPaths).length === 0 && walksAround(call)[0]?.node === node;
    return statement && isSimpleStatement(statement) && isLast ? statement : [];
  });
  if (new Set(own).size === calls.length) return own.map((statement) => [statement, statement]);
  if (ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isExpression(body)) return undefined;
  const statements = statementsOf(body);
  const first = statements.find((statement) => calls.some((call) => contains(statement, call)));
  const last = statements.at(-1);
  const skipsTheEnd = (part: ts.Node): boolean =>
    endsIteration(part, walk) && calls.some((call) => call.pos < part.end);
  return first && last && !hasPart(body, skipsTheEnd, outsideFunctions) ? [[first, last]] : undefined;
}

/** A constant that holds the current element from the start of the iteration. */
function elementName(walk: Walk, at: ts.Node): string | undefined {
  const earlier = statementsOf(walk.body as ts.Statement).filter(({ end }) => end <= at.pos);
  const declared = earlier.filter(ts.isVariableStatement).flatMap((one) => one.declarationList.declarations);
  const alias = declared.find(
    ({ name, initializer }) => initializer && namesConstant(name) && isCurrentElement(initializer, walk),
  );
  const binding = bindingOf(walk.element) ?? bindingOf(alias?.name);
  return binding && isConstant(binding) ? binding.name : undefined;
}

function loopToStep(walk: Walk, evidence: Evidence): IndexLoop | undefined {
  const { counter, bound, collection } = walk;
  // `i < select.length` beside `select.options[i]`.
  const isOwnersLength = counter?.limit?.getText() === `${propertyRead(collection)?.object.getText()}.length`;
  if (!counter || bound === "live" || isOwnersLength)
    return asIndexLoop(walk, bound === "live" || evidence !== "slot");
  // A length that is written again may be kept up to date already.
  if (bound === "fixed" || !soleValue(bindingOf(counter.limit))) return undefined;
  return withMovableLimit(walk, evidence !== "slot");
}

export function stepBackAfter(
  calls: readonly ts.Node[],
  walk: Walk,
  bodyPaths: BodyPaths,
  evidence: Evidence,
): Edit[] | undefined {
  const { node, collection } = walk;
  const stretches = stretchesAround(calls, walk, bodyPaths);
  if (!stretches || hasPart(collection, ts.isCallExpression)) return undefined;
  if (walk.index && isCaptured(walk.index, walk)) return undefined;
  const loop = loopToStep(walk, evidence);
  if (!loop) return undefined;

  const array = asReceiver(collection);
  const slot = `${array}[${loop.index}]`;
  // With `!==`, the loop would come back to a NaN for ever.
  const differs = (name: string): string =>
    mayHoldNaN(collection) && !usesElementAsObject(walk)
      ? `!Object.is(${slot}, ${name})`
      : `${slot} !== ${name}`;
  const counters = loop.limit ? [loop.index, loop.limit] : [loop.index];
  const steps = counters.map((name) => decrement(name, 1, walk) + semicolonAt(node));
  const when = (test: string): Lines => ifLines(test, steps, node, 1);
  function watch([first, last]: Stretch): { before: string[]; after: Lines } {
    if (evidence === "certain" && first === last && calls.some((call) => asStatement(call) === first))
      return { before: [], after: steps };
    if (evidence !== "slot") {
      const count = nameWithin(walk.routine ?? node, COUNT_NAMES);
      const before = [declare("const", count, `${array}.length`, node)];
      return { before, after: when(`${array}.length < ${count}`) };
    }
    const known = elementName(walk, first);
    const name = known ?? nameWithin(walk.routine ?? node, ["current", "visited"]);
    return { before: known ? [] : [declare("const", name, slot, node)], after: when(differs(name)) };
  }

  const parts = stretches[0]?.[0] === walk.body ? loop.parts : undefined;
  const edits = stretches.flatMap(([first, last]) => {
    const { before, after } = watch([first, last]);
    if (parts) before.unshift(parts.firstLine);
    return first === last
      ? surround(first, { before, after })
      : [...surround(first, { before }), ...surround(last, { after })];
  });
  return [...(parts?.head ?? loop.edits), ...edits];
}

const usesElementAsObject = (walk: Walk): boolean =>
  invocationsIn(walk.body).some(({ callee, receiver }) => isCurrentElement(receiver ?? callee, walk));

/**
 * Walks by hand with a callback that is declared elsewhere: `jobs.forEach(prune)` becomes a loop around
 * `prune(jobs[i], i)`. One call must change the array by removing the current element, or not at all.
 */
export function callInLoop(walk: Walk): Edit[] | undefined {
  const { node, callbackLoop, routine, collection } = walk;
  const statement = statementOf(walk);
  if (!statement || !routine || !callbackLoop || !isPlainCall(walk, "forEach")) return undefined;
  if (contains(node, routine) || callbackLoop.call.arguments.length > 1) return undefined;
  if (!isRereadable(collection) || isReplacedIn(walk) || hasComments(statement)) return undefined;

  const semi = semicolonAt(statement);
  const [index, count] = [nameWithin(node, INDEX_NAMES), nameWithin(node, COUNT_NAMES)];
  const array = collection.getText();
  const given = [elementAt(collection, index), index, array].slice(0, parametersOf(routine).length);
  const iteration = [
    declare("const", count, `${array}.length`, statement),
    `${callbackLoop.callback.getText()}(${given.join(", ")})${semi}`,
    ...ifLines(`${array}.length < ${count}`, [`${index}--${semi}`], node, 1),
  ];
  const start = `${keywordFor("let", node)} ${index} = 0`;
  const head = countingHead([start, `${index} < ${array}.length`, `${index}++`], node);
  return replaceStatement(statement, [`${head} {`, iteration, "}"], 1);
}
