// An array shrinks under its loop through a call, or through a stored callback that unsubscribes.
//
//   for (const child of this.children) child.destroy();   →   for (const child of this.children.slice()) child.destroy();
import type { ts } from "ts-morph";
import { chainOf, locationOf } from "../../analysis/calls/chain.js";
import type { Change } from "../../analysis/calls/changes.js";
import { callingWalks } from "../../analysis/collections/body-changes.js";
import { functionName } from "../../analysis/project/routines.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { ancestors } from "../../analysis/project/tree.js";
import type { Finding, Rule } from "../rule.js";
import { type Hazard, hazardOf } from "./match.js";
import { remedyFor } from "./remedy.js";

function messageFor(change: Change, { walk, unsubscription, visitors }: Hazard): string {
  const array = excerpt(walk.collection);
  const visitor = visitors.get(change.node);
  if (visitor) {
    return `${excerpt(change.node)} runs a callback (${locationOf(visitor.node, change.node)}) that removes from ${array} while the loop walks it, so the next element is skipped: ${chainOf(visitor, change.node)}`;
  }
  if (change.action === "remove" || !unsubscription) {
    const outcome =
      change.subject === "last" ? "so the loop ends early" : "so the loop skips the next element";
    return `${excerpt(change.node)} removes from ${array} while the loop walks it, ${outcome}: ${chainOf(change)}`;
  }
  const name = ancestors(unsubscription.node).map(functionName).find(Boolean);
  const way = `${name ? `\`${name}\` → ` : ""}${chainOf(unsubscription, change.node)}`;
  return `${chainOf(change)} runs a stored callback; if that removes itself from ${array}, the loop skips the next one: ${way}`;
}

function findingsOf(hazard: Hazard): Finding[] {
  const remedy = remedyFor(hazard);
  return hazard.culprits.map((change) => ({
    level: "bug",
    node: change.node,
    context: hazard.walk.node,
    message: messageFor(change, hazard),
    remedy,
  }));
}

export const indirectErase: Rule = {
  name: "indirect-erase",
  find: (file: ts.SourceFile) =>
    callingWalks(file)
      .flatMap((walk) => hazardOf(walk) ?? [])
      .flatMap(findingsOf),
};
