// Times code before and after its safe fix, at 1,000 and 100,000 elements.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { findingsOf } from "../support/cli.js";
import { inFolder } from "./measure.js";

const SIZES = [1000, 100_000];
const MILLISECONDS_EACH = 300;

const backward = (test) => `for (let i = xs.length - 1; i >= 0; i--) if (${test}) xs.splice(i, 1);`;
const onCopy = (test) => `let ys = xs.slice(); ${backward(test).replaceAll("xs", "ys")} return ys;`;

/** Each is the body of a function that is given `xs`, the numbers from 0 up. */
const samples = {
  "remove-if, half go": backward("xs[i] % 2 === 0"),
  "remove-if, 1% go": backward("xs[i] % 100 === 0"),
  "remove-if, one goes": backward("xs[i] === 7"),
  "remove-if, none goes": backward("xs[i] === -1"),
  "filter, half go": onCopy("xs[i] % 2 === 0"),
  "filter, 1% go": onCopy("xs[i] % 100 === 0"),
  "filter, none goes": onCopy("xs[i] === -1"),
  clear: "while (xs.length > 0) xs.shift();",
  "index, all distinct": `const out: number[] = [];
    for (const x of xs) { if (!out.includes(x)) out.push(x); }
    return out;`,
  "index, ten distinct": `const out: number[] = [];
    for (const x of xs) { const key = x % 10; if (!out.includes(key)) out.push(key); }
    return out;`,
  "upsert, grouping": `const groups = new Map<number, number[]>();
    for (const x of xs) {
      const key = x % 100;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(x);
    }
    return groups;`,
  "upsert, counting": `const counts = new Map<number, number>();
    for (const x of xs) {
      const key = x % 100;
      if (counts.has(key)) counts.set(key, counts.get(key)! + 1);
      else counts.set(key, 1);
    }
    return counts;`,
};

/** The best time of one call, in microseconds. */
function time(source, size) {
  const run = new Function(
    `${transformSync(source.replace("export ", ""), { loader: "ts" }).code} return run;`,
  )();
  const numbers = Array.from({ length: size }, (_, n) => n);
  let best = Infinity;
  for (const end = performance.now() + MILLISECONDS_EACH; performance.now() < end;) {
    const xs = numbers.slice();
    const start = performance.now();
    run(xs);
    best = Math.min(best, performance.now() - start);
  }
  return Number((best * 1000).toPrecision(2));
}

export async function outputSpeed() {
  const table = {};
  for (const [name, body] of Object.entries(samples)) {
    const before = `export function run(xs: number[]) {\n    ${body}\n}\n`;
    const after = await inFolder({ "a.ts": before }, (folder) => {
      if (findingsOf(folder, ["--write"])[0]?.fix?.safety !== "safe") throw new Error(`${name}: no safe fix`);
      return readFileSync(join(folder, "a.ts"), "utf8");
    });
    const columns = SIZES.flatMap((size) => [
      [`µs before, ${size}`, time(before, size)],
      [`µs after, ${size}`, time(after, size)],
    ]);
    table[name] = Object.fromEntries(columns);
  }
  return table;
}
