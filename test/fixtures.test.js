import { existsSync } from "node:fs";

import { describe, expect, test } from "vitest";
import { loadModule, outcome } from "./support/execute.js";
import { asMark, loadFixtures } from "./support/fixture.js";
import { host, review } from "./support/review.js";
import { typeErrors } from "./support/type-errors.js";

const fixtures = loadFixtures();
const commentsOf = (text) => text.match(/\/\/ [^\r\n]*|\/\* .*? \*\//g) ?? [];

describe.each(fixtures)("$name", ({ path, outPath, text, expected, options }) => {
  test("is found and rewritten as marked", async () => {
    const { findings, output, problems } = review(path, text, options);
    expect(problems).toEqual([]);
    expect(findings.map((finding) => asMark(text, finding))).toEqual(expected);
    for (const { level, fix, whyNoFix } of findings) {
      if (level === "tidy") expect(fix?.safety).toBe("safe");
      if (!fix) expect(whyNoFix).toMatch(/\w.*\.$/s);
    }
    if (output === text) return expect(existsSync(outPath), "an outdated .out file").toBe(false);

    await expect(output).toMatchFileSnapshot(outPath);
    expect(review(path, output, options).output, "a second run").toBe(output);
    expect(commentsOf(output)).toEqual(expect.arrayContaining(commentsOf(text)));
  });

  if (!/\bfunction run\(/.test(text)) return;

  test("behaves as promised", async () => {
    const before = loadModule(path, text);
    const after = loadModule(path, review(path, text, options).output);
    const result = await outcome(after.run, 30_000);
    if ("want" in before) {
      expect(result).toEqual(before.want);
      expect(await outcome(before.run, 250)).not.toEqual(before.want);
    } else {
      expect(result).toEqual(await outcome(before.run, 30_000));
      expect(result ?? {}).not.toHaveProperty("threw");
    }
  });
});

test("no rewrite adds a type error", () => {
  const typed = fixtures.filter(({ path }) => /\.[cm]?tsx?$/.test(path));
  for (const config of new Set(typed.map(({ path }) => host.configFor(path)))) {
    const group = typed.filter(({ path }) => host.configFor(path) === config);
    const before = typeErrors(new Map(group.map(({ path, text }) => [path, text])), config.options);
    const outputs = new Map(
      group.map(({ path, text, options }) => [path, review(path, text, options).output]),
    );
    for (const [path, errors] of typeErrors(outputs, config.options)) {
      expect
        .soft(
          errors.filter((error) => !before.get(path).includes(error)),
          path,
        )
        .toEqual([]);
    }
  }
});
