// A search, and a splice at what it found. The bug strikes when a search misses.
import fc from "fast-check";
import { fillIn } from "../../support/templates.js";
import { arrayOf, hasOddValues, kinds, small, valueLists } from "../elements.js";
import { any, code, rarely, some, weighted } from "../grammar.js";
import { ALWAYS } from "../oracles.js";

const search = code`«probe.found(»${rarely(
  any("items.indexOf(target)", "items.lastIndexOf(target)", "items.findIndex((item) => itemFIELD === limit)"),
  "items.indexOf(target, 1)",
  "items.findIndex((item) => console.log(item) || item === target)",
  "items.indexOf(others.pop())",
)}«)»`;

const spliceAt = (at) =>
  weighted(
    [8, code`items.splice(${at}, 1);`],
    [1, code`items.splice(${at}, 1, ${ALWAYS});`],
    [1, code`items.splice(${at}${any("", ", 2", ", limit", " + 1, 1")});`],
    [1, code`const [taken] = items.splice(${at}, 1);\nconsole.log(takenFIELD);`],
    [1, code`console.log(items.splice(${at}, 1)[0]FIELD);`],
  );

const unrelated = any(
  `console.log(${ALWAYS});`,
  "console.log(items.length);",
  "items.push(target);",
  "others.pop();",
);
const related = any(
  "console.log(at);",
  "console.log(items[at]);",
  "others.splice(at, 1);",
  "items.splice(at, 0, target);",
  "at++;",
);
const extra = (statement) => weighted([3, ""], [1, some(statement, 2)]);

// The first two also fail on an element that is found first.
const test = any(
  code`«probe.strikeIf(at === 0), »${any("at", "at > 0")}`,
  "at !== undefined",
  "at >= 0",
  "at < items.length",
  "limit > 1",
);

const tested = code`if (${test}) {
  ${spliceAt("at")}\n}${any("", ' else {\nconsole.log("none");\n}')}`;

const removal = any(
  code`${extra(unrelated)}\n${spliceAt(search)}\n${extra(unrelated)}`,
  code`DECLARE at = ${search};\n${extra(any(related, unrelated))}\n${rarely(spliceAt("at"), tested)}\n${extra(any(related, unrelated))}`,
);

const work = weighted(
  [6, removal],
  [1, code`while (items.length > limit) {\n${removal}\n}`],
  [1, code`for (const target of others.slice()) {\n${removal}\n}`],
  [
    1,
    code`if (${any("limit > 1", "items.length > 0", "items.includes(target)")}) {\n${removal}\n} else {\n${unrelated}\n}`,
  ],
);

export const searches = (kind) => ({
  sources:
    code`export function main(items‹: (ELEMENT)[]›, others‹: (ELEMENT)[]›, target‹: ELEMENT›, limit‹: number›) {\n${work}\n}`.map(
      (text) => fillIn(text, { DECLARE: text.includes("at++") ? "let" : "const", ...kinds[kind] }),
    ),
  inputs: fc.record({ values: valueLists, target: rarely(small, NaN), limit: small }),
  mayThrow: ({ values }) => hasOddValues(values),
  drive({ main }, { values, target, limit }) {
    const items = arrayOf([...values, target], kind);
    const sought = items.pop();
    const others = items.slice();
    return [main(items, others, sought, limit), items, others];
  },
});
