// Repairs a list of indices: by counting the removals where the list rises, and else by sorting a copy of it.
import { ts } from "ts-morph";
import { changesNothing, effectsOf } from "../../analysis/calls/effects.js";
import { bodyPathsOf } from "../../analysis/collections/body-paths.js";
import type { Mutation } from "../../analysis/collections/mutations.js";
import type { Walk } from "../../analysis/collections/walks.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { hasCollections, isOldStyle } from "../../analysis/project/language.js";
import { isValue } from "../../analysis/project/scope.js";
import { onlyOf } from "../../analysis/project/shapes.js";
import { excerpt, numberIn } from "../../analysis/project/syntax.js";
import { asStatement, findAll, siblingsOf } from "../../analysis/project/tree.js";
import { isNewArray } from "../../analysis/values/escape.js";
import { sameCollection, writtenPath } from "../../analysis/values/paths.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { type Edit, replace } from "../../rewrite/edit.js";
import { asReceiver } from "../../rewrite/expressions.js";
import { declare, fits } from "../../rewrite/layout.js";
import { statementOf } from "../../rewrite/loop-head.js";
import { nameBeside } from "../../rewrite/names.js";
import { countRemovals } from "../../rewrite/shifted-index.js";
import { copyText } from "../../rewrite/snapshot.js";
import { surround } from "../../rewrite/statements.js";
import { elementReads, spellingsOf } from "../../rewrite/walk-copy.js";
import { type Fix, fixWith, type NoFix } from "../rule.js";
import type { Order } from "./order.js";

export function reorder(use: IndexUse, walk: Walk, order: Order): Fix | NoFix {
  const { node, splice, index } = use;
  const { body, collection, callbackLoop } = walk;
  const isDirect = node === splice.node;
  const givesResult = !!callbackLoop && !asStatement(walk.node);
  const onlyRemoves = changesNothing(effectsOf(body, [node])) && !givesResult && !mayEndEarly(walk, node);
  const isText = isTypeScript(node) && isAlways(typeOf(index), "string");
  const prefersCount =
    !onlyRemoves || !!walk.counter || walk.syntax === "for-in" || !!walk.index || !writtenPath(collection);
  const counted =
    order === "rising" && isDirect && !isText && prefersCount ? countedRemovals(use, walk) : undefined;
  if (counted) return { safety: "repair", form: "reorder", edits: counted };
  const mentions = mentionsToReplace(walk);
  // Text cannot be subtracted in TypeScript, and ES5 has no `Set`.
  const canSort = (!isText || order === "rising") && (order !== "repeating" || hasCollections(node));
  const edits = mentions && canSort && walkInstead(walk, sortedCopy(walk, order), mentions);
  if (!edits)
    return { whyNoFix: "Sort the indices as numbers, from the highest to the lowest, before the loop." };
  const whyUnsafe =
    order === "unknown"
      ? `Nothing shows that the indices in ${excerpt(collection)} are distinct, and were all taken before the first removal.`
      : onlyRemoves && isDirect
        ? undefined
        : "Whatever else the loop does would come in another order.";
  return fixWith("reorder", edits, "repair", whyUnsafe);
}

/** Which indices a loop that stops gets to depends on their order. */
const mayEndEarly = (walk: Walk, removal: ts.Node): boolean =>
  bodyPathsOf(walk, [removal])?.leaving.length !== 0;

/** Counting keeps the order of whatever else the loop does. */
function countedRemovals({ node, splice, index }: IndexUse, walk: Walk): Edit[] | undefined {
  const { collection, removes, position } = splice;

  const reads = findAll(walk.body, ts.isElementAccessExpression)
    .filter(({ expression }) => sameCollection(expression, collection))
    .map(({ argumentExpression }) => argumentExpression);
  const mentions = findAll(walk.body, isValue).filter((part) => sameCollection(part, collection));
  if (removes !== 1 || mentions.length > reads.length + 1) return undefined;
  // `xs[i + 1]`, or a read after the count has gone up.
  if (reads.some((read) => read.end > node.pos || !sameExpression(read, index))) return undefined;
  return countRemovals(walk, [position as ts.Expression], reads);
}

/** Where the loop names the list. None if it minds where in the list an index stands, or may find no list. */
function mentionsToReplace(walk: Walk): ts.Node[] | undefined {
  const { collection, node, counter, self, view } = walk;
  const reads = elementReads(walk);
  if (!reads || self || view || ts.isOptionalChain(node) || ts.isOptionalChain(collection.parent))
    return undefined;
  if (!counter && reads.length === 0) return [collection];
  const isWhole =
    !counter ||
    (counter.bound !== "fixed" &&
      (walk.direction === "backward" || (numberIn(counter.start) === 0 && counter.margin === 0)));
  return isWhole ? spellingsOf(collection, node) : undefined;
}

/** The list in the order in which this walk meets the highest index first. */
function sortedCopy({ collection, direction, counter }: Walk, order: Order): string {
  const isOld = isOldStyle(collection);
  const isArray = isOld || !!counter || isAlways(typeOf(collection), "Array");
  const plainCopy = isNewArray(collection) ? asReceiver(collection) : copyText(collection, isArray);
  const copy = order === "repeating" ? `Array.from(new Set(${collection.getText()}))` : plainCopy;
  if (order === "rising") return `${copy}.reverse()`;
  const difference = direction === "forward" ? "b - a" : "a - b";
  return `${copy}.sort(${isOld ? `function (a, b) { return ${difference}; }` : `(a, b) => ${difference}`})`;
}

/** A list that is named several times, or would make the head too long, gets a line and a name of its own. */
function walkInstead(walk: Walk, list: string, mentions: ts.Node[]): Edit[] | undefined {
  const { collection, node, direction, callbackLoop } = walk;
  const statement = statementOf(walk);
  const isNamedOnce = onlyOf(mentions) === collection && !walk.counter;
  if (!statement || !siblingsOf(statement)) return isNamedOnce ? [replace(collection, list)] : undefined;
  const [head = ""] = statement.getText().split("\n");
  const newHead = head.replace(collection.getText(), () => list);
  if (isNamedOnce && !callbackLoop && fits(newHead, statement)) return [replace(collection, list)];
  const stem = direction === "forward" ? "descending" : "ascending";
  const name = nameBeside(statement, stem, `${stem}Indices`);
  const declaration = surround(statement, { before: [declare("const", name, list, node)] });
  return [...declaration, ...mentions.map((mention) => replace(mention, name))];
}

/** A call that removes at an index: the `splice`, or a call of the function that holds it. */
export interface IndexUse {
  node: ts.CallExpression;
  index: ts.Expression;
  /** The array, or the object that has it. */
  holder: ts.Expression | undefined;
  splice: Mutation;
}
