// An array shrinks under the loop that walks it.
//
//   for (let i = 0; i < numbers.length; i++) {          →   numbers = numbers.filter((number) => number % 2 !== 0);
//     if (numbers[i] % 2 === 0) numbers.splice(i, 1);
//   }
import type { ts } from "ts-morph";
import { forwardWalks } from "../../analysis/collections/body-changes.js";
import { type Erasure, erasuresIn } from "../../analysis/collections/erasures.js";
import { type Mutation, mutationsIn } from "../../analysis/collections/mutations.js";
import { seeksCurrent } from "../../analysis/collections/searches.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { contains } from "../../analysis/project/tree.js";
import { collectionName, singular, uncapitalize } from "../../rewrite/names.js";
import { type Finding, type FormOptions, isFix, type Rule } from "../rule.js";
import { fixFor } from "./fix.js";
import { type Fault, faultsOf } from "./match.js";
import { reassignedUnder } from "./reassigned.js";
import { repeatedOn } from "./repeats.js";

export const eraseInLoop: Rule = { name: "erase-in-loop", find };

function find(file: ts.SourceFile, options: FormOptions): Finding[] {
  const erasures = erasuresIn(file);
  const bounded = new Set(erasures.filter(({ walk }) => walk.bound !== "fixed").map(({ walk }) => walk.node));
  const faulty = new Map<ts.Node, [Erasure, Fault[]]>();
  for (const erasure of erasures) {
    const { node, bound } = erasure.walk;
    // Arrays that shrink side by side share one index, and one repair.
    if (faulty.has(node) || (bound === "fixed" && bounded.has(node))) continue;
    const faults = faultsOf(erasure);
    if (faults.length > 0) faulty.set(node, [erasure, faults]);
  }
  const repeating = new Map<Mutation, ts.Node>();
  for (const [erasure] of faulty.values()) {
    for (const bodyPath of erasure.bodyPaths.continuing) {
      const removal = repeatedOn(bodyPath, erasure);
      if (removal?.at === "index") repeating.set(removal, erasure.walk.node);
    }
  }
  const shrinking = [...faulty.values()].flatMap(([erasure, faults]) => {
    const { node, body } = erasure.walk;
    const outer = mutationsIn(body).find((removal) => {
      const loop = repeating.get(removal);
      return loop && loop !== node && contains(loop, node);
    });
    const remedy = outer
      ? { whyNoFix: `This loop goes on after ${excerpt(outer.node)}; leaving it there mends both.` }
      : fixFor(erasure, faults, options);
    return faults.map((fault): Finding => ({
      level: "bug",
      node: fault.removal.node,
      context: node,
      message: describe(fault, erasure),
      remedy: isFix(remedy) ? { ...remedy } : remedy,
    }));
  });
  return [...shrinking, ...forwardWalks(file).flatMap(reassignedUnder)];
}

function describe({ kind, removal }: Fault, { walk }: Erasure): string {
  const call = excerpt(removal.node);
  const noun = singular(collectionName(walk.collection)) ?? "element";
  const element = uncapitalize(noun).replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  const loop = walk.callbackLoop ? `\`${walk.callbackLoop.method}\`` : "the loop";
  const index = walk.index && `\`${walk.index.name}\``;
  switch (kind) {
    case "skip":
      if (removal.at === "value" && !seeksCurrent(removal, walk))
        return `${call} may remove an earlier ${element}, and ${loop} then skips the next one`;
      return `${call} moves the next ${element} into ${index ? `slot ${index}` : "the slot just visited"}, and ${loop} then skips it`;
    case "neighbour":
      return `${call} removes the neighbour, and ${loop} moves on without comparing the ${element} that takes its place`;
    case "extra-step":
      return `${call} moves nothing that a backward loop has yet to visit, so the extra step of ${index} skips the ${element} before`;
    case "late-restart":
      return `after ${call} the loop starts again, but steps ${index} first and so skips the first ${element}`;
    case "overrun":
      return `${call} shortens the array, but the loop runs to the old length and reads a property of \`undefined\``;
    case "twice":
      return `the inner loop goes on after ${call}, and a second hit removes another ${element}`;
    case "half":
      return `${call} shortens the array as ${loop} advances, so it stops about half way`;
  }
}
