// Repairs of loops that stop half way, take a step too many, or restart too late.
import { ts } from "ts-morph";
import { type Erasure, readsElements } from "../../analysis/collections/erasures.js";
import { isMove } from "../../analysis/collections/filter-loops.js";
import { isAssignment, isBinary } from "../../analysis/project/operators.js";
import { excerpt, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { asStatement, contains } from "../../analysis/project/tree.js";
import { hasComments } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { replace } from "../../rewrite/layout.js";
import { copied } from "../../rewrite/snapshot.js";
import { removeStatement } from "../../rewrite/statements.js";
import type { Candidate } from "../requirements/choose.js";
import type { NoFix } from "../rule.js";
import { cachedLimit } from "./cached-bound.js";
import type { Fault } from "./match.js";

export function fixedBound(erasure: Erasure): Candidate {
  const { walk } = erasure;
  if (!walk.counter && walk.syntax !== "for-in" && !walk.index)
    return { form: "snapshot", edits: () => [copied(walk.collection, true)] };
  const refusal = { whyNoFix: `To take every element, loop while ${excerpt(walk.collection)} is not empty.` };
  return {
    form: "fixed-bound",
    edits: () => (readsElements(erasure) ? undefined : cachedLimit(erasure)?.edits) ?? refusal,
  };
}

export function withoutExtraStep({ walk, unchangedPaths }: Erasure, faults: Fault[]): Edit[] | NoFix {
  const edits: Edit[] = [];
  for (const { bodyPath, removal, kind } of faults) {
    const extra = bodyPath.moves.find(
      (move) => !unchangedPaths.some(({ moves }) => moves.includes(move)) && contains(walk.body, move),
    );
    const statement = extra && asStatement(extra);
    if (kind !== "extra-step" || !extra || unchangedPaths.length === 0)
      return { whyNoFix: "It is not clear which step is the extra one." };
    if (statement && isMove(statement.expression, walk) && !hasComments(statement))
      edits.push(removeStatement(statement));
    else if (ts.isPostfixUnaryExpression(extra) && unwrap(removal.position ?? extra) === extra)
      edits.push(replace(extra, extra.operand.getText()));
    else return { whyNoFix: "The extra step is part of a larger expression." };
  }
  return edits;
}

export function earlierRestart({ walk }: Erasure, faults: Fault[]): Edit[] | NoFix {
  const restarts = new Set(
    faults.map(({ bodyPath }) =>
      bodyPath.moves.findLast((move) => isBinary(move, "=") && numberIn(move.right) !== undefined),
    ),
  );
  const edits = [...restarts].flatMap((move) =>
    move && isAssignment(move) ? [replace(move.right, String((numberIn(move.right) ?? 0) - 1))] : [],
  );
  if (faults.some(({ kind }) => kind !== "late-restart") || walk.bound !== "live")
    return { whyNoFix: "Restart at -1, and read the length again." };
  return edits;
}
