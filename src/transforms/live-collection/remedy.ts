import { ts } from "ts-morph";
import type { Change } from "../../analysis/calls/summaries.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { isOldStyle } from "../../analysis/language.js";
import { excerpt, findAll, methodCall } from "../../analysis/syntax.js";
import type { Turns } from "../../analysis/turns.js";
import type { Walk } from "../../analysis/walks.js";
import type { Edit } from "../../rewrite/edit.js";
import { replace, spanOf } from "../../rewrite/layout.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { copyOfKeyed } from "../../rewrite/keyed-copy.js";
import { copyOfKeys, walkCopy } from "../../rewrite/walk-copy.js";
import type { Fix, NoFix } from "../rule.js";
import { isKeyed, type LiveList } from "./lists.js";

interface Hazard {
  walk: Walk;
  list: LiveList;
  changes: Change[];
  culprits: Change[];
  turns: Turns | undefined;
}

function keyedCopy({ walk, list, culprits }: Hazard): Edit[] | undefined {
  const { node, collection, view, body } = walk;
  if (list.kind !== "FormData" && ts.isCallExpression(node))
    return [replace(collection, `new ${list.kind}(${collection.getText()})`)];
  // `delete` takes every entry of a name, and what else the turn does should not be done again for those.
  const doesMore = findAll(body, ts.isCallExpression).some(
    (call) =>
      culprits.every((culprit) => culprit.node !== call) &&
      !/^(?:startsWith|endsWith|includes|test|has|get)$/.test(methodCall(call)?.name ?? ""),
  );
  if (ts.isForOfStatement(node) && view === "keys" && list.kind !== "Headers" && doesMore)
    return [replace(node.expression, `new Set(${node.expression.getText()})`)];
  return copyOfKeyed(walk);
}

/** `Array.prototype.forEach.call(xs, …)` → `Array.from(xs).forEach(…)`, where no parameter type can object. */
function withoutBorrowing({ iteration, collection, node }: Walk): Edit[] | undefined {
  if (iteration?.via !== "borrowed" || isTypeScript(node) || isOldStyle(node.getSourceFile()))
    return undefined;
  const span = { start: node.getStart(), end: iteration.callback.getStart() };
  const head = node.getSourceFile().text.slice(span.start, span.end);
  return /\n|\/\*/.test(head)
    ? undefined
    : [{ ...span, text: `Array.from(${collection.getText()}).${iteration.method}(` }];
}

export function remedyFor(hazard: Hazard): Fix | NoFix {
  const { walk, list, changes, culprits, turns } = hazard;
  const extent = spanOf(walk.node);
  // A copy would still hold a neighbour that the loop removes ahead of itself.
  const removesOthers = changes.some(({ isDoubtful }) => isDoubtful);
  const isCopyable = list.kind !== "storage" && !changes.some(({ isByIndex }) => isByIndex);
  const copy = isKeyed(list)
    ? keyedCopy(hazard)
    : isCopyable
      ? walkCopy(walk, { isArray: false })
      : list.kind === "storage"
        ? copyOfKeys(walk)
        : undefined;
  if (copy)
    return {
      safety: removesOthers ? "unsafe" : "repair",
      form: "snapshot",
      edits: withoutBorrowing(walk) ?? copy,
      extent,
    };
  const canStep =
    turns &&
    !removesOthers &&
    !isKeyed(list) &&
    culprits.every(({ action, subject }) => action === "remove" && subject === "current");
  const isCertain =
    culprits.every(({ next }) => !next || next.certainty === "always") && list.kind !== "descendants";
  const evidence =
    isCertain || culprits.every(({ isByIndex, depth }) => isByIndex && depth === 0) ? "certain" : "length";
  const edits =
    canStep &&
    stepBackAfter(
      culprits.map(({ node }) => node),
      walk,
      turns,
      evidence,
    );
  return edits
    ? { safety: "repair", form: "step-back", edits, extent }
    : {
        whyNoFix: `The loop uses its index in a way that neither a copy of ${excerpt(walk.collection)} nor a step back would keep.`,
      };
}
