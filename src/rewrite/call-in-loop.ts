// Walks by hand with a callback that is declared elsewhere, and steps back when it has removed its element.
//
//   jobs.forEach(prune);   →   for (let i = 0; i < jobs.length; i++) {
//                                const count = jobs.length;
//                                prune(jobs[i], i);
//                                if (jobs.length < count) i--;
//                              }
import { ts } from "ts-morph";
import { isReplacedIn, type Walk } from "../analysis/collections/walks.js";
import { isOldStyle } from "../analysis/project/language.js";
import { enclosingRoutine, parametersOf } from "../analysis/project/routines.js";
import { contains } from "../analysis/project/tree.js";
import { hasComments } from "./comments.js";
import type { Edit } from "./edit.js";
import { ifLines, layoutAt } from "./layout.js";
import {
  constantKeyword,
  countingHead,
  elementAt,
  isRereadable,
  statementOf,
  variableKeyword,
} from "./loop-head.js";
import { freshName } from "./names.js";
import { replaceStatement } from "./statements.js";

/** One call of the callback must change the array by removing the current element, or not at all. */
export function callInLoop(walk: Walk): Edit[] | undefined {
  const { node, callbackLoop, routine, collection } = walk;
  const statement = statementOf(walk);
  if (!statement || !routine || callbackLoop?.method !== "forEach" || callbackLoop.via !== "method")
    return undefined;
  if (contains(node, routine) || callbackLoop.call.arguments.length > 1 || ts.isOptionalChain(node))
    return undefined;
  if (!isRereadable(collection) || isReplacedIn(walk) || hasComments(statement)) return undefined;
  const { semi } = layoutAt(statement);
  const scope = isOldStyle(node) ? enclosingRoutine(node) : node;
  const [index, count] = [
    freshName(["i", "j", "k", "index"], scope),
    freshName(["count", "lengthBefore"], scope),
  ];
  const array = collection.getText();
  const given = [elementAt(collection, index), index, array].slice(0, parametersOf(routine).length);
  const start = `${variableKeyword(node)} ${index} = 0`;
  const iteration = [
    `${constantKeyword(node)} ${count} = ${array}.length${semi}`,
    `${callbackLoop.callback.getText()}(${given.join(", ")})${semi}`,
    ...ifLines(`${array}.length < ${count}`, [`${index}--${semi}`], node, 1),
  ];
  const head = countingHead([start, `${index} < ${array}.length`, `${index}++`], node);
  return replaceStatement(statement, [`${head} {`, iteration, "}"], 1);
}
