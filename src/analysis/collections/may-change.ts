// A quick answer to whether an iteration can remove from, or add to, its collection at all. Summaries say how and
// when, for each way of calling each function; most loops change nothing, and are spared that. It errs towards yes.
import type { ts } from "ts-morph";
import { framesEntered } from "../calls/frames.js";
import type { Invocation } from "../calls/resolve.js";
import { type Frame, type Role, roleKey } from "../calls/roles.js";
import { invocationsIn, MOST_CLEAR_CALLEES, type Recognizer, rootKey } from "../calls/summaries.js";
import type { Target } from "../calls/target.js";
import { idOf, storeOn } from "../project/memo.js";
import type { Path } from "../values/paths.js";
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

/** The ways in which each function has been entered. */
type Ways = Map<ts.Node, Set<string>>;

function addWays(known: Ways, routine: ts.Node, ways: Iterable<string>): void {
  const own = known.get(routine) ?? new Set();
  for (const way of ways) own.add(way);
  known.set(routine, own);
}

export function mayChange(walk: Walk, top: Frame, recognizer: Recognizer, action: Action): boolean {
  const { target } = top;
  const { home, root, shape, steps, tail } = target;
  const maker = makerOf(walk, target);
  // What searches that found nothing have been through.
  const question = ["dead ends", idOf(recognizer), action, maker && idOf(maker), shape, rootKey(root)];
  const dead = storeOn(home, question.join(), (): Ways => new Map());
  const seen: Ways = new Map();
  const hasKey = steps.some((step) => "key" in step);
  let isNamed: boolean | undefined;
  const isWorthFollowing = (role: Role | undefined): boolean => {
    if (action === "invoke") return role?.kind !== "sibling";
    if (role?.kind === "bundle") return true;
    const isItself =
      role?.kind === "holder" && (tail.length === 0 || role.depth > steps.length - tail.length);
    if (isItself || !(isNamed ??= mayBeChangedByName(walk, target, action))) return isItself;
    return queue.length < SHORT_SEARCH || isChangedByReceiver(walk, target, action);
  };
  const most = action === "remove" ? Infinity : MOST_CLEAR_CALLEES;
  const queue: [readonly Invocation[], Frame, number][] = [[callsOfBody(walk), top, 0]];
  for (const [calls, frame, depth] of queue) {
    for (const call of calls) {
      if (recognizer(call, frame).some((change) => change.action === action)) return true;
      if (action === "invoke" && depth === DEEPEST_CALLBACK) continue;
      const entered = framesEntered(call, frame, isWorthFollowing, most);
      if (entered.length > most) continue;
      for (const [routine, inner] of entered) {
        const roles = new Map<Path["root"], Role>();
        const start = `${inner.seesRoot} ${action === "invoke" && depth}`;
        const parts = [start];
        inner.roles.forEach((role, key) => {
          if (role.kind === "constant") return;
          const kept = action === "invoke" ? role : blurred(role, target);
          roles.set(key, kept);
          parts.push(`${start} ${rootKey(key)}=${roleKey(kept)}`);
        });
        // One role is enough to reach the collection, unless a key must match too.
        const ways = hasKey ? [parts.join()] : parts;
        const [own, others] = [seen.get(routine), dead.get(routine)];
        if (ways.every((way) => own?.has(way) || others?.has(way))) continue;
        addWays(seen, routine, ways);
        queue.push([invocationsIn(routine.body as ts.Node), { ...inner, roles }, depth + 1]);
      }
    }
  }
  seen.forEach((ways, routine) => addWays(dead, routine, ways));
  return false;
}
