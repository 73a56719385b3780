import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { Codebase } from "../../src/analysis/project/codebase.js";
import { findAll } from "../../src/analysis/project/tree.js";
import { aliasesOf } from "../../src/analysis/values/aliases.js";
import { toScript } from "../../src/workspace/sources.js";

/** The sets of what a text has after each `void`, asked in that order. */
function setsIn(text) {
  const file = new Codebase({ read: () => undefined }).parse(toScript("/a.js", text));
  return findAll(file, ts.isVoidExpression).map(({ expression }) => aliasesOf(expression));
}

test.each([
  ["node", "root"],
  ["root", "node"],
])("a collection that is its own value is one open set, asked as %s and then as %s", (first, second) => {
  const sets = setsIn(`const root = {}; let node = root[0]; node = root; void ${first}; void ${second};`);
  expect(sets[0]).toBe(sets[1]);
  expect(sets[0].isForeign).toBe(true);
  expect(new Set(sets[0].mentions.map(({ text }) => text))).toEqual(new Set(["node", "root"]));
});

test("a collection and its values are otherwise two sets", () => {
  const [row, table] = setsIn("const table = [[]]; const row = table[0]; void row; void table;");
  expect([row, table].map(({ sources }) => sources.map((source) => source.getText()))).toEqual([
    ["[]"],
    ["[[]]"],
  ]);
  expect([row.isForeign, table.isForeign]).toEqual([false, false]);
});
