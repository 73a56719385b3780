import { ts } from "ts-morph";
import type { Change } from "../../analysis/calls/summaries.js";
import { isOldStyle } from "../../analysis/project/language.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { excerpt, findAll, methodCall } from "../../analysis/project/syntax.js";
import type { BodyPaths } from "../../analysis/collections/body-paths.js";
import { variesIn, type Walk } from "../../analysis/collections/walks.js";
import type { Edit } from "../../rewrite/edit.js";
import { copyOfKeyed } from "../../rewrite/keyed-copy.js";
import { replace, spanOf } from "../../rewrite/layout.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { copyOfKeys, walkCopy } from "../../rewrite/walk-copy.js";
import { chooseRepair, type Unmet } from "../requirements/choose.js";
import { skippingLoopUnmet } from "../requirements/skipping-loop.js";
import type { Fix, NoFix } from "../rule.js";
import { isKeyed, type LiveList } from "./lists.js";

interface Hazard {
  walk: Walk;
  list: LiveList;
  changes: Change[];
  culprits: Change[];
  bodyPaths: BodyPaths | undefined;
}

function keyedCopy({ walk, list, culprits }: Hazard): Edit[] | undefined {
  const { node, collection, view, body } = walk;
  if (list.kind !== "FormData" && ts.isCallExpression(node))
    return [replace(collection, `new ${list.kind}(${collection.getText()})`)];
  // `delete` takes every entry of a name, and what else the iteration does should not be done again for those.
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
function withoutBorrowing({ callbackLoop, collection, node }: Walk): Edit[] | undefined {
  if (callbackLoop?.via !== "borrowed" || isTypeScript(node) || isOldStyle(node.getSourceFile()))
    return undefined;
  const span = { start: node.getStart(), end: callbackLoop.callback.getStart() };
  const head = node.getSourceFile().text.slice(span.start, span.end);
  return /\n|\/\*/.test(head)
    ? undefined
    : [{ ...span, text: `Array.from(${collection.getText()}).${callbackLoop.method}(` }];
}

export function remedyFor(hazard: Hazard): Fix | NoFix {
  const { walk, changes, culprits, bodyPaths } = hazard;
  const neighbour = changes.find(({ isDoubtful }) => isDoubtful);
  const unmet = neighbour && {
    why: `${excerpt(neighbour.node)} may remove a neighbour, which a copy would still hold.`,
  };
  return chooseRepair(
    [
      { form: "snapshot", unmet: unmet ?? additionUnmet(hazard), edits: () => copyOfList(hazard) },
      { form: "step-back", unmet: unmet && { ...unmet, rulesOut: true }, edits: () => stepBack(hazard) },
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
    !culprits.every(({ action, subject }) => action === "remove" && subject === "current")
  )
    return undefined;
  const isCertain =
    (culprits.every(({ next }) => !next || next.certainty === "always") && list.kind !== "descendants") ||
    culprits.every(({ isByIndex, depth }) => isByIndex && depth === 0);
  return stepBackAfter(
    culprits.map(({ node }) => node),
    walk,
    bodyPaths,
    isCertain ? "certain" : "length",
  );
}

/** An entry that is only given a new name has had its iteration. Any other that the loop appends would get one. */
function additionUnmet({ walk, list, changes, culprits }: Hazard): Unmet | undefined {
  const isRenaming = ({ node }: Change): boolean =>
    isKeyed(list) &&
    !!methodCall(node)
      ?.args.slice(0, 1)
      .some((name) => variesIn(name, walk));
  const addition = changes.find(
    (change) =>
      change.action === "insert" &&
      change.subject !== "current" &&
      !culprits.includes(change) &&
      !isRenaming(change),
  );
  return (
    addition && {
      why: `The loop also visits what ${excerpt(addition.node)} adds, which a copy would not hold.`,
    }
  );
}
