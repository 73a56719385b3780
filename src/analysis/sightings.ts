// Look-ups and inserts as they appear in plain text, for the screens. This must not load the compiler.
import { memo } from "./memo.js";

/** The most characters from a look-up to the insert that rests on it. The analysis keeps to this too. */
export const FARTHEST = 5000;

export interface Sighting {
  /** A method's name; `[` for a read of an entry, its operator for a store, and `in` for a test of a record. */
  via: string;
  /** The last word of the holder and the first of the key. Empty where the text does not tell. */
  holder: string;
  key: string;
  start: number;
  /** After the closing bracket, or after the operator of a store. */
  end: number;
}

const METHOD =
  /\.\s*(has|get|set|add|delete|includes|indexOf|some|find|findIndex|push|unshift|hasOwn(?:Property)?)\b(?:\?\.|\s*\.call|!|<[^()]*>)?\s*\(/g;
const ENTRY = /(?<=[\w$)\]!.\u0080-\uffff] ?)\[(?!\])/g;
const IN = / in [\s(]*([\w$.#!?]+)(?=[[(]?)/g;
const STORE = /[\s!)]*((?:\|\||\?\?|\*\*|<<|>>>?|[-+*/%&|^])?=)(?![=>])/y;
const ANY_STORE = /\][\s!)]*[-+*/%&|^?<>]{0,3}=(?![=>])/;
const KEY = /(?:[\s("'`]|\/\*[^]*?\*\/|\/\/.*|this\.)*([A-Za-z_$][\w$]*)?/y;
const LONGEST_GROUP = 400;

const isWordCode = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  (code >= 48 && code <= 57) ||
  code === 95 ||
  code === 36;

function wordBefore(text: string, position: number): string {
  let end = position;
  while (end > 0 && " \t\r\n!?.".includes(text.charAt(end - 1))) end--;
  let start = end;
  while (isWordCode(text.charCodeAt(start - 1))) start--;
  // The word at the end of the line above may be a comment's.
  const isAbove = text.slice(end, position).includes("\n");
  return isAbove && /\/\/.*$/.test(text.slice(Math.max(0, end - 200), end)) ? "" : text.slice(start, end);
}

function keyAfter(text: string, position: number): string {
  KEY.lastIndex = position;
  return KEY.exec(text)?.[1] ?? "";
}

/** Where the bracket that opens just before `position` is closed. Brackets in strings are passed over. */
function groupEnd(text: string, position: number): number {
  let depth = 1;
  for (let at = position; at < position + LONGEST_GROUP; at++) {
    const character = text[at];
    if (character === "(" || character === "[") depth++;
    else if ((character === ")" || character === "]") && --depth === 0) return at + 1;
    else if (character === '"' || character === "'") {
      const length = /^(["'])(?:\\.|(?!\1).)*\1/.exec(text.slice(at, at + 200))?.[0].length ?? 1;
      at += length - 1;
    }
  }
  return position;
}

export const methodSightings = memo(({ text }: { text: string }): Sighting[] =>
  Array.from(text.matchAll(METHOD), ({ 0: call, 1: via = "", index: start }) => {
    const opened = start + call.length;
    const end = groupEnd(text, opened);
    return via.startsWith("hasOwn")
      ? { via: "in", holder: "", key: "", start, end }
      : { via, holder: wordBefore(text, start), key: keyAfter(text, opened), start, end };
  }),
);

/** None in a file that stores to no entry. */
export const entrySightings = memo((script: { text: string }): Sighting[] => {
  const { text } = script;
  if (!ANY_STORE.test(text)) return [];
  const entries = Array.from(text.matchAll(ENTRY), ({ index: start }) => {
    const closed = groupEnd(text, start + 1);
    STORE.lastIndex = closed;
    const via = STORE.exec(text)?.[1];
    const end = via ? STORE.lastIndex : closed;
    return { via: via ?? "[", holder: wordBefore(text, start), key: keyAfter(text, start + 1), start, end };
  });
  const tests = Array.from(text.matchAll(IN), ({ 0: test, index: start }) => {
    const end = start + test.length;
    const isGrouped = text[end] === "[" || text[end] === "(";
    return {
      via: "in",
      holder: isGrouped ? "" : wordBefore(text, end),
      key: "",
      start,
      end: isGrouped ? groupEnd(text, end + 1) : end,
    };
  });
  const owns = text.includes("hasOwn") ? methodSightings(script).filter(({ via }) => via === "in") : [];
  return [...entries, ...tests, ...owns].sort((a, b) => a.start - b.start);
});

const agree = (a: string, b: string): boolean => a === b || a === "" || b === "";

/** The sightings within reach above (-1) or below (1) one, nearest first, that may be of the same slot. */
export function alike(all: readonly Sighting[], at: number, direction: 1 | -1): Sighting[] {
  const own = all[at] as Sighting;
  const found: Sighting[] = [];
  for (let next = at + direction; ; next += direction) {
    const other = all[next];
    if (!other || Math.abs(other.start - own.start) > FARTHEST) return found;
    if (agree(own.holder, other.holder) && (agree(own.key, other.key) || isSearch(other))) found.push(other);
  }
}

export const isSearch = ({ via }: Sighting): boolean =>
  via === "some" || via === "find" || via === "findIndex";
