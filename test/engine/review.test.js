// The engine, under rules that are made to misbehave.
import { expect, test, vi } from "vitest";
import { rules } from "../../src/transforms/rules.js";
import { review } from "../support/review.js";

vi.mock("../../src/transforms/rules.js", () => ({ rules: [] }));

/** Reviews a text under one rule, which replaces each statement for which `rewrite` gives a text. */
function reviewWith(text, rewrite) {
  const find = (file) =>
    file.statements.flatMap((node) => {
      const edit = { start: node.getStart(), end: node.end, text: rewrite(node.getText()) };
      const remedy = { safety: "repair", form: "guard", edits: [edit] };
      return edit.text === undefined ? [] : [{ level: "bug", node, message: "Wrong.", remedy }];
    });
  rules.splice(0, Infinity, { name: "erase-in-loop", find });
  return review("/a.js", text);
}

test("passes go on until nothing changes", () => {
  const { output, remaining } = reviewWith("a;\nx;\nb;\n", (code) => ({ "a;": "b;", "b;": "c;" })[code]);
  expect({ output, remaining }).toEqual({ output: "c;\nx;\nc;\n", remaining: [] });
});

test("a fix that breaks the syntax is dropped and its rule named, and the others are kept", () => {
  const { output, findings, problems } = reviewWith(
    "a;\nb;\n",
    (code) => ({ "a;": "a(;", "b;": "c;" })[code],
  );
  expect(output).toBe("a;\nc;\n");
  expect(findings[0]).toMatchObject({ fix: null, whyNoFix: "The rewritten code would not parse." });
  expect(problems).toMatchObject([
    { severity: "warning", message: expect.stringContaining("erase-in-loop") },
  ]);
});

test("passes are capped", () => {
  const { problems } = reviewWith("a;\n", (code) => `a${code}`);
  expect(problems).toMatchObject([{ message: expect.stringContaining("still coming") }]);
});

test("a rule that crashes, even in a later pass, leaves the file as it was and asks for a report", () => {
  const { output, problems } = reviewWith("a;\n", (code) => (code === "a;" ? "b;" : code.missing.field));
  expect(output).toBe("a;\n");
  expect(problems).toMatchObject([
    { severity: "error", message: expect.stringMatching(/the rule erase-in-loop crashed.*please report it/) },
  ]);
});
