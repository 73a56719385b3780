// A script's text without its block comments, which are often half of it. All else in this folder reads this text.
import type { Script } from "../host.js";
import { memo } from "../memo.js";
import { firstIndex } from "../sorted.js";

export interface Code {
  script: Script;
  text: string;
  /** Where in `text` a comment was taken out, and how much is missing from there on. */
  cuts: { at: number; missing: number }[];
}

/** What follows `/*` must be a space: `"src/*.js"` and `"**\/*"` are no comments. */
const OPENING = /\/\*\*?\s/g;
const QUOTE_OR_BREAK = /["'`\n]/;
const LONGEST_INLINE = 200;

export const codeOf = memo((script: Script): Code => {
  // Code that is copied from a web page may have no-break spaces.
  const source = script.text.replaceAll("\xa0", " ");
  const cuts: Code["cuts"] = [];
  let [text, from] = ["", 0];
  for (OPENING.lastIndex = 0; OPENING.test(source);) {
    const open = OPENING.lastIndex - (source[OPENING.lastIndex - 3] === "/" ? 3 : 4);
    let end = source.indexOf("*/", open + 2) + 2;
    if (end === 1) break;
    let start = open;
    while (start > from && (source[start - 1] === " " || source[start - 1] === "\t")) start--;
    const startsLine = start === 0 || source[start - 1] === "\n";
    const isDoc = startsLine && (start === 0 || source[open + 2] === "*");
    if (!isDoc && !isInline(source, open, end)) continue;
    if (startsLine && endsLine(source, end)) end = source.indexOf("\n", end) + 1;
    else {
      // The spaces around it go as far as a formatter would not have left them.
      const followsDot = source[start - 1] === ".";
      if (!followsDot) start = open;
      if (source[end] === " " && (startsLine || " (".includes(source.charAt(open - 1)))) end++;
      else if (!startsLine && !followsDot && source[open - 1] === " " && !/[\w$]/.test(source.charAt(end)))
        start = Math.max(from, open - 1);
    }
    text += source.slice(from, start);
    cuts.push({ at: text.length, missing: end - text.length });
    OPENING.lastIndex = from = end;
  }
  return { script, text: withCallsClosedUp(text + source.slice(from)), cuts };
});

const SPACED_CALL =
  /(?<=[\w$])(?<!(?<![\w$.])(?:if|for|while|switch|catch|function|async|await|return|else|of|in|typeof|case|yield|void)) \(/g;

/** `xs.push (x)` becomes `xs.push( x)`, which keeps every place. */
const withCallsClosedUp = (text: string): string =>
  /\.\w+ \(/.test(text) ? text.replace(SPACED_CALL, "( ") : text;

const endsLine = (text: string, at: number): boolean => text[at] === "\n" || text.startsWith("\r\n", at);

const withoutStrings = (text: string): string => text.replace(/"[^"\n]*"|'[^'\n]*'/g, "");

/** Between two tokens of a line, and with no quote that could end a string around its start. */
function isInline(text: string, open: number, end: number): boolean {
  if (end - open >= LONGEST_INLINE || !/^[\s([!]/.test(text.charAt(open - 1))) return false;
  const comment = text.slice(open, end);
  if (!QUOTE_OR_BREAK.test(comment)) return true;
  const before = text.slice(text.lastIndexOf("\n", open) + 1, open);
  return [before, comment].every((part) => !QUOTE_OR_BREAK.test(withoutStrings(part)));
}

/** The place in the script of a place in its code. */
export const placeInScript = ({ cuts }: Code, position: number): number =>
  position + (cuts[firstIndex(cuts, ({ at }) => at > position) - 1]?.missing ?? 0);
