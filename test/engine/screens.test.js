// Each case stands alone in its file, so that nothing else makes a screen pass.
import { describe, expect, it } from "vitest";
import { codeOf, placeInScript } from "../../src/analysis/text/code.js";
import { review } from "../support/review.js";

describe("the text that the screens read", () => {
  it.each([
    ["/** A doc. */\nf(a);\n", "f(a);\n"],
    ["f(/* first */ a, /* second */ b);", "f(a, b);"],
    ["f(a /* first */, b);", "f(a, b);"],
    ["map. /* why */ set(a);", "map.set(a);"],
    ["return /* why */ a;", "return a;"],
    ['glob("src/*.js", "**/*");', 'glob("src/*.js", "**/*");'],
    ['f("a /* b", c, "d */");', 'f("a /* b", c, "d */");'],
  ])("of %j is %j", (text, expected) => expect(codeOf({ text }).text).toBe(expected));

  it("leads back to the places of the script", () => {
    const text = "/** A doc. */\nfirst(/* why */ second, /* how */ third);";
    const code = codeOf({ text });
    for (const word of ["first", "second", "third"])
      expect(placeInScript(code, code.text.indexOf(word))).toBe(text.indexOf(word));
  });
});

it.each([
  [
    "a comment inside a call",
    "find-then-insert",
    "const map = new Map();\nexport function add(k, v) { \nif (map.has(k)) {\n  map.get(k).push(v);\n} else {\n  map. /* new */set(k, [v]);\n}\n}",
  ],
  [
    "a callback's own name for the array",
    "indirect-erase",
    `function drop(list, x) { const at = list.indexOf(x); if (at >= 0) list.splice(at, 1); }
     export function prune(jobs) { jobs.forEach((job, _, all) => { if (job.done) drop(all, job); }); }`,
  ],
  [
    "a class that is replaced",
    "live-collection",
    `for (const item of document.getElementsByClassName("final")) item.classList.replace("final", "sent");`,
  ],
])("the screens let through %s", (_, rule, text) => {
  expect(review("/a.js", text).findings).toMatchObject([{ rule }]);
});
