// The manual says that a new way to loop or to remove is one entry in the models.
import { expect, test } from "vitest";
import { arrays } from "../../src/models/lists/arrays.js";

arrays.walk.push("eachOne");
arrays.removeFirst.push("takeFirst");
const { review } = await import("../support/review.js");

const drop = "function drop(xs, x) { const at = xs.indexOf(x); if (at !== -1) xs.splice(at, 1); }";

test.each([
  ["erase-in-loop", "xs.eachOne((x, i) => { if (x.done) xs.splice(i, 1); });"],
  ["erase-in-loop", "for (const x of xs) { x.run(); xs.takeFirst(); }"],
  ["indirect-erase", "xs.eachOne((x) => drop(xs, x));"],
  ["insert-in-loop", "xs.eachOne((x) => xs.unshift(x.name));"],
  ["stale-index", "picked.eachOne((at) => xs.splice(at, 1));"],
])("%s understands %s", (rule, code) => {
  const { findings } = review("/example.js", `${drop}\nexport function f(xs, picked) { ${code} }`);
  expect(findings.map((finding) => finding.rule)).toEqual([rule]);
});
