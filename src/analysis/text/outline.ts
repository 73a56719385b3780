// The named functions of a script, as far as its text shows them. Nothing here reads a whole script's structure.
import { memo, memoByName } from "../memo.js";
import { firstIndex } from "../sorted.js";
import { type Code } from "./code.js";
import { afterCloser, isOnCommentLine, isWordAt, matchesOf } from "./scan.js";
import { occurrences } from "./words.js";

export interface TextFunction {
  name: string;
  parameters: string[];
  /** Where the body starts and ends. */
  start: number;
  end: number;
}

/** What follows a function's name, up to its body. */
const signature =
  /\??(?:\s*(?::[^=;(){}\n]+)?[=:]\s*(?:async\s+)?(?:function\b\s*[\w$]*)?|(?<=default)\s+(?:function\b)?)?\s*(?:(?:<[^()\n]{1,120}>\s*)?\(((?:[^()]|\([^()]{0,200}\)){0,600})\)\s*(?::\s*\([^()]*\)\s*=>[^;={]{1,120}|:[^;={]{1,120})?(?:\{|=>)|(?<=[=:]\s*)([\w$]+)\s*=>)/y;
const keywords = new Set(["if", "for", "while", "switch", "catch", "function", "return", "async", "with"]);
const headerName = /[\w$]+(?=\s*[(<=:])|default/g;
const LONGEST_EXPRESSION = 300;
const LONGEST_LINE = 400;
const FARTHEST_HEADER = 20_000;

function functionAt(text: string, at: number, name: string): TextFunction | undefined {
  signature.lastIndex = at + name.length;
  const match = keywords.has(name) ? null : signature.exec(text);
  if (!match) return undefined;
  const after = signature.lastIndex;
  const start = text[after - 1] === "{" ? after - 1 : after;
  const rest = text.slice(start, start + LONGEST_EXPRESSION);
  const end = /^\s*\{/.test(rest)
    ? afterCloser(text, start)
    : start + (rest.split(/;|\n\s*\n/)[0] as string).length;
  return { name, start, end, parameters: (match[1] ?? match[2] ?? "").match(/(?<=(?:^|,)\s*)[\w$]+/g) ?? [] };
}

/** The functions and methods of a name; `default` and `exports` name the one that is the module's value. */
export const functionsNamed = memoByName((code: Code, name: string): TextFunction[] =>
  occurrences(code, name).flatMap((at) => functionAt(code.text, at, name) ?? []),
);

/** Where each line starts, and where its indentation ends. */
const linesOf = memo(({ text }: Code): { starts: number[]; firsts: number[] } => {
  const [starts, firsts]: [number[], number[]] = [[], []];
  let start = 0;
  do {
    let first = start;
    while (text[first] === " " || text[first] === "\t") first++;
    starts.push(start);
    firsts.push(first);
    start = text.indexOf("\n", first) + 1;
  } while (start > 0);
  return { starts, firsts };
});

/** The named functions around a position, innermost first. Their headers are found by their lesser indentation. */
export function functionsAround(code: Code, at: number): TextFunction[] {
  const { text } = code;
  const { starts, firsts } = linesOf(code);
  const found: TextFunction[] = [];
  const limit = Math.max(0, at - FARTHEST_HEADER);
  let indent = Infinity;
  for (let end = at, line = firstIndex(starts, (start) => start > at) - 1; end > limit; line--) {
    const start = starts[line] as number;
    const first = firsts[line] as number;
    // A brace or a parenthesis that opens a line belongs to the header above it.
    if (
      first - start < indent &&
      isWordAt(text, text[first] === "#" ? first + 1 : first) &&
      !isOnCommentLine(text, first + 1)
    ) {
      if (end !== at || first < at) indent = first - start;
      const from = Math.max(first, end - LONGEST_LINE);
      for (const { 0: name, index } of matchesOf(headerName, text.slice(from, end))) {
        const routine = functionAt(text, from + index, name);
        if (routine && routine.start <= at && at <= routine.end) found.push(routine);
      }
      if (
        indent === 0 ||
        (found.length > 0 && indent <= 4 && !/^(?:const|let|var)\b/.test(text.slice(first, first + 6)))
      )
        break;
    }
    end = start - 1;
  }
  return found;
}
