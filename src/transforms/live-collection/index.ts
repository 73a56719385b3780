// A live list loses an element under the loop that walks it.
//
//   for (const child of list.children) child.remove();   →   for (const child of Array.from(list.children)) child.remove();
import { ts } from "ts-morph";
import { runsInPlace } from "../../analysis/callbacks.js";
import { chainOf } from "../../analysis/calls/chain.js";
import { passes, skipsAfter } from "../../analysis/calls/skipping.js";
import { type Change, changesBy } from "../../analysis/calls/summaries.js";
import { targetOf } from "../../analysis/calls/target.js";
import {
  frameOf,
  isByReference,
  onePerCall,
  forwardWalks,
  turnChanges,
} from "../../analysis/calls/turn-changes.js";
import { excerpt, findAll, isBinary } from "../../analysis/syntax.js";
import { type Turns, turnsOf } from "../../analysis/turns.js";
import type { Walk } from "../../analysis/walks.js";
import type { Finding, Rule } from "../rule.js";
import { isKeyed, type LiveList, liveListOf } from "./lists.js";
import { assignmentAsCall, sensorFor } from "./operations.js";
import { remedyFor } from "./remedy.js";

function changesIn(walk: Walk, list: LiveList): Change[] {
  const target = targetOf(walk.collection, walk.node);
  if (!target) return [];
  const frame = frameOf(walk, target, isKeyed(list));
  const sensor = sensorFor(list, target.home);
  const stores = findAll(walk.body, (node) => isBinary(node, ts.SyntaxKind.EqualsToken), runsInPlace)
    .flatMap((store) => assignmentAsCall(store as ts.BinaryExpression) ?? [])
    .filter((store) => sensor(store, frame).length > 0);
  return [...turnChanges(walk, frame, sensor), ...changesBy(stores, { code: walk.body, frame, sensor })];
}

/** A node that goes while another comes in beside it, as when it is wrapped or swapped, shifts nothing. */
function isBalanced(change: Change, changes: Change[], turns: Turns | undefined): boolean {
  const opposite = changes.filter(({ action, subject }) => action !== change.action && subject !== "last");
  if (!turns) return opposite.length > 0;
  return turns.continuing.some(
    (turn) => passes(turn, change) && opposite.some((other) => passes(turn, other)),
  );
}

/** Every turn appends, and none removes or leaves. */
const isEndless = (change: Change, changes: Change[], turns: Turns | undefined): boolean =>
  change.certainty === "always" &&
  turns?.leaving.length === 0 &&
  turns.continuing.every((turn) => passes(turn, change)) &&
  changes.every(({ action }) => action === "insert");

function messageFor(change: Change, { collection }: Walk): string {
  const list = `${excerpt(collection)}, which is live`;
  if (change.action === "remove")
    return `${chainOf(change)} takes an entry out of ${list}, so the next one moves into its place and the loop skips it`;
  return change.subject === "last"
    ? `${chainOf(change)} adds to ${list}, on every turn, so the loop never reaches the end`
    : `${chainOf(change)} puts a node in front of the current one in ${list}, so the loop visits the current one again`;
}

function findingsIn(walk: Walk): Finding[] {
  const list = liveListOf(walk);
  const changes = list ? changesIn(walk, list) : [];
  if (!list || changes.length === 0) return [];
  const turns = isByReference(walk) ? undefined : turnsOf(walk, new Set(changes.map(({ node }) => node)));
  const isHarmful = (change: Change): boolean => {
    if (change.subject === "last")
      return walk.bound === "live" || isKeyed(list) ? isEndless(change, changes, turns) : false;
    if (
      change.isDoubtful ||
      change.subject === "next" ||
      !skipsAfter(change, walk, turns) ||
      isBalanced(change, changes, turns)
    )
      return false;
    // After an insertion, an index that takes an extra step is back on track.
    return (
      change.action === "remove" ||
      !turns?.continuing.some((turn) => passes(turn, change) && turn.advance > 1)
    );
  };
  const culprits = onePerCall(changes.filter(isHarmful));
  if (culprits.length === 0) return [];
  const remedy = remedyFor({ walk, list, changes, culprits, turns });
  return culprits.map((change) => ({
    level: "bug",
    node: change.node,
    context: walk.node,
    message: messageFor(change, walk),
    remedy,
  }));
}

export const liveCollection: Rule = {
  name: "live-collection",
  find: (file) => forwardWalks(file).flatMap(findingsIn),
};
