// The variable is given a shorter array under an index loop, which reads it anew on each iteration.
//
//   for (let i = 0; i < jobs.length; i++) if (jobs[i].done) jobs = jobs.filter((job) => job !== jobs[i]);
import { ts } from "ts-morph";
import { bodyPathsOf, passes } from "../../analysis/collections/body-paths.js";
import { fieldOfCurrent } from "../../analysis/collections/searches.js";
import { isReplacedIn, isWalked, type Walk, walksAround } from "../../analysis/collections/walks.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { fileIndex } from "../../analysis/project/file-index.js";
import { plainFunction } from "../../analysis/project/functions.js";
import { isBinary, withOffset } from "../../analysis/project/operators.js";
import { outsideFunctions, returnedValues } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { excerpt, methodCall, unwrap } from "../../analysis/project/syntax.js";
import { findAll, within } from "../../analysis/project/tree.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { type Candidate, chooseRepair } from "../requirements/choose.js";
import type { Finding } from "../rule.js";

export function reassignedUnder(walk: Walk): Finding[] {
  const { counter, body, node } = walk;
  if (!counter || walk.bound === "fixed" || !isReplacedIn(walk)) return [];
  const stores = within(fileIndex(node.getSourceFile()).assignments, body).filter(
    ({ left, right }) =>
      sameExpression(left, walk.collection) &&
      walksAround(left)[0]?.node === node &&
      dropsCurrent(unwrap(right), walk),
  );
  const bodyPaths = stores.length > 0 ? bodyPathsOf(walk, stores) : undefined;
  if (!bodyPaths || bodyPaths.reads.size === 0) return [];
  return stores.flatMap((store): Finding[] => {
    const after = bodyPaths.continuing.filter((bodyPath) => passes(bodyPath, { node: store }));
    if (after.length === 0 || !after.every(({ advance }) => advance > 0)) return [];
    const step: Candidate = {
      form: "step-back",
      unmet: { why: "The filter may drop other elements too, which one step back would not allow for." },
      edits: () => stepBackAfter([store], walk, bodyPaths, "length"),
    };
    const message = `${excerpt(store)} moves the next element into slot \`${counter.index.name}\`, and the loop then skips it`;
    return [
      {
        level: "bug",
        node: store,
        context: node,
        message,
        remedy: chooseRepair([step], { otherwise: "Filter once, after the loop." }),
      },
    ];
  });
}

/** `xs.toSpliced(i, 1)`, `[...xs.slice(0, i), ...xs.slice(i + 1)]`, or a filter that compares with the element or the index. */
function dropsCurrent(value: ts.Expression, walk: Walk): boolean {
  const isIndex = (part: ts.Expression | undefined): boolean => !!part && bindingOf(part) === walk.index;
  const calls = findAll(value, ts.isCallExpression, outsideFunctions)
    .flatMap((call) => methodCall(call) ?? [])
    .filter(({ receiver }) => isWalked(receiver, walk));
  const [first, second] = calls;
  if (first?.name === "toSpliced")
    return first.node === value && first.args.length === 2 && isIndex(first.args[0]);
  if (first?.name === "slice" && second?.name === "slice") {
    const parts = ts.isArrayLiteralExpression(value)
      ? value.elements.length
      : (methodCall(value)?.args.length ?? 0) + 1;
    const rest = second.args[0] && withOffset(second.args[0]);
    return parts === 2 && isIndex(first.args[1]) && rest?.offset === 1 && isIndex(rest.base);
  }
  const predicate =
    first?.name === "filter" && first.node === value && first.args[0]
      ? plainFunction(first.args[0])
      : undefined;
  const [test] = predicate ? returnedValues(predicate) : [];
  if (!test || !isBinary(test, "!==", "!=")) return false;
  return [test.left, test.right].some((side) => isIndex(side) || fieldOfCurrent(side, walk) !== undefined);
}
