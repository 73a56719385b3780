// Passes a file only if its text has an insert with the look-ups around it that one of the forms needs.
import type { Host } from "../../analysis/host.js";
import { memo, memoByName } from "../../analysis/memo.js";
import { type Code } from "../../analysis/text/code.js";
import {
  alike,
  entrySightings,
  FARTHEST,
  holderStart,
  isListLookup,
  leavesBlock,
  methodSightings,
  placesOf,
  type Sighting,
} from "../../analysis/text/sightings.js";
import type { FormOptions } from "../rule.js";
import {
  after,
  code,
  expressionEnd,
  followsElse,
  guardsDirectly,
  isInLoop,
  isOperand,
  isTested,
  isWorkedOut,
  runsWhenFalsy,
} from "./screen-text.js";

/** Syntax that ES5 lacks, outside comments. */
const MODERN =
  /^(?![ \t]*(?:\*|\/\/))(?:(?!\/\/).)*?(?:\b(?:const|let|class|import|export|async)\s|=>|\?\?|\?\.[a-z(]|\bfor ?\(.{0,120}\bof\b)/m;

/** An insert or a delete, and the sightings of its slot that are in the same block or one around it. */
interface Scene {
  text: string;
  change: Sighting;
  /** Nearest first. */
  above: Sighting[];
  below: Sighting[];
}

function changesFitting(
  text: string,
  all: readonly Sighting[],
  via: RegExp,
  fits: (scene: Scene) => boolean,
): Sighting[] {
  return all.filter((change, at) => {
    if (!via.test(change.via)) return false;
    const [above, below] = [alike(all, at, -1), alike(all, at, 1)];
    return (above.length + below.length > 0 || change.via === "||=") && fits({ text, change, above, below });
  });
}

const reaches = ({ text, change }: Scene, lookup: Sighting): boolean =>
  !leavesBlock(text, lookup.end, change.start);

function hasNeedlessHas({ text, change, above }: Scene): boolean {
  const nearest = above.find(({ via }) => via === "has");
  if (!nearest) return false;
  const isTwin = (other: Sighting): boolean =>
    other.via === change.via && guardsDirectly(text, nearest, other);
  if (above.some(isTwin) && followsElse(text, change)) return true;
  if (change.via === "set" || !guardsDirectly(text, nearest, change)) return false;
  return !code(text, nearest.end, change.start).includes("{") || /^[\s;]*\}/.test(after(text, change));
}

function hasSecondLookup(scene: Scene): boolean {
  const { text, change, above, below } = scene;
  const around = [...above, ...below];
  const isFetchAfter = (test: Sighting): boolean =>
    around.some(
      ({ via, start }) => via === "get" && start > test.start && !leavesBlock(text, test.end, start),
    );
  return around.some(
    (test) =>
      test.start < change.end &&
      (test.via === "has" || (test.via === "get" && isTested(text, test, change))) &&
      reaches(scene, test) &&
      isFetchAfter(test),
  );
}

/** The statement after the insert assigns what it fetches. */
const hasRefetch = ({ text, change, above, below: [next] }: Scene): boolean =>
  next?.via === "get" &&
  above.length > 0 &&
  /^[\s;]*[\w$]+\s*=[\s(]*$/.test(code(text, change.end, holderStart(text, next)));

/** `r[k] = r[k] ? r[k] + 1 : 1` */
const hasChoice = ({ text, change, below }: Scene): boolean =>
  below.length > 0 && /^[^;]*[^?]\?\s[^;:]*\]!?\s*\+[^;]*:/.test(after(text, change).slice(0, 300));

function hasFalsyTest(scene: Scene): boolean {
  const { text, change, above } = scene;
  const isTest = (read: Sighting): boolean =>
    (read.via === "get" || read.via === "[") && runsWhenFalsy(text, read, change) && reaches(scene, read);
  return (change.via === "||=" || above.some(isTest)) && isWorkedOut(text, change);
}

const hasSearchInLoop = (scene: Scene): boolean =>
  !/^\.\w+\(\s*["'][^"']*["']\s*\)$/.test(scene.text.slice(scene.change.start, scene.change.end)) &&
  scene.above.some(
    (lookup) => isListLookup(lookup) && reaches(scene, lookup) && isInLoop(scene.text, lookup.start - 1),
  );

const recordTests = (scene: Scene): Sighting[] =>
  scene.above.filter(
    (test) =>
      (test.via === "[" || test.via === "in") &&
      isTested(scene.text, test, scene.change) &&
      !isOperand(scene.text, test) &&
      reaches(scene, test),
  );

/** The entry is filled, and the next statement starts with a use of it. */
function hasFill(scene: Scene): boolean {
  const { text, change, below } = scene;
  const [first] = below;
  const isRefill =
    !!first &&
    /^[\s(]*[^\s;(]*$/.test(code(text, change.end, first.start)) &&
    /^!?\s*(?:\|\||\?\?)/.test(after(text, first));
  if (!first || (!isRefill && !recordTests(scene).some((test) => guardsDirectly(text, test, change))))
    return false;
  const rest = code(text, change.end, change.end + FARTHEST);
  const end = expressionEnd(rest);
  return below.some(({ start }) => {
    const offset = code(text, change.end, start).length;
    return offset > end && /^[\s;)]*\}?(?!\s*(?:else\b|\}))[^;{}]*$/.test(rest.slice(end, offset));
  });
}

/** One branch starts the entry, and the other adds to it: by `push` or `add`, or by counting. */
function hasOtherBranch(scene: Scene, adding: RegExp): boolean {
  const { text, change, above, below } = scene;
  const adds = (entry: Sighting): boolean =>
    adding.test(`${text.slice(entry.start - 40, entry.start)}\0${entry.via}${after(text, entry)}`);
  return recordTests(scene).some((test) => {
    const other = followsElse(text, change)
      ? above.filter(({ start }) => start > test.start)
      : guardsDirectly(text, test, change)
        ? below.slice(0, 2)
        : [];
    return other.some(adds) && [change, ...other].some((entry) => followsElse(text, entry));
  });
}

const APPENDING = /\0\[[!?)\s]*\.(?:push|unshift|add)\(/;
const COUNTING = /\+\+[\w$.#[\]]*\0|\0\+=|\0\[[!)\s]*\+/;

function findSuspects(source: Code, host: Host, upsert: string): number[] {
  const { dialect, path } = source.script;
  const { text } = source;
  const isModern = (): boolean => dialect !== "js" || !/\bvar\s/.test(text) || MODERN.test(text);
  const mayFill = (): boolean =>
    dialect !== "js" ||
    (isModern() && ((host.declaredEcmaYear(path) ?? 2021) >= 2021 || /\?\?=|\|\|=|&&=|\.#\w/.test(text)));
  const onMap = (scene: Scene): boolean =>
    hasSecondLookup(scene) ||
    hasRefetch(scene) ||
    hasFalsyTest(scene) ||
    (upsert === "native" && scene.above.some(({ via }) => via === "get"));
  const onRecord = (scene: Scene): boolean =>
    hasFalsyTest(scene) ||
    hasOtherBranch(scene, COUNTING) ||
    hasChoice(scene) ||
    ((hasFill(scene) || hasOtherBranch(scene, APPENDING)) && mayFill());
  const calls = methodSightings(source);
  const onKeyed = (scene: Scene): boolean =>
    hasNeedlessHas(scene) || (scene.change.via === "set" && onMap(scene));
  const searches = changesFitting(text, calls, /^(?:push|unshift)$/, hasSearchInLoop);
  return placesOf(
    [
      ...changesFitting(text, calls, /^(?:set|add|delete)$/, onKeyed),
      ...(searches.length > 0 && isModern() ? searches : []),
      ...changesFitting(text, entrySightings(source), /^(?:\|\|)?=$/, onRecord),
    ],
    source,
  );
}

const suspectsBy = memo((host: Host) =>
  memoByName((source: Code, upsert: string) => findSuspects(source, host, upsert)),
);

/** Where the inserts and deletes stand that are worth a closer look. */
export const suspectUpserts = (source: Code, host: Host, { upsert }: FormOptions): number[] =>
  suspectsBy(host)(source, upsert);
