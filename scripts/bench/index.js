// Times the built CLI as a whole process, and the code that it writes.
// Usage: npm run bench [runs|repositories|growth[:shape]|bundles[:package]|large[:package]|editor|output]
import { availableParallelism } from "node:os";
import { bundles, large } from "./bundles.js";
import { editor } from "./editor.js";
import { growth } from "./growth.js";
import { outputSpeed } from "./output.js";
import { repositories, runs } from "./runs.js";

const parts = { runs, repositories, growth, bundles, large, editor, output: outputSpeed };

/** As docs/speed.md has it. */
function asMarkdown(title, table) {
  const head = [title, ...Object.keys(Object.values(table)[0] ?? {})];
  const rows = Object.entries(table).map(([name, row]) => [name, ...Object.values(row)]);
  const rule = head.map((_, column) => (column === 0 ? "---" : "--:"));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

console.log(`Node ${process.version}, ${availableParallelism()} cores`);
for (const argument of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
  const [name, only] = argument.split(":");
  if (!Object.hasOwn(parts, name)) throw new Error(`no such part: ${name}`);
  console.log(`\n${asMarkdown(name, await parts[name](only))}`);
}
