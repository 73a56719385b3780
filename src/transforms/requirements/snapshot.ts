// A walk may go through a copy if nothing can add to the array or replace it meanwhile, or if it never saw such elements.
import { interferenceWith } from "../../analysis/collections/interference.js";
import { type Mutation, mutationsIn } from "../../analysis/collections/mutations.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { isWalked, type Walk } from "../../analysis/collections/walks.js";
import type { Unmet } from "./choose.js";

export function snapshotUnmet(walk: Walk): Unmet | undefined {
  const { called, openTo, mayAdd, mayReplace } = interferenceWith(walk);
  const array = excerpt(walk.collection);
  const isAddition = (mutation: Mutation): boolean =>
    mutation.inserts !== 0 && isWalked(mutation.collection, walk);
  const addition =
    mutationsIn(walk.body).find(isAddition) ??
    called.find(({ action, isMove }) => action === "insert" && !isMove);
  if (walk.bound === "live" && addition)
    return {
      why: `The loop also visits what ${excerpt(addition.node)} adds to ${array}, which a copy would not hold.`,
      rulesOut: true,
    };
  if (walk.bound === "live" && mayAdd)
    return {
      why: `The loop also visits what ${openTo ? excerpt(openTo) : "the code that it calls"} may add to ${array}, which a copy would not hold.`,
    };
  // `for…of` and `forEach` hold on to the array that they started with.
  if (walk.counter && mayReplace)
    return {
      why: `${array} may be replaced during the loop, which would then go on with the new array; a copy would not.`,
    };
  return undefined;
}
