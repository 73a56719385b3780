// An array that grows on every iteration, or gains an element behind the cursor.
import { ts } from "ts-morph";
import { chainOf } from "../../analysis/calls/chain.js";
import type { Change, Recognizer } from "../../analysis/calls/changes.js";
import { effectsOf } from "../../analysis/calls/effects.js";
import { calleesOf, invocationOf } from "../../analysis/calls/resolve.js";
import { type Frame, isCurrent, roleOf } from "../../analysis/calls/roles.js";
import { mutationRecognizer } from "../../analysis/collections/array-recognizer.js";
import {
  bodyChanges,
  bodyMayChange,
  onePerCall,
  ownFrameOf,
} from "../../analysis/collections/body-changes.js";
import { type BodyPaths, bodyPathsOf, pathsThrough } from "../../analysis/collections/body-paths.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { indexUsesIn, isByReference, isReplacedIn, type Walk } from "../../analysis/collections/walks.js";
import { writerOf } from "../../analysis/project/operators.js";
import { enclosingRoutine, isPause, outsideFunctions } from "../../analysis/project/routines.js";
import { excerpt, propertyRead, wrapped } from "../../analysis/project/syntax.js";
import { asStatement, findAll, nodesOf } from "../../analysis/project/tree.js";
import { type Edit, spanOf } from "../../rewrite/edit.js";
import { semicolonAt } from "../../rewrite/layout.js";
import { surround } from "../../rewrite/statements.js";
import { asIndexLoop, indexReadsAfter } from "../../rewrite/step-back.js";
import { walkCopy } from "../../rewrite/walk-copy.js";
import { type Candidate, chooseRepair } from "../requirements/choose.js";
import { skippingLoopUnmet } from "../requirements/skipping-loop.js";
import { loopSyntaxUnmet, missedByCopy, snapshotUnmet } from "../requirements/walks.js";
import type { Finding, Fix, NoFix } from "../rule.js";
import { hasExit, isStable, testsBefore } from "./repetition.js";

const isAhead = ({ subject }: Change): boolean => subject === "last" || subject === "next";

const isCertain = ({ next }: Change): boolean => !next || next.certainty === "always";

/** Appending harms only a loop whose end moves. */
const withoutAppends: Recognizer = (call, frame) =>
  mutationOf(call.node)?.at === "end" ? [] : mutationRecognizer(call, frame);

/** Every iteration adds an element that the loop has yet to reach, or adds the very one that passed its tests. */
function neverEnds(change: Change, walk: Walk, frame: Frame, bodyPaths: BodyPaths): boolean {
  const { inserts = NaN } = mutationOf(change.site) ?? {};
  const tests = testsBefore(change.node, walk);
  if (walk.bound !== "live" || !tests || hasExit(walk) || !isCertain(change)) return false;
  const after = pathsThrough(change.node, bodyPaths);
  if (after.length === 0) return false;
  // `push(...children)` may add nothing, and `i += 2` outruns one.
  if (!after.every(({ advance }) => advance <= inserts)) return false;
  if (tests.length === 0) return after.length === bodyPaths.continuing.length;
  const added = change.depth === 0 ? (change.node as ts.CallExpression).arguments.at(-1) : undefined;
  return !!added && isCurrent(roleOf(added, frame)) && tests.every((test) => isStable(test, walk, frame));
}

/** The current element moves up into the slot that the loop visits next. */
function revisits(change: Change, walk: Walk, frame: Frame, bodyPaths: BodyPaths): boolean {
  const mutation = mutationOf(change.site);
  // Replacing an element by several and going on with those is how nested lists are flattened.
  if (change.subject === "other" || mutation?.removes !== 0) return false;
  const after = pathsThrough(change.node, bodyPaths);
  // After `xs[++i]`, slot `i` lies behind the current element.
  if (after.some(({ events }) => events.some(({ moved }) => moved > 0))) return false;
  const usual = Math.min(...bodyPaths.continuing.map(({ advance }) => advance));
  if (after.length === 0 || !after.every(({ advance }) => advance === 1 && usual === 1)) return false;
  if (walk.counter && walk.bound !== "live" && indexUsesIn(walk).every(writerOf)) return false;
  const tests = testsBefore(change.node, walk);
  // With a fixed count of iterations, a second visit costs the last element its own.
  if (walk.bound === "cached") return true;
  return !!tests && change.next?.certainty !== "maybe" && tests.every((test) => isStable(test, walk, frame));
}

/** `i++` after an insertion of one element. */
function stepForward(change: Change, walk: Walk, bodyPaths: BodyPaths): Edit[] | undefined {
  const statement = asStatement(change.node);
  const { inserts = NaN } = mutationOf(change.site) ?? {};
  if (!statement || Number.isNaN(inserts) || !isCertain(change)) return undefined;
  if (indexReadsAfter(change.node, walk, bodyPaths).length > 0) return undefined;
  // A walk without an index of its own is better served by a copy.
  const loop = (walk.counter ? walk.bound === "live" : change.isByIndex) && asIndexLoop(walk);
  if (!loop) return undefined;
  const step = (inserts === 1 ? `${loop.index}++` : `${loop.index} += ${inserts}`) + semicolonAt(statement);
  return [...loop.edits, ...surround(statement, { after: [step] })];
}

/** A loop that does end has visited what it added, which a copy would not hold. */
function endingUnmet({ node }: Change, { body }: Walk, frame: Frame): string | undefined {
  const { opaque, stores } = effectsOf(body, [], calleesOf);
  const end =
    opaque.find((part) => ts.isThrowStatement(part) && enclosingRoutine(part) !== enclosingRoutine(node)) ??
    stores.find((store) => propertyRead(store)?.name === "length");
  if (end) return `${excerpt(end)} may be how the loop is meant to end.`;
  const callee = ts.isCallExpression(node) ? invocationOf(node).callee : node;
  return roleOf(callee, frame)?.kind === "element"
    ? `An element that is added may have another ${excerpt(callee)}, which adds nothing.`
    : undefined;
}

interface Hazard {
  walk: Walk;
  changes: Change[];
  culprits: Change[];
  bodyPaths: BodyPaths;
}

function remedyFor(change: Change, { walk, changes, culprits, bodyPaths }: Hazard): Fix | NoFix {
  const isAppended = changes.some(({ subject }) => subject === "last");
  const canStep =
    change.subject !== "last" && !((isAppended || onePerCall(changes).length > 1) && !walk.counter);
  const isExtra = (other: Change): boolean => isAhead(other) && !nodesOf(culprits).includes(other.node);
  const worklist = walk.bound === "live" && changes.find(isExtra);
  const { mayAdd, openTo = mayAdd ? findAll(walk.body, isPause, outsideFunctions)[0] : undefined } =
    interferenceWith(walk);
  const copy: Candidate = {
    form: "snapshot",
    unmet: worklist
      ? { whyNoFix: missedByCopy(worklist.node, "adds") }
      : openTo && snapshotUnmet(walk) && missedByCopy(openTo, "may add"),
    edits: () => (changes.some(({ isByIndex }) => isByIndex) ? undefined : walkCopy(walk, { isArray: true })),
  };
  const step: Candidate = {
    form: "step-back",
    unmet: loopSyntaxUnmet(walk),
    edits: () => stepForward(change, walk, bodyPaths),
  };
  if (ts.isCallExpression(wrapped(change.node).parent))
    return {
      whyNoFix: `${excerpt(change.node)} is an argument, and may have been meant to run on some iterations only.`,
    };

  const frame = ownFrameOf(walk) as Frame;
  const unstable = testsBefore(change.node, walk)?.find((test) => !isStable(test, walk, frame));
  return chooseRepair(canStep ? [step, copy] : [copy], {
    unmet:
      skippingLoopUnmet({ walk, removals: nodesOf(culprits), bodyPaths }) ??
      (unstable && `${excerpt(unstable)} may come out otherwise on a second visit, which may be meant.`) ??
      (isAhead(change) ? endingUnmet(change, walk, frame) : undefined),
    otherwise: `The loop's index would point at other elements in a copy than in ${excerpt(walk.collection)}.`,
    extent: spanOf(walk.node),
  });
}

export function arrayFindings(walk: Walk, frame: Frame): Finding[] {
  if (isByReference(walk) || walk.syntax === "for-in" || walk.bound === "fixed" || isReplacedIn(walk))
    return [];
  if (!bodyMayChange(walk, frame, walk.bound === "live" ? mutationRecognizer : withoutAppends, "insert"))
    return [];
  const changes = bodyChanges(walk, frame, mutationRecognizer);
  const inserts = changes.filter(({ action, isDoubtful }) => action === "insert" && !isDoubtful);
  if (inserts.length === 0) return [];
  // With a removal as well, it is a move, a rotation or a queue.
  if (changes.some(({ action }) => action === "remove")) return [];
  const bodyPaths = bodyPathsOf(walk, nodesOf(inserts));
  if (!bodyPaths) return [];
  const array = excerpt(walk.collection);
  const culprits = onePerCall(
    inserts.filter((change) => (isAhead(change) ? neverEnds : revisits)(change, walk, frame, bodyPaths)),
  );
  return culprits.map((change) => ({
    level: "bug",
    node: change.node,
    context: walk.node,
    message: isAhead(change)
      ? `${chainOf(change)} adds to ${array} as fast as the loop goes through it, so the loop never reaches the end`
      : `${chainOf(change)} moves the current element of ${array} up a slot, so the loop visits it again`,
    remedy: remedyFor(change, { walk, changes: inserts, culprits, bodyPaths }),
  }));
}
