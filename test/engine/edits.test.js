import { applyPatch } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { hunksOf } from "../../src/engine/hunks.js";
import { composeEdits } from "../../src/engine/merge.js";
import { applyEdits } from "../../src/rewrite/edit.js";

const text = (maxLength) =>
  fc.string({ unit: fc.constantFrom("a", "b", "\n", "c\n"), maxLength, size: "max" });

/** Sorted edits of a text, which may touch but do not overlap. */
const editsOf = ({ length }) =>
  fc.array(fc.tuple(fc.nat(length), fc.nat(5), text(4)), { maxLength: 6 }).map((drafts) => {
    let reached = 0;
    return drafts
      .sort(([a], [b]) => a - b)
      .map(([from, span, text]) => {
        const start = Math.max(from, reached);
        reached = Math.min(length, start + span);
        return { start, end: reached, text };
      });
  });

const edited = (source) =>
  editsOf(source).map((edits) => ({ source, edits, result: applyEdits(source, edits) }));
const options = { seed: 1, numRuns: 3000 };

test("hunks lead from a text to its edited form", () => {
  fc.assert(
    fc.property(text(80).chain(edited), ({ source, edits, result }) => {
      expect(applyPatch(source, `--- a\n+++ b\n${hunksOf(source, edits)}`)).toBe(result);
    }),
    options,
  );
});

test("the edits of two passes compose into one list", () => {
  const twice = text(30)
    .chain(edited)
    .chain((first) => edited(first.result).map((second) => [first, second]));
  fc.assert(
    fc.property(twice, ([first, second]) => {
      expect(applyEdits(first.source, composeEdits(first.edits, second.edits, second.result))).toBe(
        second.result,
      );
    }),
    options,
  );
});

test("changed lines that are neighbours form one block", () => {
  const edits = [
    { start: 0, end: 1, text: "x" },
    { start: 2, end: 3, text: "y" },
  ];
  expect(hunksOf("a\nb\n", edits)).toBe("@@ -1,2 +1,2 @@\n-a\n-b\n+x\n+y\n");
});
