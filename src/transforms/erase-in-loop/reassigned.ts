// The variable is given a shorter array under an index loop, which reads it anew on each iteration.
//
//   for (let i = 0; i < jobs.length; i++) if (jobs[i].done) jobs = jobs.filter((job) => job !== jobs[i]);
import { ts } from "ts-morph";
import type { Invocation } from "../../analysis/calls/resolve.js";
import { callsOfBody } from "../../analysis/collections/body-changes.js";
import { bodyPathsOf, pathsThrough } from "../../analysis/collections/body-paths.js";
import { fieldOfCurrent } from "../../analysis/collections/searches.js";
import { isReplacedIn, isWalked, type Walk, walksAround } from "../../analysis/collections/walks.js";
import { sameExpression, thisHolder } from "../../analysis/project/expression-key.js";
import { fileIndex } from "../../analysis/project/file-index.js";
import { localFunction, plainFunction } from "../../analysis/project/functions.js";
import { equalSides, isAssignment, withOffset } from "../../analysis/project/operators.js";
import { bodyOf, outsideFunctions, returnedValues } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { excerpt, isThis, methodCall, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { findAll, nodesOf, within } from "../../analysis/project/tree.js";
import { parameterOf } from "../../analysis/values/callers.js";
import { declaredMembers } from "../../analysis/values/methods.js";
import { writtenPath } from "../../analysis/values/paths.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { isSamePlace } from "../requirements/changed-state.js";
import { type Candidate, chooseRepair } from "../requirements/choose.js";
import type { Finding } from "../rule.js";

export function reassignedUnder(walk: Walk): Finding[] {
  const { counter, body, node } = walk;
  if (!counter || walk.bound === "fixed") return [];
  const own = (isReplacedIn(walk) ? within(fileIndex(node.getSourceFile()).assignments, body) : []).filter(
    ({ left, right }) => sameExpression(left, walk.collection) && dropsCurrent(unwrap(right), walk),
  );
  const called = callsOfBody(walk).filter((call) => filtersOutCurrent(call, walk));
  const stores = [...own, ...nodesOf(called)].filter((store) => walksAround(store)[0]?.node === node);
  const bodyPaths = stores.length > 0 ? bodyPathsOf(walk, stores) : undefined;
  if (!bodyPaths || bodyPaths.reads.size === 0) return [];
  return stores.flatMap((store): Finding[] => {
    const after = pathsThrough(store, bodyPaths);
    if (after.length === 0 || !after.every(({ advance }) => advance > 0)) return [];
    const step: Candidate = {
      form: "step-back",
      unmet: "The filter may drop other elements too, which one step back would not allow for.",
      edits: () => stepBackAfter([store], walk, bodyPaths, "length"),
    };
    const message = `${excerpt(store)} moves the next element into slot \`${counter.index.name}\`, and the loop then skips it`;
    const remedy = chooseRepair([step], { otherwise: "Filter once, after the loop." });
    return [{ level: "bug", node: store, context: node, message, remedy }];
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
  return first?.node === value && comparedByFilter(value).some((side) => isOfCurrent(side, walk));
}

const isOfCurrent = (value: ts.Expression, walk: Walk): boolean =>
  bindingOf(value) === walk.index || fieldOfCurrent(value, walk) !== undefined;

/** The sides of the `!==` in `xs.filter((x) => x.id !== id)`. */
function comparedByFilter(value: ts.Expression): ts.Expression[] {
  const { name, args: [callback] = [] } = methodCall(value) ?? {};
  const predicate = name === "filter" && callback ? plainFunction(callback) : undefined;
  const [test] = predicate ? returnedValues(predicate) : [];
  return (test && equalSides(test, false)[0]) ?? [];
}

/** `this.discard(job.id)`, where that method does `this.jobs = this.jobs.filter((job) => job.id !== id)`. */
function filtersOutCurrent({ callee, receiver, args = [] }: Invocation, walk: Walk): boolean {
  const { root, steps = [] } = writtenPath(walk.collection) ?? {};
  const isOwnField = !!receiver && isThis(receiver) && root === thisHolder(receiver) && steps.length === 1;
  if (!isOwnField && (receiver || steps.length > 0)) return false;
  const own = args.filter((argument) => isOfCurrent(argument, walk));
  if (own.length === 0) return false;
  const isList = (place: ts.Expression): boolean =>
    isOwnField
      ? isThis(propertyRead(place)?.object ?? place) && isSamePlace(place, walk.collection)
      : bindingOf(place) === root;
  const routine = isOwnField
    ? declaredMembers(typeOf(receiver), propertyRead(callee)?.name ?? "")[0]
    : localFunction(callee);
  const isGiven = (side: ts.Expression): boolean => {
    const parameter = parameterOf(side);
    return !!parameter && parameter.routine === routine && own.includes(args[parameter.position] ?? side);
  };
  const stores = routine ? findAll(bodyOf(routine), isAssignment, outsideFunctions) : [];
  return stores.some(
    ({ left, right }) =>
      isList(left) && isList(methodCall(right)?.receiver ?? right) && comparedByFilter(right).some(isGiven),
  );
}
