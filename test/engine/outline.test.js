import { expect, test } from "vitest";
import { Codebase } from "../../src/analysis/project/codebase.ts";
import {
  ARRAY_AS_BASE,
  mayDeclare as declares,
  wordHash,
  wordsIn,
} from "../../src/analysis/project/outline.ts";

const mayDeclare = (text, word) => declares({ words: wordsIn(text) }, wordHash(word));

test.each([
  "a.items = [];",
  "a.items ??= [];",
  "export class items extends A {}",
  "export * as items from 'a';",
  "class A { items<T>() {} }",
  "`\n// ${{ items }}\n`",
  "`\n// `; let items;",
  "<p>\n// {{ items }}\n</p>",
  "/*\n// */ let items;",
  "'\\\n// '; let items;",
  "'\\\r\n// '; let items;",
  "// note\rlet items;",
])("an outline keeps a word that may declare: %j", (text) => {
  expect(mayDeclare(text, "items")).toBe(true);
});

test.each([
  "a.items();",
  "a.items.length",
  "a.items<T>()",
  "  // items",
  "'no items left'",
  "/**\n * items\n */",
  "",
])("an outline drops a word that cannot: %j", (text) => expect(mayDeclare(text, "items")).toBe(false));

test("an outline shows where Array may be a base", () => {
  for (const heritage of [
    "extends Array",
    "extends\n  Array<T>",
    "implements B, Array<T>",
    "extends /**/ Array",
  ])
    expect(mayDeclare(`class A ${heritage} {}`, ARRAY_AS_BASE), heritage).toBe(true);
  expect(mayDeclare("let a: Array<T> = f(b, Array.from(c));", ARRAY_AS_BASE)).toBe(false);
});

test("a tree has its file's own text, but no JSDoc", () => {
  const text = "/**\n * @type {string}\n */\nlet a;\n";
  const file = new Codebase({}).parse({ path: "/a.js", text, dialect: "js" });
  expect(file.text).toBe(text);
  expect(file.statements[0].jsDoc).toBeUndefined();
});
