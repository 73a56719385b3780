// A live list loses an element under the loop that walks it.
//
//   for (const child of list.children) child.remove();   →   for (const child of Array.from(list.children)) child.remove();
import type { ts } from "ts-morph";
import { chainOf } from "../../analysis/calls/chain.js";
import type { Change, Recognizer } from "../../analysis/calls/changes.js";
import type { Frame } from "../../analysis/calls/roles.js";
import { changesBy } from "../../analysis/calls/summaries.js";
import { targetOf } from "../../analysis/calls/target.js";
import { bodyChanges, forwardWalks, frameOf, onePerCall } from "../../analysis/collections/body-changes.js";
import { type BodyPaths, bodyPathsOf, passes } from "../../analysis/collections/body-paths.js";
import { domListOf, isKeyed } from "../../analysis/collections/dom-lists.js";
import {
  libraryListOf,
  libraryWalks,
  listIn,
  type LiveList,
  modelsFor,
} from "../../analysis/collections/library-lists.js";
import { skipsAfter } from "../../analysis/collections/skipping.js";
import type { Walk } from "../../analysis/collections/walks.js";
import { runsInPlace } from "../../analysis/flow/callback-loops.js";
import { isBinary } from "../../analysis/project/operators.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { findAll, nodesOf } from "../../analysis/project/tree.js";
import type { Finding, FormOptions, Rule } from "../rule.js";
import { lostCursors } from "./cursors.js";
import { assignmentAsCall, recognizerFor } from "./recognizer.js";
import { remedyFor } from "./remedy.js";
import { splicingVisitors } from "./visitors.js";

function changesIn(walk: Walk, frame: Frame, recognizer: Recognizer): Change[] {
  const stores = findAll(walk.body, (node) => isBinary(node, "="), runsInPlace)
    .flatMap((store) => assignmentAsCall(store as ts.BinaryExpression) ?? [])
    .filter((store) => recognizer(store, frame).length > 0);
  return [
    ...bodyChanges(walk, frame, recognizer),
    ...changesBy(stores, { code: walk.body, frame, recognizer }),
  ];
}

/** A node that goes while another comes in beside it, as when it is wrapped or swapped, shifts nothing. */
function isBalanced(change: Change, changes: Change[], bodyPaths: BodyPaths | undefined): boolean {
  const opposite = changes.filter(({ action, subject }) => action !== change.action && subject !== "last");
  if (!bodyPaths) return opposite.length > 0;
  return bodyPaths.continuing.some(
    (bodyPath) => passes(bodyPath, change) && opposite.some((other) => passes(bodyPath, other)),
  );
}

/** Every iteration appends, and none removes or leaves. */
const isEndless = (change: Change, changes: Change[], bodyPaths: BodyPaths | undefined): boolean =>
  change.certainty === "always" &&
  !change.isDoubtful &&
  bodyPaths?.leaving.length === 0 &&
  bodyPaths.continuing.every((bodyPath) => passes(bodyPath, change)) &&
  changes.every(({ action }) => action === "insert");

function messageFor(change: Change, { collection }: Walk, { model, source }: LiveList): string {
  const list = `${excerpt(collection)}, which is ${model.traverse?.includes(source) ? "being traversed" : "live"}`;
  if (change.action === "remove")
    return `${chainOf(change)} takes an entry out of ${list}, so the next one moves into its place and the loop skips it`;
  return change.subject === "last"
    ? `${chainOf(change)} adds to ${list}, on every iteration, so the loop never reaches the end`
    : `${chainOf(change)} puts a node in front of the current one in ${list}, so the loop visits the current one again`;
}

function findingsIn(walk: Walk, list: LiveList | undefined): Finding[] {
  const target = list && targetOf(listIn(walk, list.model), walk.node);
  if (!target) return [];
  const frame = frameOf(walk, target, isKeyed(list));
  const recognizer = recognizerFor(list, target.home);
  const changes = changesIn(walk, frame, recognizer);
  if (changes.length === 0) return [];
  const bodyPaths = bodyPathsOf(walk, nodesOf(changes));
  const isHarmful = (change: Change): boolean => {
    if (change.subject === "last")
      return walk.bound === "live" || isKeyed(list) ? isEndless(change, changes, bodyPaths) : false;
    if (
      change.isDoubtful ||
      change.subject === "next" ||
      !skipsAfter(change, walk, bodyPaths) ||
      isBalanced(change, changes, bodyPaths)
    )
      return false;
    // `insertBefore(row, rows[i])`, up to some other bound, only says where each new row goes.
    if (change.action === "insert" && walk.bound === "fixed") return false;
    // After an insertion, an index that takes an extra step is back on track.
    return (
      change.action === "remove" ||
      !bodyPaths?.continuing.some((bodyPath) => passes(bodyPath, change) && bodyPath.advance > 1)
    );
  };
  const culprits = onePerCall(changes.filter(isHarmful));
  if (culprits.length === 0) return [];
  const remedy = remedyFor({ walk, list, frame, recognizer, changes, culprits, bodyPaths });
  return culprits.map((change) => ({
    level: "bug",
    node: change.node,
    context: walk.node,
    message: messageFor(change, walk, list),
    remedy,
  }));
}

function find(file: ts.SourceFile, { lists }: FormOptions): Finding[] {
  const walks = forwardWalks(file);
  const ofLibraries = modelsFor(file, lists).flatMap((model) =>
    [...walks, ...libraryWalks(file, model)].flatMap((walk) => findingsIn(walk, libraryListOf(walk, model))),
  );
  return [
    ...walks.flatMap((walk) => findingsIn(walk, domListOf(walk))),
    ...ofLibraries,
    ...lostCursors(file),
    ...splicingVisitors(file),
  ];
}

export const liveCollection: Rule = { name: "live-collection", find };
