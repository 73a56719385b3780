// Generated code at one size and at ten times that size. Each run makes the whole patch, without the cache.
import { inFolder, measure } from "./measure.js";

const repeat = (count, make) => Array.from({ length: count }, (_, n) => make(n));

const loop = (n) =>
  `  for (let i = 0; i < xs.length; i++) {\n    if (xs[i] === ${n}) xs.splice(i, 1);\n  }\n`;
const upsert = (n) => `  if (!groups.has(${n})) groups.set(${n}, []);\n  groups.get(${n})!.push(x);\n`;
const prune = (n) => `export function prune${n}(xs) {\n${loop(n)}}\n`;

const chain = (depth) => `const xs = [1, 2, 3];
export function walk() {
  for (const x of xs) step0(x);
}
${repeat(depth, (n) => `function step${n}(x) {\n  step${n + 1}(x);\n}\n`).join("")}
function step${depth}(x) {
  if (xs.includes(x)) xs.splice(xs.indexOf(x), 1);
}
`;

const caller = (from) => `import { drop0 } from "${from}";
export function walk(xs) {
  for (const x of xs) drop0(xs, x);
}
`;
const dropper = (n) => `export function drop${n}(xs, x) {
  if (xs.includes(x)) xs.splice(xs.indexOf(x), 1);
}
`;
const relay = (n) => `import { drop${n + 1} } from "./${n + 1}.js";
export function drop${n}(xs, x) {
  drop${n + 1}(xs, x);
}
`;

/** Untyped classes that call each other's methods, as in a bundle. */
const widget = (n) => `function Widget${n}(parent) {
  this.parent = parent;
  this.children = [];
}
Widget${n}.prototype.update = function (time) {
  for (var i = 0; i < this.children.length; i++) this.children[i].update(time);
  this.parent.draw${n % 50}(this);
};
Widget${n}.prototype.draw${n % 50} = function (child) {
  if (child.isNew) this.children.push(child);
};
Widget${n}.prototype.drop = function (child) {
  var at = this.children.indexOf(child);
  if (at !== -1) this.children.splice(at, 1);
};
`;

/** The same, but each loop may reach the removal of every class. */
const leavingWidget = (n) =>
  widget(n).replace("this.parent.draw", "if (time > this.end) this.parent.drop(this);\n  $&");

const shapes = {
  "files, each with a bug": [
    300,
    (size) => Object.fromEntries(repeat(size, (n) => [`${n % 20}/${n}.js`, prune(n)])),
  ],
  "functions in a file, each with a bug": [2000, (size) => ({ "a.js": repeat(size, prune).join("") })],
  "loops in one function": [
    200,
    (size) => ({ "a.js": `export function prune(xs) {\n${repeat(size, loop).join("")}}\n` }),
  ],
  "upserts in one function": [
    200,
    (size) => ({
      "a.ts": `export function add(groups: Map<number, string[]>, x: string) {\n${repeat(size, upsert).join("")}}\n`,
    }),
  ],
  "calls between a loop and its removal": [500, (size) => ({ "a.js": chain(size) })],
  "untyped classes with a method of one name": [100, (size) => ({ "a.js": repeat(size, widget).join("") })],
  "such classes, each with a bug": [30, (size) => ({ "a.js": repeat(size, leavingWidget).join("") })],
  "files between a loop and its removal": [
    200,
    (size) => ({
      ...Object.fromEntries(repeat(size, (n) => [`${n}.js`, relay(n)])),
      [`${size}.js`]: dropper(size),
      "a.js": caller("./0.js"),
    }),
  ],
  "modules behind a barrel, each with a caller": [
    200,
    (size) => ({
      ...Object.fromEntries(repeat(size, (n) => [`lib/${n}.js`, dropper(n)])),
      ...Object.fromEntries(
        repeat(size, (n) => [`${n}.js`, caller("./lib/index.js").replaceAll("drop0", `drop${n}`)]),
      ),
      "lib/index.js": repeat(size, (n) => `export * from "./${n}.js";\n`).join(""),
    }),
  ],
};

/** `only` picks the shapes whose names hold it. */
export async function growth(only = "") {
  const table = {};
  for (const [name, [size, make]] of Object.entries(shapes).filter(([name]) => name.includes(only))) {
    const run = (count) => inFolder(make(count), (folder) => measure(folder, ["--no-cache", "."], 1));
    const [small, large] = [await run(size), await run(size * 10)];
    table[name] = { size, "CPU seconds": small.cpu, "at ten times": large.cpu, "peak MB": large.megabytes };
  }
  return table;
}
