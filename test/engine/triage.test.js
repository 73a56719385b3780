import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { START_WORDS } from "../../src/models/start-words.js";
import { CLEAN } from "../cli/samples.js";
import { ROOT, sandbox } from "../cli/sandbox.js";
import { loadFixtures } from "../support/fixture.js";
import { review } from "../support/review.js";

test("the word list lets every finding through, by its own loop, check or statement", () => {
  const released = readdirSync(`${ROOT}/test/released`)
    .filter((name) => /\.[jt]s$/.test(name))
    .map((name) => `${ROOT}/test/released/${name}`);
  for (const { path, text = readFileSync(path, "utf8"), options } of [
    ...loadFixtures(),
    ...released.map((path) => ({ path })),
  ]) {
    for (const { site } of review(path, text, options).findings)
      expect.soft(text.slice(site.start, site.end), path).toMatch(START_WORDS);
  }
});

test.each([
  "for/**/(;;);",
  "(table[key]) /**/ ||= []",
  "table[key]! += 1",
  'xs["splice"](i, 1)',
  "xs.\\u0073plice(i, 1)",
])("and %s", (code) => expect(code).toMatch(START_WORDS));

test("a syntax error counts the same alone and among many files, and deep code ends nothing", () => {
  const broken = {
    "a.js": "export const a = {",
    "b.ts": `function f() {\n${"  work();\n".repeat(200)}  let = = 1;\n}\n`,
    "c.js": "[".repeat(30_000),
  };
  const many = Object.fromEntries(Array.from({ length: 1100 }, (_, n) => [`clean/${n}.js`, CLEAN]));
  const errorsIn = (files) => JSON.parse(sandbox(files).run("--format", "json").stdout).errors;
  expect(errorsIn(broken)).toHaveLength(3);
  expect(errorsIn({ ...broken, ...many })).toEqual(errorsIn(broken));
});
