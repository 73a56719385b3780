// A list of indices that is spliced out one by one, other than from the highest down.
import { ts } from "ts-morph";
import { callersOf } from "../../analysis/callers.js";
import { isOldStyle } from "../../analysis/language.js";
import { type Mutation, mutationsIn } from "../../analysis/mutations.js";
import { pathOf, sameCollection } from "../../analysis/paths.js";
import { bindingOf, referencesWithin, resolveValue, writesWithin } from "../../analysis/scope.js";
import {
  asStatement,
  contains,
  enclosingRoutine,
  excerpt,
  findAll,
  isFunction,
  methodCall,
  parametersOf,
  propertyRead,
  siblingsOf,
  statementsOf,
  unwrap,
} from "../../analysis/syntax.js";
import { asNumber, turnsOf } from "../../analysis/turns.js";
import { findMembers, typeOf } from "../../analysis/types/infer.js";
import { isAlways, presentAlternatives } from "../../analysis/types/type.js";
import { isCurrentElement, isWalked, variesIn, type Walk, walksAround } from "../../analysis/walks.js";
import type { Edit } from "../../rewrite/edit.js";
import { fits, layoutAt, replace } from "../../rewrite/layout.js";
import { statementOf } from "../../rewrite/loop-head.js";
import { freshName } from "../../rewrite/names.js";
import { countRemovals } from "../../rewrite/shifted-index.js";
import { copied } from "../../rewrite/snapshot.js";
import { surround } from "../../rewrite/statements.js";
import type { Finding, Fix, NoFix } from "../rule.js";
import { type Order, orderOf, reversed } from "./order.js";

/** A call that removes at an index: the `splice`, or a call of the function that holds it. */
interface IndexUse {
  node: ts.CallExpression;
  index: ts.Expression;
  /** The array, or the object that has it. */
  holder: ts.Expression | undefined;
  splice: Mutation;
}

export function indexLists(splices: Mutation[]): Finding[] {
  const uses = splices.flatMap((splice): IndexUse[] => [
    {
      node: splice.node,
      index: asNumber(splice.position as ts.Expression),
      holder: splice.collection,
      splice,
    },
    ...callsOf(splice),
  ]);
  return uses.flatMap((use): Finding[] => {
    const walk = walksAround(use.node).find((outer) => isCurrentElement(use.index, outer));
    if (
      !walk ||
      (use.holder && (!pathOf(use.holder) || variesIn(use.holder, walk) || isWalked(use.holder, walk)))
    )
      return [];
    const listed = orderOf(walk.collection, walk.node);
    const order = walk.direction === "backward" ? reversed(listed) : listed;
    if (order === "falling" || order === "arranged" || isRefilled(use, walk)) return [];
    if (!turnsOf(walk, new Set([use.node]))?.continuing.some(({ events }) => events.length > 0)) return [];
    const cause = order === "as text" ? "`sort()` orders numbers as text, so " : "";
    const message = `${cause}${excerpt(use.node)} shifts the elements above it down, and the later indices in ${excerpt(walk.collection)} then point at the wrong ones`;
    return [{ level: "bug", node: use.node, context: walk.node, message, remedy: fixFor(use, walk, order) }];
  });
}

/** The loop puts something back for what it takes, or corrects the list as it goes. */
const isRefilled = ({ splice, node }: IndexUse, walk: Walk): boolean =>
  mutationsIn(node === splice.node ? walk.body : enclosingRoutine(splice.node)).some(
    ({ collection, inserts, at }) =>
      inserts !== 0 && at !== "end" && sameCollection(collection, splice.collection),
  ) ||
  findAll(
    walk.body,
    (part) =>
      ts.isElementAccessExpression(part) && isWalked(part.expression, walk) && !isCurrentElement(part, walk),
  ).length > 0;

/** The calls in this file of a function that splices at its parameter, or at a property of it. */
function callsOf(splice: Mutation): IndexUse[] {
  const position = resolveValue(splice.position as ts.Expression);
  const routine = enclosingRoutine(splice.node);
  const read = propertyRead(position);
  const binding = bindingOf(read?.object ?? position);
  if (!isFunction(routine) || binding?.kind !== "parameter" || binding.scope !== routine) return [];
  if (writesWithin(binding, routine.body ?? routine).length > 0) return [];
  const parameters = parametersOf(routine);
  const { declaration } = binding;
  const slot = parameters.findIndex((parameter) => contains(parameter, declaration));
  const key =
    read?.name ??
    (ts.isBindingElement(declaration) ? (declaration.propertyName ?? declaration.name).getText() : undefined);
  const arraySlot = parameters.findIndex(
    ({ name }) => referencesWithin(bindingOf(name) ?? binding, splice.collection).length > 0,
  );
  return callersOf(routine).calls.flatMap((node) => {
    const argument = node.arguments[slot];
    const index = argument && (key ? propertyOf(unwrap(argument), key) : argument);
    const holder = node.arguments[arraySlot] ?? methodCall(node)?.receiver;
    return index && leadsTo(node, routine) ? [{ node, index, splice, holder }] : [];
  });
}

function leadsTo(node: ts.CallExpression, routine: ts.Node): boolean {
  const call = methodCall(node);
  return (
    !call ||
    presentAlternatives(typeOf(call.receiver)).some((type) =>
      findMembers(type, call.name)?.members.some(
        ({ declaration, value }) => declaration === routine || value === routine,
      ),
    )
  );
}

function propertyOf(object: ts.Expression, key: string): ts.Expression | undefined {
  const property = ts.isObjectLiteralExpression(object)
    ? object.properties.find(({ name }) => name?.getText() === key)
    : undefined;
  if (property && ts.isShorthandPropertyAssignment(property)) return property.name;
  return property && ts.isPropertyAssignment(property) ? property.initializer : undefined;
}

function fixFor({ node, splice, index }: IndexUse, walk: Walk, order: Order): Fix | NoFix {
  const { body, collection } = walk;
  const [only, second] = ts.isExpression(body) ? [] : statementsOf(body);
  const isDirect = node === splice.node;
  const isAlone = ts.isExpression(body) ? unwrap(body) === node : only === asStatement(node) && !second;
  const onlyRemoves = isAlone && (!walk.iteration || !!asStatement(walk.node));
  const isPlainWalk =
    !walk.counter &&
    walk.syntax !== "for-in" &&
    walk.direction === "forward" &&
    !walk.view &&
    !walk.index &&
    !walk.self;
  const isText = isAlways(typeOf(index), "string");
  const isOfArray = (part: ts.Node): boolean =>
    ts.isElementAccessExpression(part) && sameCollection(part.expression, splice.collection);
  if (order === "rising" && isDirect && !isText && splice.removes === 1 && !(onlyRemoves && isPlainWalk)) {
    // Counting keeps the order of whatever else the loop does.
    const changes = mutationsIn(body).filter((other) => sameCollection(other.collection, splice.collection));
    const reads = findAll(body, isOfArray).map(
      (read) => (read as ts.ElementAccessExpression).argumentExpression,
    );
    const isCountable =
      changes.length === 1 && reads.every((read) => read.end <= node.pos && isCurrentElement(read, walk));
    const counted = isCountable ? countRemovals(walk, [splice.position as ts.Expression], reads) : undefined;
    if (counted) return { safety: "repair", form: "reorder", edits: counted };
  }
  if (!isPlainWalk || (isText && order !== "rising"))
    return { whyNoFix: "Sort the indices as numbers, from the highest to the lowest, before the loop." };
  const isOld = isOldStyle(body.getSourceFile());
  const descending = isOld ? "function (a, b) { return b - a; }" : "(a, b) => b - a";
  const copy = copied(collection, isOld || isAlways(typeOf(collection), "Array")).text;
  const edits = walkInstead(walk, copy + (order === "rising" ? ".reverse()" : `.sort(${descending})`));
  return { safety: onlyRemoves && isDirect ? "repair" : "unsafe", form: "reorder", edits };
}

/** A list that would make the head too long gets a line and a name of its own. */
function walkInstead(walk: Walk, list: string): Edit[] {
  const { collection, node } = walk;
  const statement = statementOf(walk);
  const head =
    statement
      ?.getText()
      .split("\n")[0]
      ?.replace(collection.getText(), () => list) ?? "";
  if (!statement || !siblingsOf(statement) || (!walk.iteration && fits(head, statement)))
    return [replace(collection, list)];
  const isOld = isOldStyle(node.getSourceFile());
  const name = freshName(
    ["descending", "descendingIndices"],
    isOld ? enclosingRoutine(node) : statement.parent,
  );
  const declaration = `${isOld ? "var" : "const"} ${name} = ${list}${layoutAt(node).semi}`;
  return [...surround(statement, { before: [declaration] }), replace(collection, name)];
}
