// No finding depends on a name, the layout, a comment, the number of imports, or which files were named.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { Codebase } from "../../src/analysis/project/codebase.js";
import { reviewScript } from "../../src/engine/review.js";
import { defaultSettings } from "../../src/engine/settings.js";
import { toScript } from "../../src/workspace/sources.js";
import { disguises } from "../support/disguises.js";
import { loadFixtures } from "../support/fixture.js";
import { host } from "../support/review.js";

/** Fixtures that a disguise is known to change, as "disguise: fixture". */
const exceptions = readFileSync(new URL("disguise-exceptions.txt", import.meta.url), "utf8").split("\n");

function withImports(path, text, files = new Map()) {
  files.set(path, text);
  for (const [, specifier] of text.matchAll(/["'](\.\.?\/[^"']+)["']/g)) {
    const target = host.resolveImport(specifier, path);
    if (target && !files.has(target)) withImports(target, readFileSync(target, "utf8"), files);
  }
  return files;
}

const codebaseOf = (files) =>
  new Codebase({
    ...host,
    read: (path) => (files.has(path) ? toScript(path, files.get(path)) : host.read(path)),
    resolveImport: (specifier, importer) =>
      host.resolveImport(specifier, importer) ??
      [...files.keys()].find((path) => specifier === `./${basename(path)}`),
  });

function verdict({ path, options }, files, codebase = codebaseOf(files)) {
  const settings = { ...defaultSettings, ...options };
  const { findings, problems } = reviewScript(toScript(path, files.get(path)), settings, codebase, {
    revise() {},
  });
  const lines = findings.map(({ rule, level, fix }) => `${rule} ${level} ${fix?.safety ?? "no fix"}`);
  return [...lines, ...problems.map(({ message }) => message)].join(", ");
}

const cases = loadFixtures().map((fixture) => {
  const files = withImports(fixture.path, fixture.text);
  return { fixture, files, plain: verdict(fixture, files) };
});

test.each(Object.keys(disguises))("the fixtures keep their findings with %s", async (title) => {
  const changes = [];
  for (const { fixture, files, plain } of cases) {
    const name = `${title}: ${fixture.name}`;
    // Space counts in JSX.
    if (exceptions.includes(name) || (title.endsWith("layout") && fixture.name.endsWith("x"))) continue;
    const found = verdict(fixture, await disguises[title](files));
    if (found !== plain) changes.push(`${name}: ${plain} -> ${found}`);
  }
  expect(changes.join("\n")).toBe("");
});

test("the fixtures keep their findings when reviewed together, in either order", () => {
  const files = new Map(cases.flatMap(({ files }) => [...files]));
  for (const order of [cases, cases.toReversed()]) {
    const codebase = codebaseOf(files);
    for (const { fixture, plain } of order)
      expect.soft(verdict(fixture, files, codebase), fixture.name).toBe(plain);
  }
});
