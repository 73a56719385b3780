// An index may step back if the loop still ends, and an index loop may replace another kind that it treats alike.
import type { ts } from "ts-morph";
import { falsyKindsOf, NULLISH } from "../../analysis/values/falsiness.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { isDense } from "../../analysis/collections/contents.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isNullish } from "../../analysis/values/types/type.js";
import type { Walk } from "../../analysis/collections/walks.js";
import type { Unmet } from "./choose.js";

export function stepBackUnmet(walk: Walk): Unmet | undefined {
  const { called, openTo } = interferenceWith(walk);
  const addition = called.find(({ action }) => action === "insert")?.node ?? openTo;
  // A listener that subscribes again would be met again, without end.
  if (addition && walk.bound === "live")
    return {
      why: `${excerpt(addition)} may add to ${excerpt(walk.collection)}, and a loop that skips nothing may then never end.`,
    };
  return loopSyntaxUnmet(walk);
}

/** What it takes to give a walk an index, or a `for…of`, in place of its own head. */
export function loopSyntaxUnmet(walk: Walk): Unmet | undefined {
  const { collection, syntax } = walk;
  const array = excerpt(collection);
  if (walk.counter) return undefined;
  if (syntax !== "for-of" && !isDense(collection))
    return { why: `${array} may have holes, which the loop passes over and an index loop would not.` };
  if (syntax === "for-in" && mayBeMissing(collection))
    return { why: `${array} may be missing, which \`for…in\` allows and an index loop would not.` };
  if (interferenceWith(walk).mayReplace)
    return {
      why: `${array} may be replaced during the loop, and an index loop would go on with the new array.`,
    };
  return undefined;
}

const mayBeMissing = (collection: ts.Expression): boolean =>
  (falsyKindsOf(collection) & NULLISH) !== 0 || alternatives(typeOf(collection)).some(isNullish);
