// The ways in which a function keeps other calls out by itself.
import { ts } from "ts-morph";
import { accessesIn, accessOf, type Entry, sameHolder } from "../../analysis/collections/entries.js";
import { checkBefore } from "../../analysis/collections/presence.js";
import { alwaysLeaves } from "../../analysis/flow/order.js";
import { expressionKey } from "../../analysis/project/expression-key.js";
import { memo } from "../../analysis/project/memo.js";
import { isAssignment } from "../../analysis/project/operators.js";
import { outsideFunctions } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { methodCall, unwrap } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { isLocked } from "./locks.js";
import type { Race } from "./race.js";

interface Claim {
  position: number;
  /** The `expressionKey` of the key that is claimed; none for a flag. */
  key?: string;
  target?: Entry;
}

/** What a function asks about and then marks as taken: `pending.has(k) … pending.add(k)`, `if (busy) … busy = true`. */
const claimsIn = memo((body: ts.Node): Claim[] => {
  const released = new Set(
    findAll(body, ts.isExpression).flatMap((node) => {
      const isDeleted = ts.isElementAccessExpression(node) && ts.isDeleteExpression(node.parent);
      const holder = isDeleted
        ? node.expression
        : accessOf(node)?.op === "delete" && methodCall(node)?.receiver;
      return holder ? expressionKey(holder) : [];
    }),
  );
  const marks = accessesIn(body).flatMap((access): Claim[] => {
    const turnsOthersAway = (): boolean =>
      !!checkBefore(access)?.hit.some((part) => ts.isStatement(part) && alwaysLeaves(part));
    const isClaim =
      access.op === "insert" &&
      (released.has(expressionKey(access.holder)) || access.via === "??=" || turnsOthersAway());
    return isClaim ? [{ position: access.node.end, key: expressionKey(access.key), target: access }] : [];
  });
  const tests = findAll(body, ts.isStatement, outsideFunctions).flatMap((statement) =>
    ts.isIfStatement(statement) || ts.isWhileStatement(statement)
      ? findAll(statement.expression, ts.isExpression)
      : [],
  );
  const tested = new Set(tests.map(expressionKey));
  const flags = findAll(body, isAssignment, outsideFunctions).filter(({ left }) => {
    const binding = bindingOf(left);
    return (
      tested.has(expressionKey(left)) &&
      !ts.isElementAccessExpression(left) &&
      !(binding && contains(body.parent, binding.declaration))
    );
  });
  return [...marks, ...flags.map(({ end }) => ({ position: end }))];
});

/** Whether the function keeps other calls out by itself, with a lock, a flag or a list of work under way. */
export function isSerialised({ insert, lookup, check, waits, body, isDeferred }: Race): boolean {
  const key = expressionKey(check?.lookup.key ?? insert.key);
  // All of the function has run before its callback does.
  const last = isDeferred ? body : (waits.at(-1) ?? waits[0]);
  return (
    isLocked(lookup, insert.node) ||
    claimsIn(body).some(
      (claim) =>
        claim.position <= last.end &&
        (!claim.target || (claim.key === key && !sameHolder(claim.target, insert))),
    )
  );
}

export function isForStoredPromise(wait: ts.Node): boolean {
  const promise = ts.isAwaitExpression(wait)
    ? unwrap(latestValue(wait.expression) ?? wait.expression)
    : undefined;
  const read = promise && accessOf(promise);
  return read?.op === "get" && (read.family === "record" || isAlways(typeOf(read.holder), "Map", "WeakMap"));
}
