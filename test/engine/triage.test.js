import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { entryMethods } from "../../src/models/entry-methods.js";
import { libraryLists } from "../../src/models/libraries.js";
import { arrays, lodash } from "../../src/models/lists/arrays.js";
import { startWords } from "../../src/models/start-words.js";
import { CLEAN } from "../cli/samples.js";
import { ROOT, sandbox } from "../cli/sandbox.js";
import { loadFixtures } from "../support/fixture.js";
import { review } from "../support/review.js";

const START_WORDS = startWords([]);

test("the word list lets every file with a finding through", () => {
  const released = readdirSync(`${ROOT}/test/released`)
    .filter((name) => /\.[jt]s$/.test(name))
    .map((name) => `${ROOT}/test/released/${name}`);
  for (const { path, text = readFileSync(path, "utf8"), options } of [
    ...loadFixtures(),
    ...released.map((path) => ({ path })),
  ]) {
    if (review(path, text, options).findings.length > 0)
      expect.soft(text, path).toMatch(startWords(options?.lists ?? []));
  }
});

test.each([
  "for/**/(;;);",
  "(table[key]) /**/ ||= []",
  "table[key]! += 1",
  'xs["splice"](i, 1)',
  'xs["\\x73plice"](i, 1)',
  "xs.\\u0073plice(i, 1)",
  "xs?.has(x)",
  "xs. /* why */ has(x)",
  "xs. // why\n has(x)",
  "xs.get<T>(x)",
  "(xs.splice as F)(i, 1)",
  "xs.splice\n(i, 1)",
  'import { forEach as loop } from "lodash-es"',
])("and %s", (code) => expect(code).toMatch(START_WORDS));

/** Every place where a rule starts, beside every way to change a list, with as few other words as can be. */
function* sparsePrograms() {
  const libraries = libraryLists.map(({ packages }) => `import "${packages[0]}";`);
  const preamble = `${[...new Set(libraries)].join("")} import { visit } from "unist-util-visit";`;
  const named = (rows, ...kinds) => new Set(rows.flatMap((row) => kinds.flatMap((kind) => row[kind] ?? [])));
  const changes = [
    ...["xs.pop()", "xs.shift()", "_.pull(xs, x)", "xs.length--", "xs[i]++", "delete xs[i]", "x.remove()"],
    ...[...named(libraryLists, "remove", "adopt")].map((name) => `owner.${name}(x)`),
    ...[...named(libraryLists, "removeAt")].map((name) => `xs.${name}(i)`),
    ...[...named(libraryLists, "removeSelf")].map((name) => `x.${name}()`),
    ...[
      "xs.push(x)",
      "xs.add(x)",
      "xs.set(x, await i)",
      "xs.delete(x)",
      "xs = xs.concat(x)",
      "xs = [...xs, x]",
    ],
  ];
  const walks = named([arrays, lodash, ...libraryLists], "walk", "walkBackward", "traverse");
  const starts = [
    ...[...walks].flatMap((name) => [`xs.${name}((x, i) => { # })`, `_.${name}(xs, (x, i) => { # })`]),
    ...[...arrays.search, "inArray"].map((name) => `const i = xs.${name}(x, xs); if (i) #`),
    "ko.utils.arrayForEach(xs, (x, i) => { # })",
    'const loop = require("lodash.foreach"); loop(xs, (x, i) => { # })',
    "visit(tree, (x, i, owner) => { const xs = owner.children; # })",
    "for await (const x of xs) #",
    "do { #; x = x.nextSibling } while (x)",
    "const walker = document.createTreeWalker(owner); x = walker.nextNode(); #; walker.nextNode()",
    ...[...Object.keys(entryMethods).map((name) => `xs.${name}(x)`), "(x in xs)", "xs[x]", "xs.size"].flatMap(
      (test) => [`if (!${test}) { await x; # }`, `if (${test}) #`, `if (!${test}) i.then(async () => { # })`],
    ),
  ];
  for (const start of starts)
    for (const change of changes)
      yield `${preamble} export async function f(xs, x, i, owner) { ${start.replace("#", change)} }`;
}

test("no rule flags a program that the word list passes over", () => {
  const passedOver = [...sparsePrograms()].filter((code) => !START_WORDS.test(code));
  expect(passedOver.length).toBeGreaterThan(50);
  expect(passedOver.filter((code) => review("/a.js", code).findings.length > 0)).toEqual([]);
});

test("a config's own lists count in every thread, and a change to them is not served from the cache", () => {
  const code = "export const clear = (bag) => bag.$visitAll((item) => bag.evict(item));\n";
  const box = sandbox({ "a.js": code, "b.js": code }).withEnv({ ITERFIX_THREADS: "2" });
  const countWith = (row) => box.write({ ".iterfixrc.json": { lists: [row] } }).findings().length;
  expect(countWith({ walk: ["$visitAll"], remove: ["evict"] })).toBe(2);
  expect(countWith({ walk: ["$visitAll"], remove: ["expel"] })).toBe(0);
});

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
