// A correct loop that shifts the rest of the array once for each removal.
//
//   for (let i = paths.length - 1; i >= 0; i--) {      let kept = 0;
//     if (isTemporary(paths[i])) paths.splice(i, 1);  →  for (const path of paths) {
//   }                                                    if (!isTemporary(path)) paths[kept++] = path;
//                                                      }
//                                                      paths.splice(kept);
import type { ts } from "ts-morph";
import { isEvidentlyShort } from "../../analysis/collections/contents.js";
import { type Erasure, erasuresIn } from "../../analysis/collections/erasures.js";
import { excerpt } from "../../analysis/project/syntax.js";
import type { Finding, FormOptions, Rule } from "../rule.js";
import { linearForm } from "../shared/linear-form.js";
import { eraseAll } from "./erase-all.js";

export const quadraticErase: Rule = { name: "quadratic-erase", find };

function find(file: ts.SourceFile, options: FormOptions): Finding[] {
  const filterLoops = erasuresIn(file).flatMap((erasure): Finding[] => {
    const [removal] = erasure.mutations;
    const isWorthIt = removal && visitsEachElement(erasure) && !isEvidentlyShort(removal.collection);
    const remedy = isWorthIt && linearForm(erasure, "safe", options);
    if (!remedy) return [];
    const message = `${excerpt(removal.node)} shifts the rest of the array for each removal, which takes quadratic time`;
    return [{ level: "slow", node: removal.node, context: erasure.walk.node, message, remedy }];
  });
  return [...filterLoops, ...eraseAll(file)];
}

function visitsEachElement({ walk, bodyPaths, stride }: Erasure): boolean {
  const isForward = walk.direction === "forward";
  // With a length that is not kept up, the loop also tests `undefined`.
  const isBoundRight = (change: number): boolean =>
    !isForward || walk.bound === "live" || change === -1 || Number.isNaN(change);
  return bodyPaths.continuing.every(
    ({ events, advance, restartsAt, boundChange }) =>
      events.length === 0 ||
      (isBoundRight(boundChange) && (isForward ? advance === 0 || restartsAt === 0 : advance === stride)),
  );
}
