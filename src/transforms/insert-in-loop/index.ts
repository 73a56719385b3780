// A loop adds to what it walks, and so visits an element again or never ends.
//
//   for (const [key, price] of prices) {   →   for (const [key, price] of Array.from(prices)) {
//     prices.delete(key);
//     prices.set(key, price * 2);
import { targetOf } from "../../analysis/calls/target.js";
import { forwardWalks, frameOf, framesFromCallers } from "../../analysis/collections/body-changes.js";
import type { Walk } from "../../analysis/collections/walks.js";
import type { Finding, Rule } from "../rule.js";
import { arrayFindings } from "./arrays.js";
import { reinsertionFindings } from "./reinsertion.js";

function findingsIn(walk: Walk): Finding[] {
  const target = targetOf(walk.collection, walk.node);
  if (!target) return [];
  const frames = [frameOf(walk, target), ...framesFromCallers(walk)];
  return [...frames.flatMap((frame) => arrayFindings(walk, frame)), ...reinsertionFindings(walk, target)];
}

export const insertInLoop: Rule = {
  name: "insert-in-loop",
  find: (file) => forwardWalks(file).flatMap(findingsIn),
};
