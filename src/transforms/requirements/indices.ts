// An index may give way to a search if the elements are distinct and never replaced.
import type { ts } from "ts-morph";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import { hasNoTwins, replacesElements, walksOver } from "../../analysis/collections/contents.js";
import { isCurrentElement, type Walk } from "../../analysis/collections/walks.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { elementType } from "../../analysis/values/types/builtins.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives } from "../../analysis/values/types/type.js";
import type { Unmet } from "./choose.js";

/** `wasSearched`: the index came from the same search, so twins were never told apart. */
export function identityUnmet(array: ts.Expression, wasSearched: boolean): Unmet | undefined {
  const name = excerpt(array);
  if (replacesElements(array))
    return `Elements of ${name} are replaced, and a search for the old one would miss.`;
  if (wasSearched) return undefined;
  if (mayBeWrapped(array))
    return `${name} may hold a proxy or a copy of the element, which a search would miss.`;
  return hasNoTwins(array) || holdsOnlyObjects(array)
    ? undefined
    : `${name} may hold the same value twice, and a search would find the first.`;
}

/** Objects and functions stand for themselves, where equal numbers and strings do not. */
function holdsOnlyObjects(array: ts.Expression): boolean {
  const types = alternatives(elementType(typeOf(array)));

  const isObject = types.length > 0 && types.every(({ kind }) => kind === "object" || kind === "function");
  return isObject || walksOver(array).some(callsElements);
}

export const callsElements = (walk: Walk): boolean =>
  invocationsIn(walk.body).some(({ callee }) => isCurrentElement(callee, walk));
