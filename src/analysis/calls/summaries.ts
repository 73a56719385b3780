// What a call does to a walked collection, however deep. A function is summarised when a call first hands it
// something of the walk, and once for each way of doing so. Nothing here recurses along a chain of calls.
import { ts } from "ts-morph";
import { callbackLoopOf, runsInPlace } from "../flow/callback-loops.js";
import { isOverBudget } from "../project/budgets.js";
import { idOf, lazy, memo, storeOn } from "../project/memo.js";
import { type FunctionNode, isAsync, isFunction, isInlineFunction } from "../project/routines.js";
import { unwrap } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import {
  type Change,
  changeKey,
  type Context,
  type ElementChange,
  type Lift,
  liftThrough,
} from "./changes.js";
import { type Entry, entryOf, entryParts, framesFor, nameOfList } from "./frames.js";
import { callOf, type Invocation, invocationOf } from "./resolve.js";
import { type Frame, roleKey } from "./roles.js";
import { rootKey } from "./target.js";

interface Summary extends Context {
  changes: Map<string, Change>;
  /** Those that wait for this summary, while it is being made. */
  choices: Choice[];
}

interface Caller {
  summary: Summary;
  lift: () => Lift;
}

/** The functions that a call may run. In a bundle, hundreds of calls give hundreds of namesakes the same frames. */
interface Choice {
  isVague: boolean;
  callers: Caller[];
  /** By key, the changes of those functions that were summarised before. */
  known: Map<string, Change[]>;
  /** By the key of a change, the callers that have prevented all such changes so far. */
  unconvinced: Map<string, Caller[]>;
}

/** A quick look that ends in yes is lost work. After this many, most calls are taken to lead to the removal. */
const MOST_VAIN_LOOKS = 8;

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

const isTelling = ({ action }: Change, { isVague }: Choice): boolean => !isVague || action === "remove";

/** Everything that `calls`, which stand in `context`, do to the collection. */
export function changesBy(calls: readonly Invocation[], context: Context): Change[] {
  const { recognizer } = context;
  const { home, shape, root } = context.frame.target;
  const top: Summary = { ...context, changes: new Map(), choices: [] };
  const open = new Map<Summary, readonly Invocation[]>([[top, calls]]);
  const choices = new Map<string, Choice>();
  const found: [Summary, string, Change][] = [];
  let vainLooks = 0;

  /** False if the caller prevents it. */
  function record({ summary, lift }: Caller, below: Change | ElementChange): boolean {
    const change = lift()(below);
    if (!change) return false;
    const key = summary === top ? `${idOf(change.node)} ${changeKey(change)}` : changeKey(change);
    if (!summary.changes.has(key)) {
      summary.changes.set(key, change);
      found.push([summary, key, change]);
    }
    return true;
  }

  function summaryOf(routine: FunctionNode, frame: Frame, isAwaited: boolean): Summary | undefined {
    // What follows an `await` runs after the caller has moved on, unless the caller waits too.
    const [pause] = isAwaited ? [] : awaitsIn(routine);
    const question = `summaries ${idOf(recognizer)} ${idOf(routine)} ${shape} ${frame.seesRoot && rootKey(root)}`;
    const cache = storeOn(home, question, () => new Map<string, Summary>());
    const key = rolesKey(frame, !pause);
    const known = cache.get(key);
    if (known || isOverBudget("ways to call one function", cache.size, top.code)) return known;
    const summary: Summary = {
      code: routine.body as ts.Node,
      frame,
      recognizer,
      changes: new Map(),
      choices: [],
    };
    cache.set(key, summary);
    open.set(
      summary,
      invocationsIn(summary.code).filter(({ node }) => !pause || node.end <= pause.end),
    );
    return summary;
  }

  function removesNothing(call: Invocation, frame: Frame): boolean {
    if (vainLooks === MOST_VAIN_LOOKS) return false;
    if (recognizer.mayLeadToRemoval?.(call, frame) === false) return true;
    vainLooks++;
    return false;
  }

  function choiceOf(call: Invocation, entry: Entry): Choice {
    const isAwaited = ts.isAwaitExpression(entry.node.parent);
    const isLong = entry.routines.length > MOST_CLEAR_CALLEES;
    const name = isLong && `${nameOfList(entry.routines)} ${isAwaited} ${entryParts(entry, roleKey).join()}`;
    const shared = name && choices.get(name);
    if (shared) return shared;
    const first = framesFor(entry, MOST_CLEAR_CALLEES);
    const isVague = first.length > MOST_CLEAR_CALLEES;
    const entered = !isVague ? first : removesNothing(call, entry.frame) ? [] : framesFor(entry);
    const choice: Choice = { isVague, callers: [], known: new Map(), unconvinced: new Map() };
    for (const [routine, frame] of entered) {
      const callee = summaryOf(routine, frame, isAwaited);
      if (callee && open.has(callee)) callee.choices.push(choice);
      else
        callee?.changes.forEach((change, key) => {
          if (isTelling(change, choice)) choice.known.set(key, [...(choice.known.get(key) ?? []), change]);
        });
    }
    if (name) choices.set(name, choice);
    return choice;
  }

  for (const [summary, ownCalls] of open) {
    for (const call of ownCalls) {
      const direct = recognizer(call, summary.frame);
      const entry = direct.every(({ action }) => action === "invoke") && entryOf(call, summary.frame);
      const choice = entry && entry.routines.length > 0 && choiceOf(call, entry);
      if (!choice && direct.length === 0) continue;
      const caller = { summary, lift: lazy(() => liftThrough(call, summary)) };
      for (const one of direct) record(caller, one);
      if (!choice) continue;
      choice.callers.push(caller);
      for (const alike of choice.known.values()) alike.some((change) => record(caller, change));
    }
  }
  // Breadth first, so that each change keeps its shortest chain.
  for (const [callee, key, change] of found)
    for (const choice of callee.choices) {
      const callers = isTelling(change, choice) ? (choice.unconvinced.get(key) ?? choice.callers) : [];
      if (callers.length > 0)
        choice.unconvinced.set(
          key,
          callers.filter((caller) => !record(caller, change)),
        );
    }
  for (const summary of open.keys()) summary.choices = [];
  return [...top.changes.values()];
}
