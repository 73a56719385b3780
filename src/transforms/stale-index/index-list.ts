// A list of indices that is spliced out one by one, other than from the highest down.
import { ts } from "ts-morph";
import { callsOf } from "../../analysis/calls/resolve.js";
import { bodyPathsOf } from "../../analysis/collections/body-paths.js";
import { insertedBy, insertionsInto } from "../../analysis/collections/contents.js";
import { type Mutation, mutationsIn, shrinks } from "../../analysis/collections/mutations.js";
import { fieldOfCurrent } from "../../analysis/collections/searches.js";
import {
  isCurrentElement,
  isWalked,
  variesIn,
  type Walk,
  walksAround,
} from "../../analysis/collections/walks.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import {
  enclosingRoutine,
  enclosingStatement,
  isFunction,
  parametersOf,
} from "../../analysis/project/routines.js";
import {
  bindingOf,
  isReference,
  referencesWithin,
  resolveValue,
  writesWithin,
} from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import {
  excerpt,
  keyTakenBy,
  methodCall,
  propertyOf,
  propertyRead,
  unwrap,
} from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { asNumber } from "../../analysis/values/arithmetic.js";
import { pathOf, sameCollection } from "../../analysis/values/paths.js";
import type { Finding } from "../rule.js";
import { orderOf, reversed } from "./order.js";
import { type IndexUse, reorder } from "./reorder.js";

export function indexLists(splices: Mutation[]): Finding[] {
  const uses = splices.flatMap((splice): IndexUse[] => [
    {
      node: splice.node,
      index: asNumber(splice.position as ts.Expression),
      holder: splice.collection,
      splice,
    },
    ...usesThroughCalls(splice),
  ]);
  return uses.flatMap((use): Finding[] => {
    const walk = walksAround(use.node).find((outer) => fieldOfCurrent(use.index, outer) !== undefined);
    if (
      !walk ||
      (use.holder && (!pathOf(use.holder) || variesIn(use.holder, walk) || isWalked(use.holder, walk)))
    )
      return [];
    const field = fieldOfCurrent(use.index, walk)?.slice(1);
    const listed = orderOf(walk.collection, walk.node, field ?? "");
    const order = walk.direction === "backward" ? reversed(listed) : listed;
    // Records from elsewhere are often a log of edits, each of which allows for those before it.
    if (field && order !== "rising") return [];
    if (order === "falling" || order === "arranged" || isRefilled(use, walk) || isEditLog(walk.collection))
      return [];
    if (!bodyPathsOf(walk, [use.node])?.continuing.some(({ events }) => events.length > 0)) return [];
    const cause = order === "as text" ? "`sort()` orders numbers as text, so " : "";
    const message = `${cause}${excerpt(use.node)} shifts the elements above it down, and the later indices in ${excerpt(walk.collection)} then point at the wrong ones`;
    return [{ level: "bug", node: use.node, context: walk.node, message, remedy: reorder(use, walk, order) }];
  });
}

/** The loop puts something back for what it takes, or corrects the list as it goes. */
const isRefilled = ({ splice, node }: IndexUse, walk: Walk): boolean =>
  mutationsIn(node === splice.node ? walk.body : enclosingRoutine(splice.node)).some(
    ({ collection, inserts, at }) =>
      inserts !== 0 && at !== "end" && sameCollection(collection, splice.collection),
  ) ||
  hasPart(
    walk.body,
    (part) =>
      ts.isElementAccessExpression(part) && isWalked(part.expression, walk) && !isCurrentElement(part, walk),
  );

/** The calls in this file of a function that splices at its parameter, or at a property of it. */
export function usesThroughCalls(splice: Mutation): IndexUse[] {
  const position = resolveValue(splice.position as ts.Expression);
  const routine = enclosingRoutine(splice.node);
  const read = propertyRead(position);
  const binding = bindingOf(read?.object ?? position);
  if (!isFunction(routine) || binding?.kind !== "parameter" || binding.scope !== routine) return [];
  if (writesWithin(binding, routine.body ?? routine).length > 0) return [];
  if (takesAnyKey(routine, splice)) return [];
  const parameters = parametersOf(routine);
  const { declaration } = binding;
  const slot = parameters.findIndex((parameter) => contains(parameter, declaration));
  const key = read?.name ?? (ts.isBindingElement(declaration) ? keyTakenBy(declaration) : undefined);
  const arraySlot = parameters.findIndex(
    ({ name }) => referencesWithin(bindingOf(name) ?? binding, splice.collection).length > 0,
  );
  return callsOf(routine).flatMap((call) => {
    const node = call.node as ts.CallExpression;
    const argument = node.arguments[slot];
    const index = argument && (key ? propertyOf(unwrap(argument), key) : argument);
    const holder = node.arguments[arraySlot] ?? methodCall(node)?.receiver;
    return index ? [{ node, index, splice, holder }] : [];
  });
}

/** A function that may `delete` the entry instead is given keys, of which few are indices. */
const takesAnyKey = (routine: ts.Node, { collection }: Mutation): boolean =>
  findAll(routine, ts.isDeleteExpression).some(
    ({ expression }) =>
      ts.isElementAccessExpression(expression) && sameCollection(expression.expression, collection),
  );

/** `xs.splice(at, 1); log.push(at);`: each index allows for the removals before it. */
const isEditLog = (list: ts.Expression): boolean =>
  insertionsInto(list).some((insertion) => {
    const block = enclosingStatement(insertion.node)?.parent;
    const logged = insertedBy(insertion).flatMap((entry) => findAll(entry, isReference));
    return (
      !!block &&
      mutationsIn(block).some(
        (removal) =>
          shrinks(removal) &&
          logged.some((name) => !!removal.position && sameExpression(name, removal.position)),
      )
    );
  });
