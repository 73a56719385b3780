import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { ruleNames } from "../src/transforms/catalog.js";
import { review } from "./support/review.js";

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The fenced scripts of a page, each with the heading and the line above it. */
function examplesOf(path) {
  const page = readFileSync(fromRoot(path), "utf8");
  return [...page.matchAll(/([^\n]*)\n+```([jt]s)\n(.*?)```/gs)].map(
    ({ 1: lead, 2: language, 3: code, index }) => ({
      heading: page
        .slice(0, index + lead.length)
        .match(/^## .*/gm)
        ?.at(-1),
      lead,
      code,
      result: review(fromRoot(`test/fixtures/example.${language}`), code, { unsafe: true }),
    }),
  );
}

function expectRewrites(examples) {
  const befores = examples.filter(({ lead }) => lead === "Before:");
  expect(befores).not.toEqual([]);
  for (const before of befores) {
    const after = examples[examples.indexOf(before) + 1];
    if (after?.lead === "After:") expect(before.result.output).toBe(after.code);
  }
  return befores;
}

describe.each(ruleNames)("the page of %s", (rule) => {
  const examples = examplesOf(`src/transforms/${rule}/README.md`);
  const rulesOf = ({ result }) => result.findings.map((finding) => finding.rule);

  test("shows what the rule finds and writes", () => {
    for (const before of expectRewrites(examples)) expect(rulesOf(before), before.code).toContain(rule);
  });

  test("shows code that the rule leaves alone", () => {
    const quiet = examples.filter(({ heading }) => heading === "## What it leaves alone");
    expect(quiet).not.toEqual([]);
    for (const example of quiet) expect(rulesOf(example), example.code).not.toContain(rule);
  });
});

test("the README shows what iterfix writes", () => {
  const [, diff] = /```diff\n(.*?)```/s.exec(readFileSync(fromRoot("README.md"), "utf8"));
  const [before, after] = [/^\+.*\n|^./gm, /^-.*\n|^./gm].map((others) => diff.replace(others, ""));
  expect(review("/example.js", before).output).toBe(after);
});
