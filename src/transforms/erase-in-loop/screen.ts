// The text that an array shrinking under its loop must leave.
import { type Code } from "../../analysis/text/code.js";
import { loopsIn, type TextLoop } from "../../analysis/text/loops.js";
import { chainBefore, matchesOf, namesBehind } from "../../analysis/text/scan.js";
import { memo } from "../../analysis/memo.js";

/** Any but one that plainly only inserts. */
const splice = /splice(?!\([\w$.\s+-]+, 0,)(?:["']\])?\s*(?:[(<!]|\/[/*]|\?\.|\.(?:call|apply)\b)/;
const lodash = /\b(?:_|lodash)\s*\.\s*(?:pull|remove)|["'](?:lodash|underscore)/;
const takesOne = /(?:\??\.\s*|\[["'])(?:shift|pop)(?:["']\])?\s*(?:[(!]|\?\.|\.call\b)/g;
const drainHead = /^\(\s*[\w$.#]+\.length\s*(?:(?:>|!==?)\s*0\s*)?\)$/;
const threeParameters = /^\(\s*(?:async\s*)?(?:function\b[^(]*)?\([^()]*,[^()]*,/;

/** Four screens ask this of every file. */
export const mentionsSplice = memo(({ text }: Code): boolean => splice.test(text));

export function mayEraseInLoop(code: Code): boolean {
  const { text } = code;
  if (mentionsSplice(code) || (/\b(?:pull|pullAll|remove)\b/.test(text) && lodash.test(text))) return true;
  if (!text.includes("pop") && !text.includes("shift")) return false;
  const shrunk = new Set<string>();
  for (const { 0: call, index } of matchesOf(takesOne, text)) {
    if (call.endsWith("call")) return true;
    for (const name of namesBehind(chainBefore(text, index), text, index)) shrunk.add(name);
  }
  return shrunk.size > 0 && loopsIn(code).some((loop) => walksOneOf(shrunk, loop));
}

function walksOneOf(names: Set<string>, loop: TextLoop): boolean {
  const { head, body } = loop;
  // The callback of `xs.forEach(prune)` lies elsewhere.
  const mayTake = /shift|pop/.test(body) || /^\([\w$\s,]+\)$/.test(body);
  if (!mayTake || drainHead.test(head)) return false;
  return (
    threeParameters.test(body) || [...names].some((name) => loop.names.has(name) || body.includes(`${name}[`))
  );
}
