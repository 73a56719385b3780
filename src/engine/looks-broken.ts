// A glance at code that no rule wants parsed: do its brackets and quotes close, and does each token fit
// the one before? A wrong yes only costs a real parse, which has the last word.
import type { Script } from "../analysis/host.js";
import { mayHoldJsx } from "../analysis/tree/body-spans.js";

const TOKEN =
  /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*([\w$#\\\x80-\uffff]+|"(?:[^"\\\n]|\\\r?[^])*"|'(?:[^'\\\n]|\\\r?[^])*'|=>|\+\+|--|\/\*|<{7}|[^]|$)/y;
const REGEXP_REST = /(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y;
const TEMPLATE_PART = /(?:[^`\\$]|\\[^]|\$(?!\{))*(`|\$\{)/y;

/** Words that may stand right beside a name or a literal. */
const KEYWORDS = new Set(
  `abstract accessor as assert asserts async await break case class const continue declare default defer
  delete do else enum export extends from function get global implements import in infer instanceof
  interface is keyof let module namespace new of opaque out override private protected public readonly return
  satisfies set source static throw type typeof unique using var void with yield`.split(/\s+/),
);
const closers: Partial<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
/** Tokens that cannot be followed by any of these characters. */
const misfits = new Map([
  ["=", ";,)]}"],
  ["=>", ";,)]}="],
  ["+", ";,)]}"],
  ["&", ";,)]}"],
  ["|", ";,)]"],
  [":", ";,)]="],
  ["(", ",="],
  ["{", ",="],
  ["const", "="],
  ["var", "="],
]);

const isOperand = (token: string): boolean => /^[\w$#\x80-\uffff"'`]/.test(token) && !KEYWORDS.has(token);

const hasUnevenBrackets = (text: string): boolean =>
  Object.entries(closers).some(
    ([opener, closer = ""]) => text.split(opener).length !== text.split(closer).length,
  );

export function looksBroken(script: Script): boolean {
  const { text, dialect } = script;
  // The text in JSX may hold any stray quote, so it cannot be split into tokens here.
  if (mayHoldJsx(script)) return hasUnevenBrackets(text);
  const open: string[] = [];
  let position = text.startsWith("#!") ? text.search(/\n|$/) : 0;
  let [previous, isMember] = ["", false];
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  }

  for (;;) {
    const [spaced = "", token = ""] = take(TOKEN) ?? [];
    if (token === "") return open.length > 0 || (/^[=+&|:]/.test(previous) && previous !== "++");
    if (token === '"' || token === "'" || token === "/*" || token === "<<<<<<<") return true;
    if (!isMember && misfits.get(previous)?.includes(token)) return true;
    const startsOperand = !isMember && !isOperand(previous) && !/^(?:[)\]]|\+\+|--)/.test(previous);
    if (token === "<" && startsOperand && dialect === "js" && previous !== "<") return true;
    let seen = token;
    if (token === "`" || (token === "}" && open.at(-1) === "`")) {
      if (token === "}") open.pop();
      const end = take(TEMPLATE_PART)?.[1];
      if (end === undefined) return true;
      if (end === "${") open.push("`");
      seen = end === "`" ? "`" : "(";
    } else if (token === "/" && startsOperand) {
      if (take(REGEXP_REST)) seen = "`";
    } else if ("([{".includes(token)) {
      open.push(closers[token] ?? "");
    } else if (")]}".includes(token)) {
      if (open.pop() !== token) return true;
    } else if (spaced !== token && isOperand(token) && isOperand(previous) && !/[\r\n]/.test(spaced)) {
      return true;
    }
    isMember = previous === "." && KEYWORDS.has(seen);
    previous = seen;
  }
}
