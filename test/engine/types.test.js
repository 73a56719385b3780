// Types of any size are read, and where a budget does stop that, the user is told.
import { expect, test } from "vitest";
import { review } from "../support/review.js";

const repeat = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const chain = (count, last, link = (next) => next) =>
  `${repeat(count, (n) => `type T${n} = ${link(`T${n + 1}`)};`).join("\n")}\ntype T${count} = ${last};`;
const literals = (count) => repeat(count, (n) => `"w${n}"`).join(" | ");

/** Asking once is right only if the Map holds no `undefined`. */
const reviewWith = (types) =>
  review(
    "/a.ts",
    `${types}
export function fetchOnce(known: Map<string, T0>, key: string, made: T0) {
  if (!known.has(key)) known.set(key, made);
  return known.get(key) as T0;
}`,
  );

test.each([
  ["a long chain of aliases", (more) => chain(40, `string${more}`)],
  [
    "aliases that each name the next twice",
    (more) => chain(40, `string${more}`, (next) => `${next} | ${next}`),
  ],
  ["a wide union", (more) => `type T0 = ${literals(500)}${more};`],
  [
    "a type that holds itself",
    (more) => `type T0 = string | T0[] | [T0, T0] | { [key: string]: T0 }${more};`,
  ],
])("a stored undefined is told apart in %s", (_, typesWith) => {
  expect(reviewWith(typesWith(""))).toMatchObject({ findings: [{ level: "tidy" }], problems: [] });
  expect(reviewWith(typesWith(" | undefined"))).toMatchObject({ findings: [], problems: [] });
});

test.each([
  ["levels of types", chain(200, "string")],
  ["alternatives in a type", `type T0 = ${literals(200_001)};`],
])("the user is told of too many %s", (budget, types) => {
  expect(reviewWith(types).problems).toMatchObject([
    { severity: "warning", message: expect.stringContaining(budget) },
  ]);
});

test("types that only name each other come to an end", () => {
  expect(reviewWith("type T0 = T1; type T1 = T0;")).toMatchObject({ findings: [], problems: [] });
  const typedefs = "/** @typedef {B} A */\n/** @typedef {A} B */\n/** @param {A} xs */";
  const loop = "export function f(xs) { for (let i = 0; i < xs.length; i++) if (xs[i]) xs.splice(i, 1); }";
  expect(review("/a.js", `${typedefs}\n${loop}`)).toMatchObject({
    findings: [{ level: "bug" }],
    problems: [],
  });
});
