// The quick look before the summaries shares what it learns among loops, and must lose no finding for that.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { review } from "../support/review.js";
import { forPrograms, patience } from "./support/programs.js";

const look = vi.hoisted(() => ({ isOn: true }));

vi.mock("../../src/analysis/collections/may-change.js", async (original) => {
  const real = await original();
  const switched =
    (ask) =>
    (...question) =>
      !look.isOn || ask(...question);
  return {
    ...real,
    mayChange: switched(real.mayChange),
    mayPerhapsChange: switched(real.mayPerhapsChange),
    withQuickLook: (recognizer) =>
      Object.assign(recognizer, {
        mayLeadToRemoval: switched(real.withQuickLook(recognizer).mayLeadToRemoval),
      }),
  };
});

const oneOf = fc.constantFrom;
const filled = (parts, ...values) =>
  fc.tuple(...values).map((chosen) => String.raw({ raw: parts }, ...chosen));

const list = oneOf("children", "children", "parts", "groups[key]", "groups[x]", "all()");
const method = oneOf("update", "update", "drop", "drop", "detach");
const object = oneOf("this", "this", "x", "this.parent", "x.parent", "this.parent.parent", "world", "owner");
const collection = fc.oneof(filled`${object}.${list}`, filled`${object}.${list}`, oneOf("x", "loose"));
const value = oneOf("x", "x", "this", "x.twin", "false");

const step = fc.oneof(
  filled`${object}.${method}(${value}, key);`,
  filled`${object}.${method}(${collection}, ${value});`,
  filled`x.${method}(this);`,
  filled`cut(${collection}, ${value});`,
  filled`${collection}.splice(${collection}.findIndex((other) => other.twin === x), 1);`,
  filled`{ const list = ${collection}, at = list.indexOf(${value}); if (at !== -1) list.splice(at, 1); }`,
  filled`(${collection} ?? []).${oneOf("shift()", "unshift(x)", "push(x)")};`,
  filled`owner.drop = (x) => cut(${collection}, x);`,
  filled`${oneOf("if (key)", "x.parent = null;")} ${object}.${method}(x);`,
);
const statement = fc.oneof(
  step,
  filled`for (const x of ${collection}) { ${step} }`,
  filled`${collection}.forEach((x) => { ${step} });`,
  filled`each(${collection}, (x) => { ${step} });`,
);
const body = fc.array(statement, { maxLength: 2 }).map((statements) => statements.join("\n"));
const members = filled`children = []; parts = []; groups = {}; all() { return this.parts; }
  update(x, key) { ${body} }
  drop(x, key) { ${body} }
  detach(x, key, owner) { ${body} }`;

const bundle = fc.array(members, { minLength: 2, maxLength: 6, size: "max" }).map(
  (classes) => `
    ${classes.map((text, n) => `export class C${n} ${n % 3 === 2 ? "extends C0" : ""} { ${text} }`).join("\n")}
    const world = new C1(), loose = [];
    function cut(list, x) { const at = list.indexOf(x); if (at !== -1) list.splice(at, 1); }
    function each(list, visit) { for (let i = 0; i < list.length; i++) visit(list[i]); }`,
);

function findingsIn(text, isOn) {
  look.isOn = isOn;
  const { status, findings } = review("/bundle.js", text);
  expect(status).toBe("checked");
  return findings.map(({ rule, start, fix }) => ({ rule, start, fix }));
}

test("classes that call each other have the same findings without the quick look", patience, async () => {
  const tally = await forPrograms(bundle, { quick: 60, share: 0.05 }, (text, { count }) => {
    const findings = findingsIn(text, true);
    expect(findings).toEqual(findingsIn(text, false));
    if (findings.some(({ rule }) => rule === "indirect-erase")) count("indirect");
  });
  expect(tally.indirect / tally.programs).toBeGreaterThan(0.1);
});
