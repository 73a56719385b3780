// Finds a stored callback that, when it runs, stores a callback in the same collection.
import type { ts } from "ts-morph";
import type { Change, Recognizer } from "../calls/changes.js";
import { callsOf, type Invocation } from "../calls/resolve.js";
import { invocationsIn } from "../calls/summaries.js";
import type { Target } from "../calls/target.js";
import { localFunction } from "../project/functions.js";
import { memo } from "../project/memo.js";
import { enclosingRoutine, type FunctionNode, isFunction, isInlineFunction } from "../project/routines.js";
import { textIn, unwrap } from "../project/syntax.js";
import { changesElsewhere } from "./changes-elsewhere.js";

export interface Resubscription {
  /** The call, inside a stored callback, that stores one. */
  call: Invocation;
  /** It stores itself again. */
  isOfItself: boolean;
  /** The function that it calls to do so. */
  adder: FunctionNode;
  /** The callback. */
  routine: FunctionNode;
}

function functionsGiven({ args = [] }: Invocation): FunctionNode[] {
  return args
    .map(unwrap)
    .flatMap((value) => (isInlineFunction(value) ? value : (localFunction(value) ?? [])));
}

const isGiven = (call: Invocation, routine: FunctionNode): boolean => functionsGiven(call).includes(routine);

/** The event names of two subscriptions differ. */
const areApart = ({ args: [a] = [] }: Invocation, { args: [b] = [] }: Invocation): boolean =>
  !!textIn(a) && !!textIn(b) && textIn(a) !== textIn(b);

export const resubscription = (target: Target, recognizer: Recognizer): Resubscription | undefined =>
  amongChanges(changesElsewhere(target, recognizer));

const amongChanges = memo((elsewhere: Change[]): Resubscription | undefined => {
  const inserts = elsewhere.filter(({ action }) => action === "insert");
  const adders = new Set(inserts.map(({ node }) => enclosingRoutine(node)).filter(isFunction));
  const subscriptions = new Map<ts.Node, [Invocation, FunctionNode]>();
  for (const adder of adders) {
    for (const call of callsOf(adder)) {
      subscriptions.set(call.node, [call, adder]);
      // `once` is an adder if it calls `on`.
      const outer = enclosingRoutine(call.node);
      if (isFunction(outer) && outer.parameters.length > 0) adders.add(outer);
    }
  }
  const found = [...subscriptions.values()].flatMap(([first]) =>
    functionsGiven(first).flatMap((routine) =>
      (routine.body ? invocationsIn(routine.body) : []).flatMap(({ node }) => {
        const [call, adder] = subscriptions.get(node) ?? [];
        return call && adder && !areApart(first, call)
          ? { call, adder, routine, isOfItself: isGiven(call, routine) }
          : [];
      }),
    ),
  );
  return found.find(({ isOfItself }) => isOfItself) ?? found[0];
});
