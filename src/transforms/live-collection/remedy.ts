import { ts } from "ts-morph";
import type { Invocation } from "../../analysis/calls/resolve.js";
import { type Change, invocationsIn } from "../../analysis/calls/summaries.js";
import { type BodyPaths, mayRunTwo } from "../../analysis/collections/body-paths.js";
import { isKeyed } from "../../analysis/collections/dom-lists.js";
import type { LiveList } from "../../analysis/collections/library-lists.js";
import { isWalked, variesIn, type Walk } from "../../analysis/collections/walks.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { isOldStyle } from "../../analysis/project/language.js";
import { referencesWithin } from "../../analysis/project/scope.js";
import { excerpt, methodCall } from "../../analysis/project/syntax.js";
import { findAll, nodesOf } from "../../analysis/project/tree.js";
import type { Edit } from "../../rewrite/edit.js";
import { asReceiver } from "../../rewrite/expressions.js";
import { copyOfKeyed } from "../../rewrite/keyed-copy.js";
import { ifLines, layoutAt, replace, spanOf } from "../../rewrite/layout.js";
import { countRemovals } from "../../rewrite/shifted-index.js";
import { copied, prependToBody } from "../../rewrite/snapshot.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { copyOfKeys, walkCopy } from "../../rewrite/walk-copy.js";
import { chooseRepair, type Unmet } from "../requirements/choose.js";
import { skippingLoopUnmet } from "../requirements/skipping-loop.js";
import { snapshotUnmet } from "../requirements/snapshot.js";
import type { Fix, NoFix } from "../rule.js";

interface Hazard {
  walk: Walk;
  list: LiveList;
  changes: Change[];
  culprits: Change[];
  bodyPaths: BodyPaths | undefined;
}

function keyedCopy({ walk, list, culprits }: Hazard): Edit[] | undefined {
  const { node, collection, view, body } = walk;
  const [type] = list.model.types ?? [];
  if (type !== "FormData" && !list.isAssumed && ts.isCallExpression(node))
    return [replace(collection, `new ${type}(${collection.getText()})`)];
  // `delete` takes every entry of a name, and what else the iteration does should not be done again for those.
  const doesMore = findAll(body, ts.isCallExpression).some(
    (call) =>
      culprits.every((culprit) => culprit.node !== call) &&
      !/^(?:startsWith|endsWith|includes|test|has|get)$/.test(methodCall(call)?.name ?? ""),
  );
  const copy = copyOfKeyed(walk);
  if (view !== "keys" || type === "Headers" || !doesMore || !walk.index) return copy;
  const isGone = `!${asReceiver(collection)}.has(${walk.index.name})`;
  const skip = prependToBody(walk, ifLines(isGone, [`continue${layoutAt(node).semi}`], node, 1));
  return copy && skip && [...copy, ...skip];
}

/** `Array.prototype.forEach.call(xs, …)` → `Array.from(xs).forEach(…)`, where no parameter type can object. */
function withoutBorrowing({ callbackLoop, collection, node }: Walk): Edit[] | undefined {
  if (callbackLoop?.via !== "borrowed" || isTypeScript(node) || isOldStyle(node)) return undefined;
  const span = { start: node.getStart(), end: callbackLoop.callback.getStart() };
  const head = node.getSourceFile().text.slice(span.start, span.end);
  return /\n|\/\*/.test(head)
    ? undefined
    : [{ ...span, text: `Array.from(${collection.getText()}).${callbackLoop.method}(` }];
}

export function remedyFor(hazard: Hazard): Fix | NoFix {
  const { walk, changes, culprits, bodyPaths } = hazard;
  if (hazard.list.model.traverse?.includes(hazard.list.source))
    return { whyNoFix: "Collect the objects during the traversal, and remove them after it." };
  const neighbour = changes.find(({ action, isDoubtful }) => isDoubtful && action === "remove");
  const unmet = neighbour && {
    why: `${excerpt(neighbour.node)} may remove a neighbour, which a copy would still hold.`,
  };
  return chooseRepair(
    [
      {
        form: "snapshot",
        unmet: unmet ?? additionUnmet(hazard) ?? (hazard.list.kind ? undefined : snapshotUnmet(walk)),
        edits: () => copyOfList(hazard),
      },
      {
        form: "step-back",
        unmet: unmet
          ? { ...unmet, rulesOut: true }
          : additionUnmet(hazard) && {
              why: "The loop also adds to the list, and may never end once it skips nothing.",
            },
        edits: () => stepBack(hazard),
      },
    ],
    {
      unmet: skippingLoopUnmet({
        walk: isKeyed(hazard.list) ? { ...walk, index: undefined } : walk,
        removals: [...changes, ...culprits].map(({ node }) => node),
        bodyPaths,
      }),
      otherwise: `The loop uses its index in a way that neither a copy of ${excerpt(walk.collection)} nor a step back would keep.`,
      extent: spanOf(walk.node),
    },
  );
}

function copyOfList(hazard: Hazard): Edit[] | undefined {
  const { walk, list, changes } = hazard;
  if (list.kind === "storage") return copyOfKeys(walk);
  const isCopyable = !changes.some(({ isByIndex }) => isByIndex);
  if (list.toArray) return isCopyable ? copyOfArrayIn(walk, list.toArray) : undefined;
  // Only a loop by the array's own method shows that it is no list of the DOM's.
  if (!list.kind)
    return isCopyable
      ? walkCopy(walk, { isArray: walk.callbackLoop?.via === "method" })
      : countedCopy(hazard);
  const copy = isKeyed(list)
    ? keyedCopy(hazard)
    : isCopyable
      ? walkCopy(walk, { isArray: false })
      : undefined;
  return copy && (withoutBorrowing(walk) ?? copy);
}

function stepBack({ walk, list, culprits, bodyPaths }: Hazard): Edit[] | undefined {
  if (
    !bodyPaths ||
    isKeyed(list) ||
    (list.toArray && !walk.counter) ||
    !culprits.every(({ action, subject }) => action === "remove" && subject === "current")
  )
    return undefined;
  const isCertain =
    (culprits.every(({ next }) => !next || next.certainty === "always") && list.kind !== "descendants") ||
    culprits.every(({ isByIndex, depth }) => isByIndex && depth === 0);
  return stepBackAfter(nodesOf(culprits), walk, bodyPaths, isCertain ? "certain" : "length");
}

/** An entry that is only given a new name has had its iteration. Any other that the loop adds would get one. */
function additionUnmet({ walk, list, changes, culprits }: Hazard): Unmet | undefined {
  const addsFixedName = ({ node, receiver, args: [name] = [] }: Invocation): boolean =>
    /^(?:append|set)$/.test(methodCall(node)?.name ?? "") &&
    !!receiver &&
    isWalked(receiver, walk) &&
    !!name &&
    !variesIn(name, walk);
  const isAddition = (change: Change): boolean =>
    change.action === "insert" && change.subject !== "current" && !culprits.includes(change);
  const addition = isKeyed(list) ? invocationsIn(walk.body).find(addsFixedName) : changes.find(isAddition);
  return (
    addition && {
      why: `The loop also visits what ${excerpt(addition.node)} adds, which a copy would not hold.`,
    }
  );
}

/** `models.each(…)` → `models.models.slice().forEach(…)`. A third parameter would be the copy. */
function copyOfArrayIn({ node, collection, self, view, counter }: Walk, array: string): Edit[] | undefined {
  const copy = `${asReceiver(collection)}${array === "()" ? "" : "."}${array}.slice()`;
  if (counter || self || view || ts.isOptionalChain(node) || ts.isOptionalChain(collection)) return undefined;
  if (ts.isForOfStatement(node)) return [replace(collection, copy)];
  const callee = collection.parent;
  return ts.isPropertyAccessExpression(callee)
    ? [replace(collection, copy), replace(callee.name, "forEach")]
    : undefined;
}

/** `controls.forEach((control, i) => form.removeAt(i))` goes over a copy, and counts what has been removed. */
function countedCopy({ walk, changes, bodyPaths }: Hazard): Edit[] | undefined {
  const { index, body, callbackLoop, collection, self } = walk;
  const positions = changes.flatMap(({ node, depth }) =>
    depth === 0 ? (methodCall(node)?.args[0] ?? []) : [],
  );
  if (!index || self || callbackLoop?.via !== "method" || mayRunTwo(bodyPaths)) return undefined;
  if (
    positions.length < changes.length ||
    referencesWithin(index, body).some((use) => !positions.includes(use))
  )
    return undefined;
  const counted = countRemovals(walk, positions, []);
  return counted && [...counted, copied(collection, true)];
}
