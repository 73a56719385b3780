// What must hold of any rewrite, and the running of a program before and after it.
import { transformSync } from "esbuild";
import { expect } from "vitest";
import { outcome } from "../../support/execute.js";
import { review } from "../../support/review.js";
import { pathOf } from "./types.js";

/** Generated programs have no comment marks in their strings. */
const commentsOf = (text) => text.match(/\/\/[^\r\n]*|\/\*[^]*?\*\//g) ?? [];

const pathFor = ({ language }) => pathOf(`program.${language}`);

export const shown = (before, after) => `\n${before}\n→\n${after}\n`;

/**
 * Rewrites `{ text, language: "js" | "ts", options }` and gives the review. The program and its output must
 * parse; the output must keep every comment, be left alone by a second run,
 * and, through `types`, gain no type error.
 */
export function rewrite(program, types) {
  const { text, language, options = {} } = program;
  const path = pathFor(program);
  const result = review(path, text, options);
  const { output, problems } = result;
  const both = shown(text, output);
  expect(problems, both).toEqual([]);
  if (output === text) return result;

  const again = review(path, output, options);
  expect(again.problems, both).toEqual([]);
  expect(again.output, `a second run${both}`).toBe(output);
  expect(commentsOf(output), `comments${both}`).toEqual(expect.arrayContaining(commentsOf(text)));
  if (language === "ts") types.add(text, output);
  return result;
}

/** What the exported `run()` of the program, or of another text in its place, gives or throws. */
export function behaviourOf(program, text = program.text, timeout = 5000) {
  // A program imports nothing, so JavaScript needs no compiler, and TypeScript only the quickest.
  const script = program.language === "ts" ? transformSync(text, { loader: "ts" }).code : text;
  const run = new Function(`"use strict";${script.replace(/^export /gm, "")}\nreturn run;`)();
  return outcome(run, timeout);
}

export async function expectSameBehaviour(program, output) {
  const before = await behaviourOf(program);
  expect(before ?? {}, `the generated program is broken\n${program.text}`).not.toHaveProperty("threw");
  expect(await behaviourOf(program, output), shown(program.text, output)).toEqual(before);
}
