// Passes a file only if its text has an insert with the look-ups around it that one of the forms needs.
import type { Script } from "../../analysis/host.js";
import {
  alike,
  entrySightings,
  FARTHEST,
  isSearch,
  methodSightings,
  type Sighting,
} from "../../analysis/sightings.js";
import type { Screen } from "../screens.js";

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
/** What can stand between a test and the one thing that it guards, which ends in the words of its holder. */
const STRAIGHT_ON =
  /^(?:[\s)!=]|true|false|undefined|null|void 0|["'])*(?:\)\s*\{?|\|\||&&|\?\?)\s*(?:[^;{}\n]|\n\s*(?=\??\.))*$/;
const MODERN =
  /^(?![ \t]*(?:\*|\/\/)).*(?:\b(?:const|let|class|import|export|async)\s|=>|\?\?|\?\.|\bfor\s*\(.*\bof\b)/m;
const LOOP =
  /\b(?:for|while)\s*(?:await\s*)?\(|\.(?:forEach|each|map|flatMap|filter|some|every|find\w*|reduce\w*)\b|\b(?:each|forEach)\(/;
const READY_MADE = /^[\s(]*(?:[[{"'`\d]|new\b|true\b|false\b|null\b|function\b|Object\.create\b)/;

const code = (text: string, start: number, end: number): string =>
  text.slice(Math.max(0, start), end).replace(COMMENT, "");
const after = (text: string, { end }: Sighting): string => code(text, end, end + 400);
/** The start of the sighting's line. */
const lineBefore = (text: string, { start }: Sighting): string =>
  /.*$/.exec(
    text
      .slice(Math.max(0, start - 160), start)
      .split("\n")
      .slice(-1)
      .join(""),
  )?.[0] ?? "";

const guardsDirectly = (text: string, test: Sighting, change: Sighting): boolean =>
  test.end <= change.start && STRAIGHT_ON.test(code(text, test.end, change.start));

/** A look-up whose own result is tested, and not kept or used. */
const isTested = (text: string, lookup: Sighting): boolean =>
  /^[\s!)]*(?:[=!]=|\?(?!\.)|\|\||&&)|^[\s!]*\)/.test(after(text, lookup)) ||
  /[=!]==?[^=]*$/.test(lineBefore(text, lookup));

/** A look-up whose truthiness is tested, as it is or in its variable, before a value is worked out and stored. */
function mayMissFalsy(text: string, lookup: Sighting, insert: Sighting): boolean {
  const stored =
    insert.via === "set"
      ? code(text, insert.start, insert.start + 400).replace(/^[^,]*,/, "")
      : after(text, insert);
  if (READY_MADE.test(stored) && !/^[^;\n]*\w\(/.test(stored.replace(/^\s*(?:new|Object)[^(]*\(/, "")))
    return false;
  const between = code(text, lookup.end, insert.start);
  const variable = /([\w$]+)\s*(?::[^=]+)?=[^=]*$/
    .exec(code(text, lookup.start - 160, lookup.start))?.[1]
    ?.replaceAll("$", "\\$");
  const isDirect = /^[\s!]*(?:\)|\?(?![.?])|\|\||&&)/.test(between);
  if (
    !isDirect &&
    !(
      variable &&
      new RegExp(`\\([\\s!(]*${variable}[\\s)]*\\)|\\b${variable}\\s*(?:\\?(?![.?])|\\|\\||&&)`).test(between)
    )
  )
    return false;
  const name = /^\s*([\w$]+)\s*(?:[);]|$)/m.exec(stored.split("\n")[0] ?? "")?.[1]?.replaceAll("$", "\\$");
  if (!name) return true;
  const made = [
    ...code(text, insert.start - FARTHEST, insert.start).matchAll(
      new RegExp(`(?<![\\w$.])${name}\\s*(?::[^=;]+)?=(?![=>])(?=([^]{0,40}))`, "g"),
    ),
  ].at(-1)?.[1];
  return made !== undefined && !/^[\s(]*(?:[[{]|new\b|function\b)/.test(made);
}

function hasKeyedSite(script: Script, isNative: boolean): boolean {
  const { text } = script;
  const all = methodSightings(script);
  return all.some((change, at) => {
    if (change.via === "add" || change.via === "delete") {
      const [test, twin] = alike(all, at, -1).filter(({ via }) => via === "has" || via === change.via);
      if (test?.via !== "has")
        return twin?.via === "has" && /^[\s;}]*(?:else|:)/.test(after(text, test as Sighting));
      const isBraced = code(text, test.end, change.start).includes("{");
      return guardsDirectly(text, test, change) && (!isBraced || /^[\s;]*\}/.test(after(text, change)));
    }
    if (change.via !== "set") return false;
    const above = alike(all, at, -1);
    const around = [...above, ...alike(all, at, 1)];
    const gets = around.filter(({ via }) => via === "get");
    const isAsked = around.some(({ via, start }) => via === "has" && start < change.end);
    if (
      isAsked &&
      (gets.length > 0 || (above[0]?.via === "set" && /^[\s;}]*(?:else|:)/.test(after(text, above[0]))))
    )
      return true;
    return gets.some(
      (get) =>
        get.start < change.end &&
        (isNative || (gets.length > 1 && isTested(text, get)) || mayMissFalsy(text, get, change)),
    );
  });
}

function hasListSite(script: Script): boolean {
  const all = methodSightings(script);
  const isListLookup = (sighting: Sighting): boolean =>
    isSearch(sighting) || sighting.via === "includes" || sighting.via === "indexOf";
  return all.some(
    (push, at) =>
      (push.via === "push" || push.via === "unshift") &&
      alike(all, at, -1).some(isListLookup) &&
      LOOP.test(script.text.slice(0, push.start)),
  );
}

function hasRecordSite(script: Script, mayFill: () => boolean): boolean {
  const { text } = script;
  const all = entrySightings(script);
  return all.some((store, at) => {
    if (store.via === "||=") return !READY_MADE.test(after(text, store));
    if (store.via !== "=") return false;
    const above = alike(all, at, -1).filter(({ via }) => via === "[" || via === "in");
    const below = alike(all, at, 1);
    const [first, second] = below;
    const isRefill =
      !!first &&
      !!second &&
      /^[^;=\n]*$/.test(code(text, store.end, first.start).trim()) &&
      /^[\s!)]*(?:\|\||\?\?)/.test(after(text, first));
    const isGuarded = above.some((test) => guardsDirectly(text, test, store));
    const isElse =
      /(?:\belse\s*\{?|:)\s*[^;{}\n]*$/.test(code(text, store.start - 400, store.start)) &&
      above.some((test) => test.via === "in" || isTested(text, test));
    if (isRefill || (isGuarded && first) || isElse) {
      const mayCount = /\+\+|\+=|\] *\+/.test(text.slice(Math.max(0, store.start - 400), store.end + 400));
      if (mayCount || mayFill()) return true;
    }
    return above.some((read) => read.via === "[" && mayMissFalsy(text, read, store));
  });
}

export const mayFindThenInsert: Screen = (script, host, { upsert }) => {
  const { text, dialect, path } = script;
  const isModern = (): boolean => dialect !== "js" || !/\bvar\s/.test(text) || MODERN.test(text);
  const mayFill = (): boolean =>
    dialect !== "js" ||
    (isModern() && ((host.declaredEcmaYear(path) ?? 2021) >= 2021 || /\?\?=|\|\|=|&&=|[.\s]#\w/.test(text)));
  return (
    hasKeyedSite(script, upsert === "native") ||
    (hasListSite(script) && isModern()) ||
    hasRecordSite(script, mayFill)
  );
};
