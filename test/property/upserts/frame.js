// The program around an upsert: who holds the collection, which keys come, and what is recorded.
// TypeScript's parts stand between « and », and are left out of JavaScript.
import fc from "fast-check";
import { FOCUS, layOut, layouts } from "../support/layout.js";
import { usually } from "../support/templates.js";

const keySets = fc.constantFrom(
  { type: "string", keys: ['"a"', '"b"', '"a"', '""', '"b"', '"a"', '""'] },
  { type: "string", keys: ['"a"', '"constructor"', '"b"', '"constructor"', '"a"', '"toString"'] },
  { type: "number", keys: ["1", "NaN", "0", "1", "NaN", "2", "0"] },
);

export const keyExpressions = usually(
  "key",
  "item.key",
  "item.key",
  "nextKey()",
  "cursor",
  "pair[0]«!»",
  "item.shifty",
);

export const frames = fc.record({
  language: fc.constantFrom("js", "ts"),
  holding: fc.constantFrom("local", "closure", "parameter", "field", "property"),
  takenName: usually("", "value", "list", "entry", "seen", "existing", "stores"),
  keySet: keySets,
  layout: layouts,
});

const helpers = {
  log: "const log«: unknown[]» = [];",
  nextKey: "let turn = 0;\nconst nextKey = ()«: Key» => keys[turn++ % 3]«!»;",
  cursor: "let cursor«: Key» = keys[0]«!»;",
  note: "function note«<T>»(value«: T»)«: T» {\nlog.push(show(value));\nreturn value;\n}",
  fail: 'function fail«<T>»(value«: T», at«: number»)«: T» {\nif (at % 3 === 1) throw new RangeError("no");\nreturn value;\n}',
  pass: "const pass = «<T,>»(make«: () => T»)«: T» => [make].map((call) => call())[0]«!»;",
};

const show = `function show(value«: unknown»)«: unknown» {
if (value instanceof Map || value instanceof Set || Array.isArray(value)) return [...value].map(show);
return value && typeof value === "object" ? Object.entries(value).map(show) : typeof value + String(value);
}`;

/**
 * `body` runs once for each key, and names the collection `STORE`. `made` makes the collection, of type `type`.
 * `setUp` runs first, and `prelude` stands at the top of the file.
 */
export function inFrame(
  { language, holding, takenName, keySet, layout },
  { type, made, body, setUp = "", prelude = "", options },
) {
  const uses = (name) => new RegExp(`\\b${name}\\b`).test(body + setUp + prelude);
  const step = [
    uses("item") &&
      `const item = { key${uses("shifty") ? ", get shifty() { return keys[log.push(0) % 3]«!»; }" : ""} };`,
    uses("pair") && "const pair = [key];",
    uses("cursor") && "cursor = key;",
    takenName && `const ${takenName} = at;\nlog.push(${takenName});`,
    FOCUS.start,
    body,
    FOCUS.end,
  ]
    .filter(Boolean)
    .join("\n");
  const parameters = "key«: Key», at«: number»";
  const loop = (action) => `for (const [at, key] of keys.entries()) {
try {
${action}
} catch (error) {
log.push((error« as Error»).name, at);
}
}`;
  const declare = (word) => `${word} store«: ${type}» = ${made};`;
  const variable = declare(/STORE = /.test(body) ? "let" : "const");
  const end = (store) =>
    `return [log, show(${store === "store" ? (made.includes("new") ? "[...store]" : "{ ...store }") : store})];`;
  const [store, code] = {
    local: [
      "store",
      `export function run() {\n${variable}\n${setUp}\n${loop(step.replaceAll(/^return (.*);/gm, "log.push(show($1));\ncontinue;"))}\n${end("store")}\n}`,
    ],
    closure: [
      "store",
      `${variable}\nfunction step(${parameters})«: unknown» {\n${step}\nreturn at;\n}\nexport function run() {\n${setUp}\n${loop("log.push(show(step(key, at)));")}\n${end("store")}\n}`,
    ],
    parameter: [
      "store",
      `function step(store«: ${type}», ${parameters})«: unknown» {\n${step}\nreturn at;\n}\nexport function run() {\n${declare("const")}\n${setUp}\n${loop("log.push(show(step(store, key, at)));")}\n${end("store")}\n}`,
    ],
    field: [
      "this.store",
      `class Owner {\nstore«: ${type}» = ${made};\nstep(${parameters})«: unknown» {\n${step}\nreturn at;\n}\nrun() {\n${setUp}\n${loop("log.push(show(this.step(key, at)));")}\n${end("this.store")}\n}\n}\nexport function run() {\nreturn new Owner().run();\n}`,
    ],
    property: [
      "state.store",
      `const state«: { store: ${type} }» = { store: ${made} };\nfunction step(${parameters})«: unknown» {\n${step}\nreturn at;\n}\nexport function run() {\n${setUp}\n${loop("log.push(show(step(key, at)));")}\n${end("state.store")}\n}`,
    ],
  }[holding];
  const text = [
    `«type Key = ${keySet.type};»`,
    `const keys«: Key[]» = [${keySet.keys.join(", ")}];`,
    show,
    ...Object.entries(helpers).flatMap(([name, helper]) => (name === "log" || uses(name) ? helper : [])),
    prelude,
    code,
  ].join("\n");
  const source = text.replaceAll("STORE", store).replace(/«([^»]*)»/g, language === "ts" ? "$1" : "");
  return { language, options, text: layOut(source, layout) };
}
