// A quick answer to whether an iteration can remove from, or add to, its collection at all. Summaries say how and
// when, for each way of calling each function; most loops change nothing, and are spared that. It errs towards yes.
import type { ts } from "ts-morph";
import { framesEntered } from "../calls/frames.js";
import type { Invocation } from "../calls/resolve.js";
import { type Frame, type Role, roleKey } from "../calls/roles.js";
import { areVague, invocationsIn, type Recognizer, rootKey } from "../calls/summaries.js";
import type { Target } from "../calls/target.js";
import { idOf, storeOn } from "../project/memo.js";
import { callsOfBody } from "./body-changes.js";
import { type Action, isChangedByReceiver, makerOf, mayBeChangedByName } from "./named-changes.js";
import type { Walk } from "./walks.js";

/** Further down, nearly every method of a rich object runs some hook. */
export const DEEPEST_CALLBACK = 2;

/** Until a search has entered this many functions, it costs less than the closer look that might end it. */
const SHORT_SEARCH = 20;

/** Coarser than a summary's roles, or a bundle's functions are entered once for each property that leads to them. */
const blurred = (role: Role, { tail }: Target): Role =>
  "via" in role ? { ...role, via: role.via.map((name) => (tail.includes(name) ? name : "")) } : role;

export function mayChange(walk: Walk, top: Frame, recognizer: Recognizer, action: Action): boolean {
  const { target } = top;
  const { home, root, shape, steps, tail } = target;
  const maker = makerOf(walk, target);
  // What searches that found nothing have been through.
  const question = ["dead ends", idOf(recognizer), action, maker && idOf(maker), shape, rootKey(root)];
  const dead = storeOn(home, question.join(), () => new Set<string>());
  const seen = new Set<string>();
  let isNamed: boolean | undefined;
  const isWorthFollowing = (role: Role | undefined): boolean => {
    if (action === "invoke") return role?.kind !== "sibling";
    const isItself =
      role?.kind === "holder" && (tail.length === 0 || role.depth > steps.length - tail.length);
    if (isItself || !(isNamed ??= mayBeChangedByName(walk, target, action))) return isItself;
    return queue.length < SHORT_SEARCH || isChangedByReceiver(walk, target, action);
  };
  const queue: [readonly Invocation[], Frame, number][] = [[callsOfBody(walk), top, 0]];
  for (const [calls, frame, depth] of queue) {
    for (const call of calls) {
      if (recognizer(call, frame).some((change) => change.action === action)) return true;
      if (action === "invoke" && depth === DEEPEST_CALLBACK) continue;
      const entered = framesEntered(call, frame, isWorthFollowing);
      if (action !== "remove" && areVague(entered)) continue;
      for (const [routine, inner] of entered) {
        const given = [...inner.roles].filter(([, { kind }]) => kind !== "constant");
        const roles = new Map(
          action === "invoke" ? given : given.map(([key, role]) => [key, blurred(role, target)]),
        );
        const parts = [...roles].map(([key, role]) => `${rootKey(key)}=${roleKey(role)}`);
        // One role is enough to reach the collection, unless a key must match too.
        const ways = steps.some((step) => "key" in step) ? [parts.join()] : ["", ...parts];
        const keys = ways.map(
          (way) => `${idOf(routine)} ${inner.seesRoot} ${action === "invoke" && depth} ${way}`,
        );
        if (keys.every((key) => seen.has(key) || dead.has(key))) continue;
        for (const key of keys) seen.add(key);
        queue.push([invocationsIn(routine.body as ts.Node), { ...inner, roles }, depth + 1]);
      }
    }
  }
  for (const key of seen) dead.add(key);
  return false;
}
