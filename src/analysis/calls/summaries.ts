// What a call does to a walked collection, however deep. A function is summarised when a call first hands it
// something of the walk, and once for each way of doing so. Nothing here recurses along a chain of calls.
import { ts } from "ts-morph";
import { callbackLoopOf, runsInPlace } from "../flow/callback-loops.js";
import { isOverBudget } from "../project/budgets.js";
import { idOf, memo, storeOn } from "../project/memo.js";
import { isAsync, isFunction, isInlineFunction } from "../project/routines.js";
import { isThis, propertyRead, unwrap } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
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
import { calleesNear, framesEntered } from "./frames.js";
import { callOf, type Invocation, invocationOf } from "./resolve.js";
import { type Frame, isLead, roleKey, roleOf } from "./roles.js";
import { rootKey } from "./target.js";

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
export type Recognizer = (call: Invocation, frame: Frame) => ElementChange[];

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

interface Summary extends Context {
  changes: Map<string, Change>;
  /** The calls that wait for this summary, while it is being made. */
  callers: { summary: Summary; call: Invocation; isVague: boolean }[];
}

/** Of more methods named `update`, some one runs a hook or adds to a list. Only a removal is then telling. */
export const MOST_CLEAR_CALLEES = 3;

/** The calls that run when `code` does. `xs.forEach(remove)` counts as a call of `remove` too. */
export const invocationsIn = memo((code: ts.Node): Invocation[] =>
  findAll(code, ts.isCallOrNewExpression, runsInPlace).flatMap((node) => {
    const callback = callbackLoopOf(node)?.callback;
    const own = invocationOf(node as ts.CallExpression);
    return callback && !isInlineFunction(unwrap(callback)) ? [own, callOf(callback)] : own;
  }),
);

export const awaitsIn = memo((routine: ts.Node): ts.Node[] =>
  isFunction(routine) && isAsync(routine) && routine.body
    ? findAll(routine.body, ts.isAwaitExpression, runsInPlace)
    : [],
);

function rolesKey({ roles }: Frame, waits: boolean): string {
  let key = waits ? "" : "pauses";
  for (const [root, role] of roles) key += `|${rootKey(root)}=${roleKey(role)}`;
  return key;
}

/** What one of the functions that a call may run always does, another may not. */
const asOneOf = (callees: readonly unknown[], change: Change): Change =>
  callees.length > 1 ? { ...change, certainty: "maybe" } : change;

/** A change below `call`, as the code around the call sees it; undefined if that code prevents it. */
function lift(below: Change | ElementChange, call: Invocation, { code, frame }: Context): Change | undefined {
  const { node } = call;
  const next = "node" in below ? asOneOf(calleesNear(call.callee, frame.target), below) : undefined;
  if (isRuledOut(node, code, frame)) return undefined;
  if (next && next.blockers.length > 0 && isBlocked(next.blockers, settingsAt(node, code, frame)))
    return undefined;
  const operands =
    call.receiver && isLead(roleOf(call.receiver, frame)) ? [call.receiver] : (call.args ?? []);
  // A variable keeps what it read before the link was cut.
  const readNow = linksFollowed(
    operands.filter(
      (operand) =>
        (writtenPath(operand)?.steps.length ?? 0) >
        (isThis(propertyRead(operand)?.object ?? operand) ? 0 : 1),
    ),
    frame,
  );
  if (readNow.length > 0 && isBlocked(readNow, settingsAt(node, code, frame))) return undefined;
  const own = [...blockersOf(node, code, frame), ...linksFollowed(operands, frame)];
  return {
    ...below,
    node,
    next,
    site: next?.site ?? node,
    depth: next ? next.depth + 1 : 0,
    certainty: weaker(certaintyOf(node, code, frame), next?.certainty ?? "always"),
    blockers: [...new Set([...(next?.blockers ?? []), ...own])],
  };
}

const changeKey = ({ action, subject, isByIndex, isMove, isDoubtful, certainty, blockers }: Change): string =>
  [action, subject, isByIndex, isMove, isDoubtful, certainty, blockers.length > 0 && blockers[0]].join();

/** Everything that `calls`, which stand in `context`, do to the collection. */
export function changesBy(calls: readonly Invocation[], context: Context): Change[] {
  const { recognizer } = context;
  const { home, shape, root } = context.frame.target;
  const top: Summary = { ...context, changes: new Map(), callers: [] };
  const open = new Map<Summary, readonly Invocation[]>([[top, calls]]);
  const found: [Summary, Change][] = [];

  function record(summary: Summary, call: Invocation, below: Change | ElementChange, isVague = false): void {
    if (isVague && below.action !== "remove") return;
    const change = lift(below, call, summary);
    if (!change) return;
    const key = summary === top ? `${idOf(call.node)} ${changeKey(change)}` : changeKey(change);
    if (summary.changes.has(key)) return;
    summary.changes.set(key, change);
    found.push([summary, change]);
  }

  for (const [summary, ownCalls] of open) {
    for (const call of ownCalls) {
      const direct = recognizer(call, summary.frame);
      for (const one of direct) record(summary, call, one);
      if (direct.some(({ action }) => action !== "invoke")) continue;
      const entered = framesEntered(call, summary.frame);
      const isVague = entered.length > MOST_CLEAR_CALLEES;
      for (const [routine, frame] of entered) {
        // What follows an `await` runs after the caller has moved on, unless the caller waits too.
        const [pause] = ts.isAwaitExpression(call.node.parent) ? [] : awaitsIn(routine);
        const question = [
          "summaries",
          idOf(recognizer),
          idOf(routine),
          shape,
          frame.seesRoot && rootKey(root),
        ];
        const cache = storeOn(home, question.join(), () => new Map<string, Summary>());
        const key = rolesKey(frame, !pause);
        let callee = cache.get(key);
        if (!callee) {
          if (isOverBudget("ways to call one function", cache.size, top.code)) continue;
          callee = { code: routine.body as ts.Node, frame, recognizer, changes: new Map(), callers: [] };
          cache.set(key, callee);
          open.set(
            callee,
            invocationsIn(callee.code).filter(({ node }) => !pause || node.end <= pause.end),
          );
        }
        if (open.has(callee)) callee.callers.push({ summary, call, isVague });
        else for (const change of callee.changes.values()) record(summary, call, change, isVague);
      }
    }
  }
  // Breadth first, so that each change keeps its shortest chain.
  for (const [callee, change] of found)
    for (const { summary, call, isVague } of callee.callers) record(summary, call, change, isVague);
  for (const summary of open.keys()) summary.callers = [];
  return [...top.changes.values()];
}
