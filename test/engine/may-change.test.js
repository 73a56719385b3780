// The quick look that precedes the summaries must let through every way that they can follow to a collection.
import { expect, test } from "vitest";
import { review } from "../support/review.js";

const cutFrom = (list) => `const i = ${list}.indexOf(x); if (i >= 0) ${list}.splice(i, 1);`;
const helpers = `import _ from "lodash";
  Array.prototype.remove = function (x) { ${cutFrom("this")} };
  function cut(list, x) { ${cutFrom("list")} }
  function same(list) { return list; }`;

const rulesIn = (code) => review("/a.js", `${helpers}\n${code}`).findings.map(({ rule }) => rule);

test.each([
  ["an extension of arrays", "this.items", "this.items.remove(x);"],
  ["a pattern", "this.items", `const { items: list } = this; ${cutFrom("list")}`],
  ["a getter", "this.items", cutFrom("this.all")],
  ["a borrowed method", "this.items", "if (x) [].splice.call(this.items, this.items.indexOf(x) >>> 0, 1);"],
  ["lodash", "this.items", "_.pull(this.items, x);"],
  ["a helper", "this.items", "cut(this.items, x);"],
  ["a function's result", "this.items", `const list = same(this.items); ${cutFrom("list")}`],
  ["a key", "this.topics[key]", `const list = (this.topics[key] ||= []); ${cutFrom("list")}`],
  ["a map", "this.topics.get(key)", `const list = this.topics.get(key) ?? []; ${cutFrom("list")}`],
  ["a choice", "this.items", "(this.items ?? []).splice(this.items.indexOf(x) >>> 0, 1);"],
  ["a method out of sight", "this.store.list()", `const list = this.store.list(); ${cutFrom("list")}`],
  ["a global", "queue", cutFrom("queue")],
])("a removal in a method is found through %s", (_, walked, removal) => {
  const code = `export class World {
    items = [];
    get all() { return this.items; }
    drop(key, x) { ${removal} }
    run(key) { for (const x of ${walked}) this.drop(key, x); }
  }`;
  expect(rulesIn(code)).toContain("indirect-erase");
});

test.each([
  ["a parameter", "const drop = (x) => cut(xs, x); for (const x of xs) drop(x);"],
  ["a copy", "const a = xs.slice(), b = a; const drop = (x) => cut(a, x); for (const x of b) drop(x);"],
  ["an object's method", `const box = { drop(x) { ${cutFrom("xs")} } }; xs.forEach((x) => box.drop(x));`],
])("a removal in a closure is found through %s", (_, body) =>
  expect(rulesIn(`export function run(xs) { ${body} }`)).toContain("indirect-erase"),
);

test.each([
  ["the element", "x.drop(x);", "const i = list.indexOf(key);"],
  ["a property of the element", "x.drop(x.id);", "const i = list.findIndex((other) => other.id === key);"],
])("among many namesakes, a removal is found by %s", (_, call, search) => {
  const idle = [1, 2, 3, 4].map((n) => `export class Idle${n} { drop(key) { this.owner.note(key); } }`);
  const code = `${idle.join("\n")}
    export class Part { drop(key) { const list = this.owner.parts; ${search} if (i >= 0) list.splice(i, 1); } }
    export function clear(owner) { for (const x of owner.parts) ${call} }`;
  expect(rulesIn(code)).toContain("indirect-erase");
});
