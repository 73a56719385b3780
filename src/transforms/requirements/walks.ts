// What it takes to go through a collection in another way: over a copy, with a step back, or by another head.
import type { ts } from "ts-morph";
import { bodyPathsOf } from "../../analysis/collections/body-paths.js";
import { isDense } from "../../analysis/collections/contents.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { type Mutation, mutationsIn } from "../../analysis/collections/mutations.js";
import { isWalked, type Walk } from "../../analysis/collections/walks.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { falsyKindsOf, NULLISH } from "../../analysis/values/falsiness.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isNullish } from "../../analysis/values/types/type.js";
import type { Unmet } from "./choose.js";

/** Nothing can add to the array or replace it meanwhile, or else the walk never saw such elements. */
export function snapshotUnmet(walk: Walk): Unmet | undefined {
  const { called, openTo, mayAdd, mayReplace } = interferenceWith(walk);
  const array = excerpt(walk.collection);
  // Nothing moves into the slot of a copy.
  if (walk.counter && bodyPathsOf(walk, [])?.continuing.some(({ advance }) => advance <= 0))
    return {
      whyNoFix: "Some iterations hold the index back, and with a copy they would come again for ever.",
    };
  const isAddition = (mutation: Mutation): boolean =>
    mutation.inserts !== 0 && isWalked(mutation.collection, walk);
  const addition =
    mutationsIn(walk.body).find(isAddition) ??
    called.find(({ action, isMove }) => action === "insert" && !isMove);
  if (walk.bound === "live" && addition) return { whyNoFix: missedByCopy(addition.node, `adds to ${array}`) };
  if (walk.bound === "live" && mayAdd) return missedByCopy(openTo, `may add to ${array}`);
  // `for…of` and `forEach` hold on to the array that they started with.
  if (walk.counter && mayReplace)
    return `${array} may be replaced during the loop, which would then go on with the new array; a copy would not.`;
  return undefined;
}

export const missedByCopy = (adder: ts.Node | undefined, adds: string): string =>
  `The loop also visits what ${adder ? excerpt(adder) : "the code that it calls"} ${adds}, which a copy would not hold.`;

/** An index may step back if the loop still ends. */
export function stepBackUnmet(walk: Walk): Unmet | undefined {
  const { called, openTo } = interferenceWith(walk);
  const addition = called.find(({ action }) => action === "insert")?.node ?? openTo;
  // A listener that subscribes again would be met again, without end.
  if (addition && walk.bound === "live")
    return `${excerpt(addition)} may add to ${excerpt(walk.collection)}, and a loop that skips nothing may then never end.`;
  return loopSyntaxUnmet(walk);
}

/** What it takes to give a walk an index, or a `for…of`, in place of its own head. */
export function loopSyntaxUnmet(walk: Walk): Unmet | undefined {
  const { collection, syntax } = walk;
  const array = excerpt(collection);
  if (walk.counter) return undefined;
  if (syntax !== "for-of" && !isDense(collection))
    return `${array} may have holes, which the loop passes over and an index loop would not.`;
  if (syntax === "for-in" && mayBeMissing(collection))
    return `${array} may be missing, which \`for…in\` allows and an index loop would not.`;
  if (interferenceWith(walk).mayReplace)
    return `${array} may be replaced during the loop, and an index loop would go on with the new array.`;
  return undefined;
}

const mayBeMissing = (collection: ts.Expression): boolean =>
  (falsyKindsOf(collection) & NULLISH) !== 0 || alternatives(typeOf(collection)).some(isNullish);
