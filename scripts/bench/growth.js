// Generated code at one size and at ten times that size. Each run makes the whole patch.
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

const shapes = {
  "files, each with a bug": [
    300,
    (size) => Object.fromEntries(repeat(size, (n) => [`${n % 20}/${n}.js`, prune(n)])),
  ],
  "functions in a file, each with a bug": [200, (size) => ({ "a.js": repeat(size, prune).join("") })],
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
};

export async function growth() {
  const table = {};
  for (const [name, [size, make]] of Object.entries(shapes)) {
    const time = (count) => inFolder(make(count), (folder) => measure(folder, ["."], 3).seconds);
    const [small, large] = [await time(size), await time(size * 10)];
    table[name] = { size, seconds: small, "at ten times": large, ratio: Number((large / small).toFixed(1)) };
  }
  return table;
}
