// A change of a walked collection, and how it looks from each call above it.
import type { ts } from "ts-morph";
import { lazy } from "../project/memo.js";
import { isThis, propertyRead } from "../project/syntax.js";
import { writtenPath } from "../values/paths.js";
import {
  blockersOf,
  type Certainty,
  certaintyOf,
  isBlocked,
  isRuledOut,
  linksFollowed,
  type Setting,
  settingsAt,
  weaker,
} from "./conditions.js";
import { calleesNear } from "./frames.js";
import type { Invocation } from "./resolve.js";
import { type Frame, isLead, roleOf } from "./roles.js";

/** One thing that a call does to the collection. */
export interface ElementChange {
  /** `invoke`: calls a function that the element is or holds, which may do anything. */
  action: "remove" | "insert" | "invoke";
  /** Which element goes, or where one comes in. `other`: any. */
  subject: "current" | "next" | "first" | "last" | "other";
  /** Set when the walk's own index says where, so that walking a copy would not help. */
  isByIndex?: boolean;
  /** What comes in is the current element, which so only changes its place. */
  isMove?: boolean;
  /** It may hit another collection: enough to shape a fix, not to report a bug. */
  isDoubtful?: boolean;
}

/** Recognises the operations of one kind of collection. */
export interface Recognizer {
  (call: Invocation, frame: Frame): ElementChange[];
  /** A quick look, which errs towards yes, at whether a call leads to a removal. */
  mayLeadToRemoval?: (call: Invocation, frame: Frame) => boolean;
}

/** A touch, and the calls that lead to it. */
export interface Change extends ElementChange {
  node: ts.Expression;
  /** The next call down, unless `node` is the operation itself. */
  next?: Change;
  /** The operation itself, and how many calls lie above it. */
  site: ts.Expression;
  depth: number;
  certainty: Certainty;
  blockers: readonly Setting[];
}

/** A stretch of code in a frame: a function's body, or a walk's. */
export interface Context {
  code: ts.Node;
  frame: Frame;
  recognizer: Recognizer;
}

/** A change below a call, as the code around the call sees it; undefined if that code prevents it. */
export type Lift = (below: Change | ElementChange) => Change | undefined;

/** A call may run hundreds of functions, each with several changes, so its surroundings are looked at once. */
export function liftThrough(call: Invocation, { code, frame }: Context): Lift {
  const { node } = call;
  if (isRuledOut(node, code, frame)) return () => undefined;
  const settings = lazy(() => settingsAt(node, code, frame));
  const isPrevented = (blockers: readonly Setting[]): boolean =>
    blockers.length > 0 && settings().size > 0 && isBlocked(blockers, settings());
  const operands =
    call.receiver && isLead(roleOf(call.receiver, frame)) ? [call.receiver] : (call.args ?? []);
  // A variable keeps what it read before the link was cut.
  const readNow = operands.filter(
    (operand) =>
      (writtenPath(operand)?.steps.length ?? 0) > (isThis(propertyRead(operand)?.object ?? operand) ? 0 : 1),
  );
  if (isPrevented(linksFollowed(readNow, frame))) return () => undefined;
  const own = [...blockersOf(node, code, frame), ...linksFollowed(operands, frame)];
  const certainty = certaintyOf(node, code, frame);
  const hasChoice = lazy(() => calleesNear(call.callee, frame.target).length > 1);
  // What one of the functions that a call may run always does, another may not.
  const asOneOf = (change: Change): Change => (hasChoice() ? { ...change, certainty: "maybe" } : change);
  return (below) => {
    const next = "node" in below ? asOneOf(below) : undefined;
    if (next && isPrevented(next.blockers)) return undefined;
    return {
      ...below,
      node,
      next,
      site: next?.site ?? node,
      depth: next ? next.depth + 1 : 0,
      certainty: weaker(certainty, next?.certainty ?? "always"),
      blockers: [...new Set([...(next?.blockers ?? []), ...own])],
    };
  };
}

export const changeKey = ({
  action,
  subject,
  isByIndex,
  isMove,
  isDoubtful,
  certainty,
  blockers,
}: Change): string =>
  [action, subject, isByIndex, isMove, isDoubtful, certainty, blockers.length > 0 && blockers[0]].join();
