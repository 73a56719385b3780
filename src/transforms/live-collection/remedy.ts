import { ts } from "ts-morph";
import type { Change, Recognizer } from "../../analysis/calls/changes.js";
import type { Invocation } from "../../analysis/calls/resolve.js";
import type { Frame } from "../../analysis/calls/roles.js";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import { unlistedAdder } from "../../analysis/collections/body-changes.js";
import { type BodyPaths, mayRunTwo } from "../../analysis/collections/body-paths.js";
import { isKeyed } from "../../analysis/collections/dom-lists.js";
import type { LiveList } from "../../analysis/collections/library-lists.js";
import { indexUsesIn, isWalked, variesIn, type Walk } from "../../analysis/collections/walks.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { isOldStyle } from "../../analysis/project/language.js";
import { callsMethod } from "../../analysis/project/shapes.js";
import { excerpt, methodCall } from "../../analysis/project/syntax.js";
import { findAll, nodesOf } from "../../analysis/project/tree.js";
import { type Edit, replace, spanOf } from "../../rewrite/edit.js";
import { asReceiver } from "../../rewrite/expressions.js";
import { continueIf } from "../../rewrite/loop-head.js";
import { countRemovals } from "../../rewrite/shifted-index.js";
import { copied, copyOfKeyed } from "../../rewrite/snapshot.js";
import { prependToBody } from "../../rewrite/statements.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { copyOfKeys, walkCopy } from "../../rewrite/walk-copy.js";
import { type Candidate, chooseRepair } from "../requirements/choose.js";
import { skippingLoopUnmet } from "../requirements/skipping-loop.js";
import { missedByCopy, snapshotUnmet } from "../requirements/walks.js";
import type { Fix, NoFix } from "../rule.js";
import { aliasedAppend } from "./node-operations.js";

interface Hazard {
  walk: Walk;
  list: LiveList;
  frame: Frame;
  recognizer: Recognizer;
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
  const asks = (call: ts.Node): boolean =>
    callsMethod(call, "startsWith", "endsWith", "includes", "test", "has", "get");
  const doesMore = findAll(body, ts.isCallExpression).some(
    (call) => !nodesOf(culprits).includes(call) && !asks(call),
  );
  const copy = copyOfKeyed(walk);
  if (view !== "keys" || type === "Headers" || !doesMore || !walk.index) return copy;
  const isGone = `!${asReceiver(collection)}.has(${walk.index.name})`;
  const skip = prependToBody(body, continueIf(isGone, node));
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
  const { walk, list, changes, culprits, bodyPaths } = hazard;
  if (list.model.traverse?.includes(list.source))
    return { whyNoFix: "Collect the objects during the traversal, and remove them after it." };
  const neighbour = changes.find(({ action, isDoubtful }) => isDoubtful && action === "remove");
  const doubt =
    neighbour && `${excerpt(neighbour.node)} may remove a neighbour, which a copy would still hold.`;
  const addition = additionIn(hazard);
  const copy: Candidate = {
    form: "snapshot",
    unmet:
      doubt ?? (addition && missedByCopy(addition, "adds")) ?? (list.kind ? undefined : snapshotUnmet(walk)),
    edits: () => copyOfList(hazard),
  };
  const step: Candidate = {
    form: "step-back",
    unmet: doubt
      ? { whyNoFix: doubt }
      : addition && "The loop also adds to the list, and may never end once it skips nothing.",
    edits: () => stepBack(hazard),
  };
  const removals = nodesOf([...changes, ...culprits]);
  // The second parameter of a keyed list's callback is a name, and no position.
  const positional = isKeyed(list) ? { ...walk, index: undefined } : walk;
  return chooseRepair([copy, step], {
    unmet: skippingLoopUnmet({ walk: positional, removals, bodyPaths }),
    otherwise: `The loop uses its index in a way that neither a copy of ${excerpt(walk.collection)} nor a step back would keep.`,
    extent: spanOf(walk.node),
  });
}

function copyOfList(hazard: Hazard): Edit[] | undefined {
  const { walk, list, changes } = hazard;
  if (list.kind === "storage") return copyOfKeys(walk);
  const isByIndex = changes.some((change) => change.isByIndex);
  if (list.toArray) return isByIndex ? undefined : copyOfArrayIn(walk, list.toArray);
  // Only a loop by the array's own method shows that it is no list of the DOM's.
  if (!list.kind)
    return isByIndex ? countedCopy(hazard) : walkCopy(walk, { isArray: walk.callbackLoop?.via === "method" });
  if (isByIndex && !isKeyed(list)) return undefined;
  const copy = isKeyed(list) ? keyedCopy(hazard) : walkCopy(walk, { isArray: false });
  return copy && (withoutBorrowing(walk) ?? copy);
}

function stepBack({ walk, list, culprits, bodyPaths }: Hazard): Edit[] | undefined {
  if (!bodyPaths || isKeyed(list) || (list.toArray && !walk.counter)) return undefined;
  if (!culprits.every(({ action, subject }) => action === "remove" && subject === "current"))
    return undefined;
  const isCertain =
    (culprits.every(({ next }) => !next || next.certainty === "always") && list.kind !== "descendants") ||
    culprits.every(({ isByIndex, depth }) => isByIndex && depth === 0);
  return stepBackAfter(nodesOf(culprits), walk, bodyPaths, isCertain ? "certain" : "length");
}

/** An entry that is only given a new name has had its iteration. Any other that the loop adds would get one. */
function additionIn({ walk, list, frame, recognizer, changes, culprits }: Hazard): ts.Node | undefined {
  const addsFixedName = ({ node, receiver, args: [name] = [] }: Invocation): boolean =>
    callsMethod(node, "append", "set") &&
    !!receiver &&
    isWalked(receiver, walk) &&
    !!name &&
    !variesIn(name, walk);
  const isAddition = (change: Change): boolean =>
    change.action === "insert" && change.subject !== "current" && !culprits.includes(change);
  if (isKeyed(list)) return invocationsIn(walk.body).find(addsFixedName)?.node;
  return (
    changes.find(isAddition)?.node ??
    unlistedAdder(walk, frame, recognizer, changes) ??
    aliasedAppend(walk, list, changes)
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
  const { index, callbackLoop, collection, self } = walk;
  const positions = changes.flatMap(({ node, depth }) =>
    depth === 0 ? (methodCall(node)?.args[0] ?? []) : [],
  );
  if (!index || self || callbackLoop?.via !== "method" || mayRunTwo(bodyPaths)) return undefined;
  if (positions.length < changes.length || indexUsesIn(walk).some((use) => !positions.includes(use)))
    return undefined;
  const counted = countRemovals(walk, positions, []);
  return counted && [...counted, copied(collection, true)];
}
