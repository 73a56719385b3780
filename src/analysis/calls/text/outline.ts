// The named functions of a script, as far as its text shows them.
import type { Script } from "../../host.js";
import { memo } from "../../memo.js";
import { afterCloser } from "./scan.js";

export interface TextFunction {
  /** `default` and `exports` for a function that is the module's value. */
  name: string;
  parameters: string[];
  body: string;
}

const header = new RegExp(
  String.raw`(?<![\w$])([\w$]+)` +
    String.raw`(?:\s*[=:]\s*(?:async\s+)?(?:function\b\s*[\w$]*)?|(?<=default)\s+(?:function\b)?)?\s*` +
    String.raw`(?:(?:<[^()\n]{1,120}>\s*)?\(((?:[^()]|\([^()]{0,200}\)){0,600})\)\s*(?::[^;={]{1,120})?(?:\{|=>)|(?<=[=:]\s*)([\w$]+)\s*=>)`,
  "g",
);
const keywords = new Set(["if", "for", "while", "switch", "catch", "function", "return", "async"]);
const LONGEST_EXPRESSION = 300;

export const functionsIn = memo(({ text }: Script): TextFunction[] => {
  const found: TextFunction[] = [];
  for (const { 0: head, 1: name = "", 2: list, 3: lone = "", index } of text.matchAll(header)) {
    if (keywords.has(name)) continue;
    const start = head.endsWith("{") ? index + head.length - 1 : index + head.length;
    const rest = text.slice(start, start + LONGEST_EXPRESSION);
    const body = /^\s*\{/.test(rest)
      ? text.slice(start, afterCloser(text, start))
      : (rest.split(";")[0] as string);
    found.push({ name, body, parameters: (list ?? lone).match(/(?<=(?:^|,)\s*)[\w$]+/g) ?? [] });
  }
  return found;
});

export const functionsByName = memo((script: Script): Map<string, TextFunction[]> => {
  const byName = new Map<string, TextFunction[]>();
  for (const routine of functionsIn(script)) {
    const namesakes = byName.get(routine.name);
    if (namesakes) namesakes.push(routine);
    else byName.set(routine.name, [routine]);
  }
  return byName;
});
