// What the text around a sighting shows. Comments are taken out first.
import { FARTHEST, holderStart, leavesBlock, type Sighting } from "../../analysis/text/sightings.js";

const NEAR = 600;
const COMMENT = /\/\*[^]*?\*\/|(?<![:\\])\/\/.*/g;
const BLANK = String.raw`(?:undefined|null|void 0|true|false|["']undefined["'])`;
const COMPARED = String.raw`[\s!)]*?(?:[=!]==?\s*${BLANK}\s*)?`;

const ENDS_TEST = new RegExp(String.raw`^${COMPARED}(?:\)|\?(?!\.)|\|\||&&)`);
const STARTS_TEST = new RegExp(String.raw`(?:if\s*\(|&&|\|\||${BLANK}\s*[=!]==?)[\s!(]*(?:typeof\s)?$`);
const STRAIGHT_ON = new RegExp(String.raw`^${COMPARED}(?:\)\s*\{?|\|\||&&|\?\??)[\s(;]*$`);
const TRUTH_TEST = /(?:\bif ?\(|return | = |[;{\n])[ \t]*([!(]*) ?([\w$]+)(?= ?(?:\)|\?(?![.?])|\|\||&&))/g;
const READY_MADE = /^[\s(]*(?:[[{"'`]|(?:new|function|async|Object\.create)\b|\([^()]*\)\s*=>)/;
const LOOP =
  /\b(?:for|while)\s*(?:await\s*)?\(|\b(?:forEach|each|map|flatMap|filter|some|every|find\w*|reduce\w*)\s*[(<]/g;

export const code = (text: string, start: number, end: number): string =>
  text.slice(Math.max(0, start), end).replace(COMMENT, "");

export const after = (text: string, { end }: Sighting): string => code(text, end, end + NEAR);

/** The code that leads up to a sighting's holder. */
function before(text: string, sighting: Sighting): string {
  const start = holderStart(text, sighting);
  const line = text.slice(Math.max(0, start - 100), start);
  return /\/[/*]|\*\/|\n\s*$/.test(line)
    ? code(text, start - NEAR, start)
        .replace(/\s+/g, " ")
        .slice(-100)
    : line;
}

export const isOperand = (text: string, lookup: Sighting): boolean =>
  /(?:&&|\|\|)[\s!(]*$/.test(before(text, lookup));

export const followsElse = (text: string, change: Sighting): boolean =>
  /(?:\belse\s*\{?|\s:)[\s(;+]*$/.test(before(text, change));

/** Whether the change is the first thing that a test guards. */
export const guardsDirectly = (text: string, test: Sighting, change: Sighting): boolean =>
  test.end <= change.start && STRAIGHT_ON.test(code(text, test.end, holderStart(text, change)));

/** Whether a look-up is tested for presence itself, as opposed to being kept, passed on or given a fallback. */
export function isTested(text: string, lookup: Sighting, change: Sighting): boolean {
  const end = ENDS_TEST.exec(code(text, lookup.end, lookup.end + 120))?.[0];
  if (end === undefined) return false;
  if (lookup.via === "in" || /\w|\?$/.test(end)) return true;
  return guardsDirectly(text, lookup, change) && !end.endsWith(")")
    ? true
    : STARTS_TEST.test(before(text, lookup));
}

/** Whether the insert runs when a look-up, or the variable that keeps it, is falsy. */
export function runsWhenFalsy(text: string, lookup: Sighting, insert: Sighting): boolean {
  if (!/^[\s!]*(?:[)?|&;,/]|as\b)|^\s*\n/.test(text.slice(lookup.end, lookup.end + 40))) return false;
  const between = code(text, lookup.end, insert.start);
  const line = before(text, lookup);
  if (/^[\s!]*(?:\)|\?(?![.?])|\|\||&&)/.test(between) && isTested(text, lookup, insert))
    return !isOperand(text, lookup) && isOnMissSide(/![\s(]*$/.test(line), between);
  const name =
    /^!?\s*(?:[;,)\n]|as\b)/.test(between) && /([\w$]+) ?(?::[^=;(){\n]+)?=[\s(]*$/.exec(line)?.[1];
  if (!name) return false;
  const found = [...between.matchAll(TRUTH_TEST)].find((test) => test[2] === name);
  return found
    ? isOnMissSide(!!found[1]?.includes("!"), between.slice(found.index + found[0].length))
    : /^\s*\)\s*\)/.test(between);
}

/** `rest` runs from the end of a truthiness test to the insert. */
function isOnMissSide(isNegated: boolean, rest: string): boolean {
  const block = /^[\s!)]*\{/.exec(rest)?.[0];
  const isInside = block ? !leavesBlock(rest, block.length, rest.length) : !/;|\belse\b|\s:\s/.test(rest);
  return isNegated
    ? isInside
    : (!isInside || !block) && /\b(?:else|return|continue|break|throw)\b|\|\||\s:\s|^\s*$/.test(rest);
}

/** Where the expression that starts the text ends. */
export function expressionEnd(text: string): number {
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(
    /"(?:\\.|[^"\n])*"|'(?:\\.|[^'\n])*'|[()[\]{};]|(?<=[^\s=,?:|&+*/-]\s*)\n(?!\s*[.?:|&+*/-])/g,
  )) {
    depth += "([{".includes(mark) ? 1 : ")]}".includes(mark) ? -1 : 0;
    if (depth < 0 || (depth === 0 && (mark === ";" || mark === "\n"))) return index;
  }
  return text.length;
}

/** Whether what is stored is worked out by a call or a count, on the spot or in its variable, and is no promise. */
export function isWorkedOut(text: string, insert: Sighting): boolean {
  const stored =
    insert.via === "set"
      ? code(text, insert.start, insert.start + NEAR).replace(/^[^,]*,\s*/, "")
      : after(text, insert);
  const name = /^\s*([\w$]+)!?\s*(?:[);\n]|as\b)/.exec(stored)?.[1]?.replaceAll("$", "\\$");
  const given =
    name && new RegExp(String.raw`(?<![\w$.])${name}\s*(?::[^=;(){\n]+)?=(?![=>])(?=([^]{0,${NEAR}}))`, "g");
  const rest = given
    ? [...code(text, insert.start - FARTHEST, insert.start).matchAll(given)].at(-1)?.[1]
    : stored;
  const made = rest?.slice(0, expressionEnd(rest)) ?? "";
  return (
    !READY_MADE.test(made) &&
    /[\w$>]\(|\+\+|\bawait\b|\.size\b|\.length\b/.test(made) &&
    !/^(?!\s*await)[^]*?\.(?:then|catch|finally)\(/.test(made)
  );
}

/** Whether a loop's head stands above a place, with a body that is still open there. */
export function isInLoop(text: string, position: number): boolean {
  const from = Math.max(0, position - FARTHEST);
  return [...text.slice(from, position).matchAll(LOOP)].some(({ index }) => {
    const body = /(?:\)|=>)\s*\{/.exec(text.slice(from + index, position));
    return !body || !leavesBlock(text, from + index + body.index + body[0].length, position);
  });
}
