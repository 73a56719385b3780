// Times the built CLI as a whole process, and the code that it writes.
// Usage: npm run bench [runs|growth[:shape]|editor|output]
import { availableParallelism } from "node:os";
import { editor } from "./editor.js";
import { growth } from "./growth.js";
import { outputSpeed } from "./output.js";
import { runs } from "./runs.js";

const parts = { runs, growth, editor, output: outputSpeed };

console.log(`Node ${process.version}, ${availableParallelism()} cores`);
for (const argument of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
  const [name, only] = argument.split(":");
  if (!Object.hasOwn(parts, name)) throw new Error(`no such part: ${name}`);
  console.table(await parts[name](only));
}
