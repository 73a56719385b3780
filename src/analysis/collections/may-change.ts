// A quick answer to whether some calls can remove from, or add to, a collection at all. Summaries say how and when,
// for each way of calling each function; most loops change nothing, and are spared that. It errs towards yes.
import type { ts } from "ts-morph";
import type { Recognizer } from "../calls/changes.js";
import { entryOf, entryParts, framesFor, hasClosures, nameOfList, scopeOfRoot } from "../calls/frames.js";
import type { Invocation } from "../calls/resolve.js";
import { blurred, type Frame, type Role, roleKey, roughened } from "../calls/roles.js";
import { invocationsIn, MOST_CLEAR_CALLEES } from "../calls/summaries.js";
import { anyLike, rootKey, type Target } from "../calls/target.js";
import { idOf, storeOn } from "../project/memo.js";
import { isFunction } from "../project/routines.js";
import { isBindingRoot, type Path } from "../values/paths.js";
import { type Action, isChangedByReceiver, isLeftAlone, mayBeChangedByName } from "./named-changes.js";

/** Further down, nearly every method of a rich object runs some hook. */
export const DEEPEST_CALLBACK = 2;

/** Until a search has entered this many functions, it costs less than the closer look that might end it. */
const SHORT_SEARCH = 20;

export interface Question {
  calls: readonly Invocation[];
  frame: Frame;
  recognizer: Recognizer;
  action: Action;
}

/** How closely a search looks. */
interface Lens {
  /** Takes each role by itself, without its properties. It then cannot tell which element goes. */
  isRough: boolean;
  /** The target of the functions that cannot name its root. */
  outside: Target;
  /** Enters any number of namesakes, even if no code in sight seems to change a collection of that name. */
  isThorough?: boolean;
}

/** The ways in which each function, or each list of namesakes, has been entered. */
type Ways = Map<ts.Node | string, Set<string>>;

/** What the searches for one target have learnt. */
interface Experience {
  deadEnds: Ways;
  hasFound: boolean;
}

/** Whether there may be a change that is not doubtful. Each search is dearer than the last, or less widely shared. */
export function mayChange(question: Question): boolean {
  const { target } = question.frame;
  if (isLeftAlone(target, question.action)) return false;
  const outside = fromOutside(target);
  const rough = { isRough: true, outside };
  return (
    (experienceWith(outside, question, rough).hasFound || search(question, rough)) &&
    search(question, { isRough: false, outside }) &&
    (outside === target || search(question, { isRough: false, outside: target }))
  );
}

/** The same, but a doubtful change counts too. */
export function mayPerhapsChange(question: Question): boolean {
  const { target } = question.frame;
  return (
    !isLeftAlone(target, question.action) && search(question, { isRough: true, outside: fromOutside(target) })
  );
}

/** The same for a question that a fix rests on. */
export const mayChangeAtAll = (question: Question): boolean =>
  search(question, { isRough: true, isThorough: true, outside: fromOutside(question.frame.target) });

/** Lets summaries pass over the namesakes that lead to no removal. */
export const withQuickLook = (recognizer: Recognizer): Recognizer =>
  Object.assign(recognizer, {
    mayLeadToRemoval: (call: Invocation, frame: Frame): boolean =>
      mayChangeAtAll({ calls: [call], frame, recognizer, action: "remove" }),
  });

const fromOutside = (target: Target): Target => (mayBeMetAgain(target) ? target : anyLike(target));

/** Whether a function that has lost sight of the root may lead to one that names it, or knows it by nothing else. */
function mayBeMetAgain({ root, tail, maker }: Target): boolean {
  const scope = scopeOfRoot(root);
  if (!scope || tail.length === 0 || maker) return true;
  return isBindingRoot(root) ? !scope.parent || hasClosures(scope) : !isFunction(scope);
}

function experienceWith(
  target: Target,
  { recognizer, action }: Question,
  { isRough, isThorough }: Lens,
): Experience {
  const { home, shape, root, maker } = target;
  const key = [
    "searches",
    idOf(recognizer),
    action,
    isRough,
    isThorough,
    maker && idOf(maker),
    shape,
    rootKey(root),
  ];
  return storeOn(home, key.join(), (): Experience => ({ deadEnds: new Map(), hasFound: false }));
}

const leadsDown = (role: Role | undefined): boolean => role?.kind === "holder" || role?.kind === "bundle";

/** Passes over the ways that this search, or one that found nothing, has been through. */
class Trail {
  private readonly seen: Ways = new Map();

  constructor(readonly experience: Experience) {}

  isNew(place: ts.Node | string, ways: readonly string[]): boolean {
    const [own, others] = [this.seen.get(place), this.experience.deadEnds.get(place)];
    if (ways.every((way) => own?.has(way) || others?.has(way))) return false;
    addWays(this.seen, place, ways);
    return true;
  }

  ledNowhere(): void {
    this.seen.forEach((ways, place) => addWays(this.experience.deadEnds, place, ways));
  }
}

function addWays(known: Ways, place: ts.Node | string, ways: Iterable<string>): void {
  const own = known.get(place) ?? new Set();
  for (const way of ways) own.add(way);
  known.set(place, own);
}

function search(question: Question, lens: Lens): boolean {
  const { frame: top, recognizer, action } = question;
  const { target } = top;
  const { steps, tail } = target;
  const { isRough, outside } = lens;
  const shared = new Trail(experienceWith(outside, question, lens));
  const own = outside === target ? shared : new Trail(experienceWith(target, question, lens));
  const keys = steps.filter((step) => "key" in step).length;
  const viewOf = (role: Role): Role =>
    isRough && action !== "invoke"
      ? roughened(role, target)
      : action === "remove"
        ? blurred(role, target)
        : role;
  const keyOf = (role: Role): string | undefined =>
    role.kind === "constant" ? undefined : roleKey(viewOf(role));
  const mayStayInScope = own !== shared && hasClosures(scopeOfRoot(target.root) as ts.Node);
  const most = action === "remove" || lens.isThorough ? Infinity : MOST_CLEAR_CALLEES;
  const queue: [readonly Invocation[], Frame, number][] = [[question.calls, top, 0]];

  function isWorthFollowing(role: Role | undefined): boolean {
    if (action === "invoke") return role?.kind !== "sibling";
    if (lens.isThorough || role?.kind === "bundle") return true;
    const isItself =
      role?.kind === "holder" && (tail.length === 0 || role.depth > steps.length - tail.length);
    if (isItself || !mayBeChangedByName(target, action)) return isItself;
    return queue.length < SHORT_SEARCH || isChangedByReceiver(target, action);
  }

  /** One role is enough to reach the collection, unless it takes a holder and a key, or two keys. */
  const isByRole = (roles: Iterable<Role | undefined>): boolean =>
    isRough && (keys === 0 || (keys === 1 && ![...roles].some(leadsDown)));

  function enter(routine: ts.FunctionLikeDeclaration, inner: Frame, depth: number): void {
    const roles = new Map<Path["root"], Role>();
    const { seesRoot } = inner;
    const start = `${seesRoot} ${action === "invoke" && depth}`;
    const parts = [start];
    inner.roles.forEach((role, key) => {
      if (role.kind === "constant") return;
      const kept = viewOf(role);
      roles.set(key, kept);
      parts.push(`${start} ${rootKey(key)}=${roleKey(kept)}`);
    });
    if (!(seesRoot ? own : shared).isNew(routine, isByRole(roles.values()) ? parts : [parts.join()])) return;
    const frame = { target: seesRoot ? target : outside, roles, seesRoot };
    queue.push([invocationsIn(routine.body as ts.Node), frame, depth + 1]);
  }

  for (const [calls, frame, depth] of queue) {
    for (const call of calls) {
      if (
        recognizer(call, frame).some((change) => change.action === action && (isRough || !change.isDoubtful))
      )
        return (shared.experience.hasFound = true);
      if (action === "invoke" && depth === DEEPEST_CALLBACK) continue;
      const entry = entryOf(call, frame, isWorthFollowing);
      if (!entry) continue;
      if (entry.routines.length > MOST_CLEAR_CALLEES) {
        const trail = frame.seesRoot && mayStayInScope ? own : shared;
        const parts = entryParts(entry, keyOf);
        const isApart =
          most === Infinity && isByRole([entry.self, ...(entry.given ?? []), ...frame.roles.values()]);
        const ways = isApart ? parts : [`${action === "invoke" && depth} ${parts.join()}`];
        if (!trail.isNew(nameOfList(entry.routines), ways)) continue;
      }
      const entered = framesFor(entry, most);
      if (entered.length <= most) for (const [routine, inner] of entered) enter(routine, inner, depth);
    }
  }
  shared.ledNowhere();
  if (own !== shared) own.ledNowhere();
  return false;
}
