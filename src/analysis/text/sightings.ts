// Look-ups and inserts as they appear in plain text, for the screens. This must not load the compiler.
import { memo } from "../memo.js";
import { rising } from "../sorted.js";
import { type Code, placeInScript } from "./code.js";
import { matchesOf } from "./scan.js";

/** The most characters from a look-up to the insert that rests on it. The analysis keeps to this too. */
export const FARTHEST = 5000;

export interface Sighting {
  /** A method's name; `[` for a read of an entry, its operator for a store, and `in` for a test of a record. */
  via: string;
  /** The holder's last word, and the key without its punctuation. Empty where the text does not tell. */
  holder: string;
  key: string;
  start: number;
  /** After the closing bracket, or after the operator of a store. */
  end: number;
}

const ASKING = /\.(?:has|get|includes|indexOf|some|find|findIndex)[(<? ]/;
const METHOD =
  /\.(has|get|set|add|delete|includes|indexOf|some|find|findIndex|push|unshift)(?:\?\.|<[^()]{0,200}>)? ?\(/g;
const OWN = /hasOwn(?:Property)?(?:\.call)?\(/g;
const IN = / in [\s(]{0,80}[\w$.#!?]{1,200}(?=[[(]|\s*(?:[)?;]|&&|\|\||[=!]=|$)| as )/gm;
const STORE = /(?:!(?!=)|[ )])*((?:\|\||\?\?|[-+*/%&|^])?=)(?![=>])/y;
const STRING = /(["'])(?:\\.|(?!\1).){0,200}\1/y;
const FIXED_KEY = /^\s*(?:\d*|"[^"]*"|'[^']*')\s*$/;
const LONGEST_GROUP = 600;
/** How many other mentions of a slot may part a check from its insert. It keeps generated code quick. */
const MOST_ALIKE = 24;

const isWordCode = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  (code >= 48 && code <= 57) ||
  code === 95 ||
  code === 36 ||
  code > 127;

/** The word that a holder ends in, or its `]`. A `)` may close a cast, and so tells nothing. */
function wordBefore(text: string, position: number): string {
  let end = position;
  while (end > 0 && " \t\r\n!?.".includes(text.charAt(end - 1))) end--;
  // The word at the end of the line above may be a comment's.
  if (position - end > 1 && /\/\/.*\r?\n\s*\??$/.test(text.slice(Math.max(0, end - 200), position)))
    return "";
  if (text[end - 1] === "]") return "]";
  let start = end;
  while (isWordCode(text.charCodeAt(start - 1))) start--;
  return text.slice(start, end);
}

/** What is left of a key when all that can differ between two spellings of it is taken out. */
function keyText(key: string): string {
  if (/^[\w$.]+$/.test(key)) return key;
  const bare = key.replace(/\/\*[^]*?\*\/| as [\w ]+$/g, "");
  return /\b(?:as|satisfies)\b|^\s*<|\/\/|\\/.test(bare) ? "" : bare.replace(/[\s()!?"'`]/g, "");
}

/** Where the first item ends and where the bracket closes, for the bracket that opens just before `position`. */
function groupFrom(text: string, position: number): [itemEnd: number, end: number] {
  let depth = 1;
  let comma: number | undefined;
  for (let at = position; at < position + LONGEST_GROUP; at++) {
    const character = text[at];
    if (character === "(" || character === "[" || character === "{") depth++;
    else if (character === ")" || character === "]" || character === "}") {
      if (--depth === 0) return [comma ?? at, at + 1];
    } else if (character === "," && depth === 1) comma ??= at;
    else if (character === '"' || character === "'") {
      STRING.lastIndex = at;
      if (STRING.test(text)) at = STRING.lastIndex - 1;
    }
  }
  return [comma ?? position, position];
}

const isChange = (via: string): boolean =>
  via === "set" || via === "add" || via === "delete" || via === "push" || via === "unshift";

/** Only the calls on holders that are both asked and changed somewhere in the file, which few are. */
export const methodSightings = memo(({ text }: Code): Sighting[] => {
  if (!ASKING.test(text)) return [];
  const calls: Sighting[] = [];
  const [asked, changed] = [new Set<string>(), new Set<string>()];
  METHOD.lastIndex = 0;
  for (let call = METHOD.exec(text); call; call = METHOD.exec(text)) {
    const [via, holder] = [call[1] ?? "", wordBefore(text, call.index)];
    (isChange(via) ? changed : asked).add(holder);
    calls.push({ via, holder, key: "", start: call.index, end: METHOD.lastIndex });
  }
  return calls.flatMap((call) => {
    const others = isChange(call.via) ? asked : changed;
    if (call.holder !== "" && !others.has(call.holder) && !others.has("")) return [];
    const [keyEnd, end] = groupFrom(text, call.end);
    return { ...call, key: keyText(text.slice(call.end, keyEnd)), end };
  });
});

/** The words of the holders that have an entry stored to. A fixed position, as in `m[0] = x`, is no key. */
function storedHolders(text: string): Set<string> {
  const holders = new Set<string>();
  for (let close = text.indexOf("]"); close !== -1; close = text.indexOf("]", close + 1)) {
    if (!" =!)|?+-".includes(text.charAt(close + 1))) continue;
    STORE.lastIndex = close + 1;
    if (!STORE.test(text)) continue;
    const open = groupStart(text, close);
    const isEntry = open > 0 && /\S/.test(text.charAt(open - 1));
    if (isEntry && !FIXED_KEY.test(text.slice(open + 1, close))) holders.add(wordBefore(text, open));
  }
  return holders;
}

/** Where the bracket that closes at `position` opens; -1 if that is far away. */
function groupStart(text: string, position: number): number {
  let depth = 0;
  for (let at = position; at >= 0 && at > position - LONGEST_GROUP; at--) {
    const character = text[at];
    if (character === ")" || character === "]") depth++;
    else if ((character === "(" || character === "[") && --depth === 0) return at;
  }
  return -1;
}

/** Where the chain of names, calls and indexes starts that a sighting continues. */
export function holderStart(text: string, { start }: Sighting): number {
  for (let at = start; ;) {
    const character = text.charAt(at - 1);
    if (character === ")" && isWordCode(text.charCodeAt(at))) return at;
    const open = character === ")" || character === "]" ? groupStart(text, at - 1) : -1;
    const isLink = isWordCode(text.charCodeAt(at - 1)) || character === "." || character === "#";
    const isSuffix = (character === "!" || character === "?") && ".[".includes(text.charAt(at));
    const isGap = /\s/.test(character) && /^\s*\??\./.test(text.slice(at, at + 80));
    if (open !== -1) at = open;
    else if (isLink || isSuffix || isGap) at--;
    else return at;
  }
}

/** Only the entries of holders that are stored to somewhere in the file. */
export const entrySightings = memo(({ text }: Code): Sighting[] => {
  const holders = storedHolders(text);
  if (holders.size === 0) return [];
  const entries: Sighting[] = [];
  for (let start = text.indexOf("["); start !== -1; start = text.indexOf("[", start + 1)) {
    if (!isWordCode(text.charCodeAt(start - 1)) && !")]!.".includes(text.charAt(start - 1))) continue;
    const holder = wordBefore(text, start);
    if (holder !== "" && !holders.has(holder) && !holders.has("")) continue;
    const [keyEnd, closed] = groupFrom(text, start + 1);
    const key = keyText(text.slice(start + 1, keyEnd));
    if (FIXED_KEY.test(text.slice(start + 1, keyEnd))) continue;
    STORE.lastIndex = closed;
    const via = STORE.exec(text)?.[1];
    entries.push({ via: via ?? "[", holder, key, start, end: via ? STORE.lastIndex : closed });
  }
  const tests = matchesOf(IN, text).flatMap(({ 0: test, index: start }) => {
    const end = start + test.length;
    const isGrouped = text[end] === "[" || text[end] === "(";
    const isNoTest = /\bfor\s*\([^()]*$|(?:\/\/|\n\s*\*).*$/.test(
      text.slice(Math.max(0, start - 120), start),
    );
    const holder = isGrouped ? "" : wordBefore(text, end);
    return isNoTest
      ? []
      : { via: "in", holder, key: "", start, end: isGrouped ? groupFrom(text, end + 1)[1] : end };
  });
  const owns = matchesOf(OWN, text).map(({ 0: call, index: start }) => {
    const [, end] = groupFrom(text, start + call.length);
    const key = text.slice(start + call.length, end - 1).replace(/^[^,()]*,(?=\s*\S)/, "");
    return { via: "in", holder: "", key: key.includes(",") ? "" : keyText(key), start, end };
  });
  return [...entries, ...tests, ...owns].sort((a, b) => a.start - b.start);
});

/** Where sightings start in the script itself, in rising order. */
export const placesOf = (sightings: readonly Sighting[], code: Code): number[] =>
  sightings.map(({ start }) => placeInScript(code, start)).sort(rising);

const agree = (a: string, b: string): boolean => a === b || a === "" || b === "";

/** The sightings within reach above (-1) or below (1) one, nearest first, that may be of the same slot. */
export function alike(all: readonly Sighting[], at: number, direction: 1 | -1): Sighting[] {
  const own = all[at] as Sighting;
  const found: Sighting[] = [];
  for (let next = at + direction; ; next += direction) {
    const other = all[next];
    if (!other || found.length === MOST_ALIKE || Math.abs(other.start - own.start) > FARTHEST) return found;
    if (agree(own.holder, other.holder) && (agree(own.key, other.key) || isSearch(other))) found.push(other);
  }
}

export const isSearch = ({ via }: Sighting): boolean =>
  via === "some" || via === "find" || via === "findIndex";

export const isListLookup = (sighting: Sighting): boolean =>
  isSearch(sighting) || sighting.via === "includes" || sighting.via === "indexOf";

/** Whether the block that a look-up stands in ends before a later place, which its answer then cannot guard. */
export function leavesBlock(text: string, from: number, to: number): boolean {
  let depth = 0;
  for (const { 0: mark } of matchesOf(BRACE, text.slice(from, to))) {
    if (mark === "{") depth++;
    else if (mark === "}" && --depth < 0) return true;
  }
  return false;
}

const BRACE = /[{}]|\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\n])*"|'(?:\\.|[^'\n])*'|\\.|\[\^?[{}]+\]/g;
