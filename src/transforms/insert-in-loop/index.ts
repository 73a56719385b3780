// A loop adds to what it walks, and so visits an element again or never ends.
//
//   for (const [key, price] of prices) {   →   for (const [key, price] of Array.from(prices)) {
//     prices.delete(key);
//     prices.set(key, price * 2);
import { targetOf } from "../../analysis/calls/target.js";
import { grownWalks } from "../../analysis/calls/text/suspects.js";
import { callingWalksIn, isSuspect } from "../../analysis/calls/turn-changes.js";
import type { Walk } from "../../analysis/walks.js";
import type { Finding, Rule } from "../rule.js";
import { arrayFindings } from "./arrays.js";
import { reinsertionFindings } from "./reinsertion.js";

function findingsIn(walk: Walk): Finding[] {
  const target =
    walk.direction === "forward" && isSuspect(walk, grownWalks) && targetOf(walk.collection, walk.node);
  return target ? [...arrayFindings(walk, target), ...reinsertionFindings(walk, target)] : [];
}

export const insertInLoop: Rule = {
  name: "insert-in-loop",
  find: (file) => callingWalksIn(file).toReversed().flatMap(findingsIn),
};
