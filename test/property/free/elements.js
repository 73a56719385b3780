// The arrays that programs are run on.
import fc from "fast-check";
import { any, weighted } from "./grammar.js";

const HOLE = "hole";

export const small = fc.nat(4);

/** Short and from few values, so that duplicates are common and a bug often does not strike. */
export const valueLists = weighted(
  [2, fc.array(small, { maxLength: 5 })],
  [1, fc.array(weighted([3, small], [2, any(null, NaN, HOLE)]), { maxLength: 5 })],
);

export const hasHoles = (values) => values.includes(HOLE);

/** Whether a program may throw on merely meeting one of the values. */
export const hasOddValues = (values) => !values.every(Number.isInteger);

/** `FIELD` leads from an element to its number, and `FRESH` makes a new element. */
export const kinds = {
  numbers: { FIELD: "", FRESH: "2", ELEMENT: "number | null | undefined" },
  objects: { FIELD: ".n", FRESH: "{ n: 2 }", ELEMENT: "{ n: number } | null | undefined" },
};

/** Equal values become one object, so that arrays of objects have duplicates too. */
export function arrayOf(values, kind) {
  const objects = new Map(values.map((n) => [n, { n }]));
  const array = new Array(values.length);
  for (const [at, value] of values.entries()) {
    if (value !== HOLE) array[at] = kind === "objects" && value !== null ? objects.get(value) : value;
  }
  return array;
}
