// What the other functions around a collection do to it.
import type { ts } from "ts-morph";
import type { Change, Recognizer } from "../calls/changes.js";
import { invocationOf, lineageOf } from "../calls/resolve.js";
import { changesBy } from "../calls/summaries.js";
import {
  declaringOwner,
  isSameRoot,
  literalKey,
  mayShareOwner,
  stepName,
  tailOf,
  type Target,
  targetAt,
} from "../calls/target.js";
import { callbackLoopOf } from "../flow/callback-loops.js";
import { fileQuestion } from "../project/facts.js";
import { fileIndex } from "../project/file-index.js";
import { idOf, memo, memoByName, remembered } from "../project/memo.js";
import { enclosingRoutine, isFunction } from "../project/routines.js";
import { filesInSight } from "../project/sight.js";
import { groupBy } from "../project/sorted.js";
import { methodCall } from "../project/syntax.js";
import { lastName, type Path } from "../values/paths.js";
import { nearPlaceOf, placeOf } from "../values/places.js";
import { mutationOf, shrinks } from "./mutations.js";

/** A call that may change the collection in one of its operands. */
interface Candidate {
  call: ts.CallExpression;
  operand: ts.Expression;
}

const candidatesByName = memo((file: ts.SourceFile): Map<string | undefined, Candidate[]> => {
  const candidates = fileIndex(file).calls.flatMap((call) => {
    const method = methodCall(call);
    const changed =
      mutationOf(call)?.collection ??
      (method && /^(?:add|set|delete)$/.test(method.name) ? method.receiver : undefined);
    const handed = call.arguments.length > 1 && !callbackLoopOf(call) ? call.arguments : [];
    return (changed ? [changed, ...handed] : handed).map((operand) => {
      const near = nearPlaceOf(operand);
      const place = operand === changed && near ? (placeOf(operand) ?? near) : near;
      return { call, operand, name: place && lastName(place) };
    });
  });
  return groupBy(candidates, ({ name }) => name);
});

const candidatesNamed = fileQuestion(
  "candidatesNamed",
  (file, name) => candidatesByName(file).get(name) ?? [],
);

const familyOf = (owner: ts.Node | undefined): ts.Node | undefined => owner && [...lineageOf(owner)].at(-1);

const candidatesByFamily = memoByName((file: ts.SourceFile, name: string) =>
  groupBy(candidatesNamed(file, name), ({ operand }) => {
    const place = placeOf(operand);
    return familyOf(place && declaringOwner(place));
  }),
);

/** Those that name the target, unless they do so in a class that has nothing to do with its owner. */
function candidatesFor(target: Target, file: ts.SourceFile): Candidate[] {
  const { name } = target;
  const all = candidatesNamed(file, name);
  const owner = all.length > 0 ? declaringOwner(target) : undefined;
  if (!owner) return all;
  return [familyOf(owner), undefined].flatMap((family) => candidatesByFamily(file, name).get(family) ?? []);
}

/** Whether a path in some other function may lead to the target. */
function mayBeTarget(place: Path, target: Target): boolean {
  const keys = (path: Path): (string | undefined)[] =>
    path.steps.slice(path.steps.length - tailOf(path).length).map(literalKey);
  const wanted = keys(target);
  if (keys(place).some((key, at) => key !== undefined && wanted[at] !== undefined && key !== wanted[at]))
    return false;
  if (isSameRoot(place.root, target.root))
    return place.steps.map(stepName).join() === target.steps.map(stepName).join();
  if (target.tail.length === 0 || tailOf(place).join() !== target.tail.join()) return false;
  return mayShareOwner(declaringOwner(target), declaringOwner(place));
}

/** Imports are searched only where the walk's own file offers no way out. */
function filesChanging(home: ts.SourceFile, name: string): ts.SourceFile[] {
  const isShrunkAtHome = candidatesNamed(home, name).some(({ call }) => {
    const mutation = mutationOf(call);
    return !!mutation && shrinks(mutation);
  });
  return isShrunkAtHome ? [home] : filesInSight(home, name);
}

const changesFrom = memo((recognizer: Recognizer) =>
  memo(({ call, operand }: Candidate): Change[] => {
    const routine = enclosingRoutine(call);
    const place = placeOf(operand);
    if (!place || !isFunction(routine) || !routine.body) return [];
    const frame = { target: targetAt(place, call.getSourceFile()), roles: new Map(), seesRoot: true };
    return changesBy([invocationOf(call)], { code: routine.body, frame, recognizer });
  }),
);

/** What the functions around the target's owner do to it, whoever calls them. */
export const changesElsewhere = (target: Target, recognizer: Recognizer): Change[] =>
  remembered(target.home, `elsewhere ${idOf(recognizer)} ${target.shape}`, () =>
    findChanges(target, recognizer),
  );

function findChanges(target: Target, recognizer: Recognizer): Change[] {
  return filesChanging(target.home, target.name).flatMap((file) =>
    candidatesFor(target, file).flatMap((candidate) => {
      const place = placeOf(candidate.operand);
      // In another file, a property of that name counts only where its class is known to be the target's.
      const isKnown =
        file === target.home || target.tail.length === 0 || (!!place && isInherited(place, target));
      return place && isKnown && mayBeTarget(place, target) ? changesFrom(recognizer)(candidate) : [];
    }),
  );
}

const isInherited = (place: Path, target: Target): boolean =>
  isSameRoot(place.root, target.root) || (!!declaringOwner(target) && !!declaringOwner(place));
