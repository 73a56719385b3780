// Finds the bodies of functions in raw text, by matching brackets. The parser checks every span that is used.
import { isWordAt } from "../text/scan.js";
import { type Script } from "../host.js";

/** From a `{` to just past its `}`. */
export interface BodySpan {
  start: number;
  end: number;
  /** The outermost bodies within. */
  inner: BodySpan[];
}

/** A shorter body is parsed sooner than it is put off. */
const SHORTEST_BODY = 40;
const LONGEST_SIGNATURE = 200;

const CONTROL_WORD = /(?<=\b(?:if|for|while|switch|catch|with|await|extends))/y;
const OPERAND_FOLLOWS =
  /(?<=(?<![\w$.#])(?:return|typeof|case|in|of|void|delete|throw|else|do|await|yield))/y;
const RETURN_TYPE = new RegExp(String.raw`(?<=\): [^\n;]{0,${LONGEST_SIGNATURE}}[\w>\]}](?<!\belse))`, "y");
const LINE_REST = /.*/y;
const STRING = /"(?:[^"\\\n]|\\\r?[^])*"|'(?:[^'\\\n]|\\\r?[^])*'/y;
const REGEXP = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//y;
const TEMPLATE_PART = /[^][^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;

/** Where a match that starts at `at` ends; 0 if there is none. */
function endOf(sticky: RegExp, text: string, at: number): number {
  sticky.lastIndex = at;
  return sticky.test(text) ? sticky.lastIndex : 0;
}

/** The code that a bracket interrupts. */
interface Opening {
  at: number;
  /** Where the token before the bracket ends. */
  before: number;
  /** For a body: how many spans had been found when it opened. Otherwise -1. */
  mark: number;
}

export const mayHoldJsx = ({ text, dialect }: Script): boolean =>
  dialect !== "ts" && (text.includes("</") || text.includes("/>"));

/** The outermost bodies; none if the brackets do not match. */
export function bodySpansIn(script: Script): BodySpan[] {
  const { text } = script;
  // The text in JSX may hold any stray quote, and `import.meta` in any function makes a module of the file.
  if (mayHoldJsx(script) || text.includes("import.meta")) return [];
  const spans: BodySpan[] = [];
  const open: Opening[] = [];
  let tokenEnd = 0;
  let beforeParentheses = 0;
  for (let at = text.startsWith("#!") ? endOf(LINE_REST, text, 0) : 0; at < text.length;) {
    const code = text.charCodeAt(at);
    let next = at + 1;
    if (code <= 32) {
      at = next;
      continue;
    }
    switch (code) {
      case 0x28: // (
        open.push({ at, before: tokenEnd, mark: -1 });
        break;
      case 0x29: {
        const opening = open.pop();
        if (!opening || text[opening.at] !== "(") return [];
        beforeParentheses = opening.before;
        break;
      }
      case 0x7b: // {
        open.push({
          at,
          before: tokenEnd,
          mark: endsHeader(text, tokenEnd, beforeParentheses) ? spans.length : -1,
        });
        break;
      case 0x7d: {
        const opening = open.pop();
        if (!opening || text[opening.at] === "(") return [];
        if (text[opening.at] === "$") next = templatePartEnd(text, at, open);
        else if (opening.mark !== -1 && next - opening.at >= SHORTEST_BODY)
          spans.push({ start: opening.at, end: next, inner: spans.splice(opening.mark) });
        break;
      }
      case 0x60: // `
        next = templatePartEnd(text, at, open);
        break;
      case 0x22:
      case 0x27:
        next = endOf(STRING, text, at);
        break;
      case 0x2f: // /
        if (text[next] === "/" || text[next] === "*") {
          at = text[next] === "/" ? endOf(LINE_REST, text, at) : text.indexOf("*/", at + 2) + 2;
          if (at < next + 1) return [];
          continue;
        }
        if (expectsOperand(text, tokenEnd, beforeParentheses)) next = endOf(REGEXP, text, at);
        break;
      case 0x5c: // An escape in a name would hide the name from a search of the text.
        return [];
    }
    if (next === 0) return [];
    at = tokenEnd = next;
  }
  return open.length === 0 ? spans : [];
}

function templatePartEnd(text: string, at: number, open: Opening[]): number {
  const end = endOf(TEMPLATE_PART, text, at);
  if (text[end - 1] === "{") open.push({ at: end - 2, before: at, mark: -1 });
  return end;
}

function endsHeader(text: string, end: number, beforeParentheses: number): boolean {
  if (text[end - 1] === ")") return !endOf(CONTROL_WORD, text, beforeParentheses);
  return text.startsWith("=>", end - 2) || endOf(RETURN_TYPE, text, end) > 0;
}

/** Whether a slash after the token that ends here starts a regular expression. */
function expectsOperand(text: string, end: number, beforeParentheses: number): boolean {
  if (isWordAt(text, end - 1)) return endOf(OPERAND_FOLLOWS, text, end) > 0;
  const last = text.charAt(end - 1);
  if (last === ")") return endOf(CONTROL_WORD, text, beforeParentheses) > 0;
  if (last === "!") return !isWordAt(text, end - 2) && !")]".includes(text.charAt(end - 2));
  return last === "+" || last === "-" ? text[end - 2] !== last : !/[\]"'`.]/.test(last);
}
