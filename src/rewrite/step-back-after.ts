// Steps back after a call that may have removed the current element.
//
//   this.removeAt(i);   →   const count = this.items.length;
//                           this.removeAt(i);
//                           if (this.items.length < count) i--;
import { ts } from "ts-morph";
import { invocationsIn } from "../analysis/calls/summaries.js";
import type { BodyPaths } from "../analysis/collections/body-paths.js";
import { mayHoldNaN } from "../analysis/collections/contents.js";
import { endsIteration, isCurrentElement, type Walk, walksAround } from "../analysis/collections/walks.js";
import { isOldStyle } from "../analysis/project/language.js";
import { writerOf } from "../analysis/project/operators.js";
import {
  enclosingRoutine,
  enclosingStatement,
  isFunction,
  outsideFunctions,
} from "../analysis/project/routines.js";
import { bindingOf, isConstant, referencesTo, soleValue, writesTo } from "../analysis/project/scope.js";
import { propertyRead, unwrap } from "../analysis/project/syntax.js";
import { asStatement, contains, findAll, statementsOf } from "../analysis/project/tree.js";
import type { Edit } from "./edit.js";
import { asReceiver } from "./expressions.js";
import { ifLines, layoutAt, type Lines, replace } from "./layout.js";
import { constantKeyword } from "./loop-head.js";
import { freshName } from "./names.js";
import { surround } from "./statements.js";
import { asIndexLoop, decrement, type IndexLoop, isCaptured } from "./step-back.js";

/** How the code can tell that the element went: it always does, the length fell, or another stands in its slot. */
export type Evidence = "certain" | "length" | "slot";

/** The first and last statement of a stretch that control enters at the top and leaves at the bottom. */
type Stretch = [ts.Statement, ts.Statement];

function stretchesAround(calls: readonly ts.Node[], walk: Walk, bodyPaths: BodyPaths): Stretch[] | undefined {
  const { body, node } = walk;
  const isStep = (use: ts.Node): boolean => !contains(body, use) || !!writerOf(use);
  const own = calls.flatMap((call): Stretch[] => {
    const statement = enclosingStatement(call);
    const isSimple = statement && (ts.isExpressionStatement(statement) || ts.isVariableStatement(statement));
    const isLast =
      [...(bodyPaths.laterUses.get(call) ?? [])].every(isStep) && walksAround(call)[0]?.node === node;
    return isSimple && isLast ? [[statement, statement]] : [];
  });
  if (own.length === calls.length && new Set(own.map(([first]) => first)).size === own.length) return own;
  if (ts.isWhileStatement(node) || ts.isDoStatement(node) || !(ts.isBlock(body) || ts.isStatement(body)))
    return undefined;
  const statements = statementsOf(body);
  const first = statements.find((statement) => calls.some((call) => contains(statement, call)));
  const last = statements.at(-1);
  const goesOn = (part: ts.Node): boolean => endsIteration(part, walk);
  const isSkippable = findAll(body, goesOn, outsideFunctions).some((jump) =>
    calls.some((call) => call.pos < jump.end),
  );
  return first && last && !isSkippable ? [[first, last]] : undefined;
}

/** A constant that holds the current element from the start of the iteration. */
function elementName(walk: Walk, at: ts.Node): string | undefined {
  const declared = statementsOf(walk.body as ts.Statement)
    .filter((statement) => statement.end <= at.pos)
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.map(({ name }) => bindingOf(name)))
    .find((binding) => soleValue(binding) && isCurrentElement(soleValue(binding) as ts.Expression, walk));
  const binding = bindingOf(walk.element) ?? declared;
  return binding && isConstant(binding) ? binding.name : undefined;
}

/** A cached length is counted down if it serves this loop alone, and else gives way to the live one. */
function withMovableLimit(walk: Walk, evidence: Evidence): IndexLoop | undefined {
  const { node, counter, bound, collection } = walk;
  const index = counter?.index.name ?? "";
  // `i < select.length` beside `select.options[i]`.
  const isOwnersLength = counter?.limit?.getText() === `${propertyRead(collection)?.object.getText()}.length`;
  if (bound === "live" || isOwnersLength) return { index, edits: [] };
  const limit = bindingOf(counter?.limit);
  const [write, another] = limit ? writesTo(limit) : [];
  if (bound === "fixed" || !counter?.limit || !limit || !write?.value || another) return undefined;
  const list = limit.declaration.parent;
  const isOwn =
    referencesTo(limit).every((use) => use === counter.limit || use === write.name) &&
    contains(node.parent, write.name);
  if (isOwn && limit.kind !== "const") return { index, limit: limit.name, edits: [] };
  if (isOwn && ts.isVariableDeclarationList(list) && list.declarations.length === 1)
    return { index, limit: limit.name, edits: [replace(list.getFirstToken() as ts.Node, "let")] };
  const isLength = propertyRead(unwrap(write.value))?.name === "length";
  return isLength && !isOwn && evidence !== "slot"
    ? { index, edits: [replace(counter.limit, `${asReceiver(collection)}.length`)] }
    : undefined;
}

export function stepBackAfter(
  calls: readonly ts.Node[],
  walk: Walk,
  bodyPaths: BodyPaths,
  evidence: Evidence,
): Edit[] | undefined {
  const { node, collection } = walk;
  const stretches = stretchesAround(calls, walk, bodyPaths);
  if (
    !stretches ||
    (walk.index && isCaptured(walk.index, walk)) ||
    findAll(collection, ts.isCallExpression).length > 0
  )
    return undefined;
  const loop = walk.counter
    ? withMovableLimit(walk, evidence)
    : asIndexLoop(walk, walk.bound === "live" || evidence !== "slot");
  if (!loop) return undefined;
  const { semi } = layoutAt(node);
  const isOld = isOldStyle(node);
  const array = asReceiver(collection);
  const slot = `${array}[${loop.index}]`;
  // With `!==`, the loop would come back to a NaN for ever.
  const differs = (name: string): string =>
    mayHoldNaN(collection) && !usesElementAsObject(walk)
      ? `!Object.is(${slot}, ${name})`
      : `${slot} !== ${name}`;
  const steps = [loop.index, ...(loop.limit ? [loop.limit] : [])].map(
    (name) => decrement(name, 1, walk) + semi,
  );
  const when = (test: string): Lines => ifLines(test, steps, node, 1);
  function watch([first, last]: Stretch): { before: string[]; after: Lines } {
    if (evidence === "certain" && first === last && calls.some((call) => asStatement(call) === first))
      return { before: [], after: steps };
    const known = evidence === "slot" ? elementName(walk, first) : undefined;
    if (known) return { before: [], after: when(differs(known)) };
    const scope = isOld
      ? enclosingRoutine(first)
      : ts.findAncestor(first, (outer) => outer === node || isFunction(outer));
    const isSlot = evidence === "slot";
    const name = freshName(isSlot ? ["current", "visited"] : ["count", "lengthBefore"], scope ?? node);
    return {
      before: [`${constantKeyword(node)} ${name} = ${isSlot ? slot : `${array}.length`}${semi}`],
      after: when(isSlot ? differs(name) : `${array}.length < ${name}`),
    };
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
