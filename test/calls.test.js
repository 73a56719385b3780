import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { review } from "./support/review.js";

const path = fileURLToPath(new URL("fixtures/generated.js", import.meta.url));
const removal = "const at = list.indexOf(item); if (at !== -1) list.splice(at, 1);";

test("a chain of thousands of calls is followed, and its message stays short", () => {
  const links = Array.from(
    { length: 5000 },
    (_, n) => `function step${n + 1}(list, item) { step${n}(list, item); }`,
  );
  const text = [
    `function step0(list, item) { ${removal} }`,
    ...links,
    "export function clear(items) { for (const item of items) step5000(items, item); }",
  ].join("\n");
  const { findings, problems } = review(path, text, {});
  expect(problems.filter(({ severity }) => severity !== "warning")).toEqual([]);
  expect(findings.map(({ rule }) => rule)).toEqual(["indirect-erase"]);
  expect(findings[0].message).toMatch(/ → 4996 more → `list\.splice\(at, 1\)` \(line 1\)$/);
});

test("the message shows each call, and the file of the removal", () => {
  const text = `import { retire } from "./indirect-erase/retire.lib.js";
    export function dismiss(crew) { for (const sailor of crew) retire(crew, sailor); }`;
  expect(review(path, text, {}).findings.map(({ message }) => message)).toEqual([
    "`retire(crew, sailor)` removes from `crew` while the loop walks it, so the loop skips the next element: " +
      "`retire(crew, sailor)` → `takeOut(pool, member)` → `list.splice(at, 1)` (lists.lib.ts:3)",
  ]);
});

test("methods that hand each other every property of an element come to an end", () => {
  const names = Array.from({ length: 30 }, (_, n) => `part${n}`);
  const calls = names.map((name) => `this.${name}(a.${name}, b);`).join(" ");
  const text = `export class Tangle {
    ${names.map((name) => `${name}(a, b) { ${calls} this.${name}(b, a); }`).join("\n")}
    drop(item) { const list = this.items; ${removal} }
    walk() { for (const item of this.items) { this.part0(item, item); this.drop(item); } }
  }`;
  expect(review(path, text, {}).findings.map(({ code }) => code)).toEqual(["this.drop(item)"]);
});

test("a collection that is reached through a choice among its own values comes to an end", () => {
  const text = `export function add(word, value) {
    const root = {};
    let node;
    for (const letter of word) node = (node || root)[letter];
    if (!node.has(value)) node.set(value, []);
    node.get(value).push(word);
  }`;
  expect(review(path, text, {})).toMatchObject({ status: "checked", problems: [] });
});

test("the user is told where the analysis ran out of a budget", () => {
  const moves = Array.from({ length: 12 }, (_, n) => `if (xs[i].p${n}) i += ${2 ** n};`).join("\n");
  const text = `export function f(xs) { for (let i = 0; i < xs.length; i++) { ${moves} if (xs[i].done) xs.splice(i, 1); } }`;
  expect(review(path, text, {}).problems).toMatchObject([
    { severity: "warning", message: expect.stringContaining("paths through a loop") },
  ]);
});
