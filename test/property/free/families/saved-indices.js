// Indices that are kept in a list, a variable or a closure while the array changes. The bug strikes when one
// is used after its element has moved or gone.
import fc from "fast-check";
import { fillIn } from "../../support/templates.js";
import { arrayOf, hasOddValues, kinds, small, valueLists } from "../elements.js";
import { any, code, rarely, weighted } from "../grammar.js";

const condition = any("items[i]FIELD > limit", "items[i]FIELD === limit", "!items[i]", "i % 2 === 0");
const change = any(
  "items.shift();",
  "items.unshift(FRESH);",
  "items.push(FRESH);",
  "items[0] = FRESH;",
  "items.reverse();",
);
const spliceAt = (at) => `items.splice(«probe.use(»${at}«)», 1);`;

const mark = rarely(
  "marked.push(«probe.save(»i«)»);",
  "marked.unshift(«probe.save(»i«)»);",
  "marked.push(«probe.save(»i«)», i);",
  "marked.push(«probe.save(»i + 1«)»);",
  "marked.push(«probe.save(»i«)»);\nitems[i] = FRESH;",
);

const collect = any(
  code`for (let i = 0; i < items.length; i++) {\nif (${condition}) {\n${mark}\n}\n}`,
  code`items.forEach((item, i) => {\nif (${condition}) {\n${mark}\n}\n});`,
);

const marking = weighted(
  [
    6,
    code`const marked‹: number[]› = [];\n${collect}\n${rarely("", collect, change, "marked.reverse();", "marked.sort((a, b) => b - a);")}`,
  ],
  [1, "const marked = order;«order.forEach((at) => probe.save(at));»"],
);

const turn = code`${rarely("", "console.log(at);", "console.log(items[at]);", change)}\n${spliceAt("at")}\n${rarely("", "console.log(items.length);", change)}`;

const inList = code`${marking}\n${any(
  code`for (const at of marked) {\n${turn}\n}`,
  code`marked.forEach((at) => {\n${turn}\n});`,
  code`for (let k = 0; k < marked.length; k++) {\n${spliceAt("marked[k]")}\n}`,
)}\n${rarely("", "console.log(marked);")}`;

const inVariables = code`const first = «probe.save(»items.findIndex((item) => itemFIELD === limit)«)»;
  const second = «probe.save(»items.findIndex((item) => itemFIELD > 2)«)»;
  if (first === -1 || second === -1) {\nreturn items;\n}
  ${any(spliceAt("first"), change)}\n${spliceAt("second")}`;

const inFunction = code`export function main(items‹: (ELEMENT)[]›, limit‹: number›, order‹: number[]›) {«probe.follow(items);»
  ${weighted([5, inList], [1, inVariables])}\nreturn items;\n}`;

const inClosure = code`const items‹: (ELEMENT)[]› = [];«probe.follow(items);»
  export function add(${any("item‹: ELEMENT›) {", "item‹: ELEMENT›) {", "value‹: ELEMENT›) {\nconst item = { value };")}
  ${any("const at = items.push(item) - 1;", "const at = items.length;\nitems.push(item);")}«probe.save(at);»
  return () => {\n${rarely("", "console.log(at);", "console.log(items[at]);")}\n${spliceAt("at")}\n};\n}
  ${rarely("", code`export function change() {\n${change}\n}`)}
  export function report() {\nconsole.log(items.map((item) => item));\n}`;

export const savedIndices = (kind) => ({
  sources: weighted([3, inFunction], [1, inClosure]).map((text) => fillIn(text, kinds[kind])),
  inputs: fc.record({ values: valueLists, limit: small, order: fc.array(fc.nat(3), { maxLength: 3 }) }),
  mayThrow: ({ values }) => hasOddValues(values),
  drive({ main, add, change, report }, { values, limit, order }) {
    const items = arrayOf(values, kind);
    const indices = [...order];
    if (main) return [main(items, limit, indices), items, indices];
    const removers = Array.from(items, (item) => add(item));
    change?.();
    for (const at of order) removers[at]?.();
    return report();
  },
});
