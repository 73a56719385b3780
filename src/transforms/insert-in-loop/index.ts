// A loop adds to what it walks, and so visits an element again or never ends.
//
//   for (const [key, price] of prices) {   →   for (const [key, price] of Array.from(prices)) {
//     prices.delete(key);
//     prices.set(key, price * 2);
import { callingWalks, framesFromCallers, ownFrameOf } from "../../analysis/collections/body-changes.js";
import type { Walk } from "../../analysis/collections/walks.js";
import type { Finding, Rule } from "../rule.js";
import { arrayFindings } from "./arrays.js";
import { reinsertionFindings } from "./reinsertion.js";

function findingsIn(walk: Walk): Finding[] {
  const own = ownFrameOf(walk);
  if (!own) return [];
  const frames = [own, ...framesFromCallers(walk)];
  return [...frames.flatMap((frame) => arrayFindings(walk, frame)), ...reinsertionFindings(walk, own.target)];
}

export const insertInLoop: Rule = {
  name: "insert-in-loop",
  find: (file) => callingWalks(file).flatMap(findingsIn),
};
