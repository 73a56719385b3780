// Loops over the live lists of the DOM, URLSearchParams and Headers. The bug strikes when the list changes and
// one of its first members is not met exactly once.
import fc from "fast-check";
import { JSDOM } from "jsdom";
import { fillIn } from "../../support/templates.js";
import { any, code, rarely, some, weighted } from "../grammar.js";

function bodyOf(condition, change, statement) {
  const extra = weighted([4, ""], [1, some(statement, 2)]);
  return weighted(
    [4, code`${extra}\nif (${condition}) {\n${change}\n${extra}\n}\n${extra}`],
    [1, code`${extra}\n${change}`],
  );
}

const indexed = (head) => `${head} {«probe.meet(nodes[i]);»\nBODY\n}`;
const FORWARD = "for (let i = 0; i < nodes.length; i++)";

const nodeLoop = weighted(
  [3, { LOOP: indexed(FORWARD), NODE: "nodes[i]" }],
  [2, { LOOP: indexed(FORWARD).replace("BODY", "const node = nodes[i];\nBODY"), NODE: "node" }],
  [3, { LOOP: "for (const node of nodes) {«probe.meet(node);»\nBODY\n}", NODE: "node" }],
  [
    2,
    any(
      "for (let i = 1; i < nodes.length; i++)",
      "for (let i = 0; i < nodes.length - 1; i++)",
      "for (let i = 0, end = nodes.length; i < end; i++)",
      "for (let i = nodes.length - 1; i >= 0; i--)",
    ).map((head) => ({ LOOP: indexed(head), NODE: "nodes[i]" })),
  ],
);

const nodeBody = bodyOf(
  rarely(
    any('NODE.id === "a"', 'NODE.id !== "b"'),
    "nodes.length > 1",
    "NODE.nextSibling",
    "NODE === nodes[0]",
  ),
  rarely(
    any("NODE.remove();", "list.removeChild(NODE);", "NODE.parentNode.removeChild(NODE);"),
    'NODE.classList.remove("row");',
    "list.appendChild(NODE);",
    "list.lastChild.remove();",
    'NODE.replaceWith(document.createElement("li"));',
  ),
  any(
    "console.log(NODE.id);",
    "console.log(nodes.length);",
    "console.log(nodes[0]);",
    'NODE.title = "seen";',
    'if (NODE.id === "b") {\nlist.append(document.createElement("li"));\n}',
    'if (NODE.id === "c") {\nbreak;\n}',
  ),
);

const nodeList = any(
  "list.children",
  "list.childNodes",
  'list.getElementsByTagName("li")',
  'list.getElementsByClassName("row")',
);
const names = fc.record({ values: fc.array(any("a", "b", "c"), { maxLength: 3 }) });
const { document } = new JSDOM().window;

export const domWalks = {
  sources: fc
    .tuple(
      code`export function main() {\nconst list = document.querySelector("ul")‹!›;
        const nodes = ${nodeList};«probe.expect(() => nodes);»\nLOOP\nreturn list;\n}`,
      nodeLoop,
      nodeBody,
    )
    .map(([frame, { LOOP, NODE }, BODY]) => fillIn(frame, { LOOP, BODY, NODE })),
  inputs: names,
  // A run in jsdom costs as much as ten others.
  inputCount: 10,
  globals({ values }) {
    const list = document.createElement("ul");
    for (const id of values)
      list.append(Object.assign(document.createElement("li"), { id, className: "row" }));
    // The list stays out of the page, since jsdom is slow to attach it.
    return { document: { querySelector: () => list, createElement: (tag) => document.createElement(tag) } };
  },
  drive: ({ main }) => main(),
};

const MEET = "«probe.meet(name);»";

const pairLoop = any(
  `for (const [name, value] of pairs) {${MEET}\nBODY\n}`,
  `for (const [name, value] of pairs.entries()) {${MEET}\nBODY\n}`,
  `pairs.forEach((value, name) => {${MEET}\nBODY\n});`,
  `for (const name of pairs.keys()) {${MEET}\nconst value = pairs.get(name);\nBODY\n}`,
);

const pairBody = bodyOf(
  rarely(any('name === "a"', 'name !== "b"', 'value === "1"'), 'pairs.has("c")'),
  rarely(
    "pairs.delete(name);",
    'pairs.delete("c");',
    'pairs.delete(name);\npairs.set("x" + name, value);',
    "pairs.append(name, value);",
  ),
  any(
    "console.log(name, value);",
    "console.log([...pairs]);",
    'pairs.set(name, "1");',
    'if (pairs.has("c")) {\npairs.set("c", "1");\n}',
    'if (name === "b") {\npairs.append("z", "1");\n}',
  ),
);

export const pairWalks = {
  sources: fc
    .tuple(
      code`export function main(input‹: [string, string][]›) {
        const pairs = new ${any("URLSearchParams", "Headers")}(input);«probe.expect(() => pairs.keys());»
        ${pairLoop}\nreturn [...pairs];\n}`,
      pairBody,
    )
    .map(([frame, BODY]) => fillIn(frame, { BODY })),
  inputs: names,
  drive: ({ main }, { values }) => main(values.map((name, at) => [name, String(at)])),
};
