// Times the built CLI as a whole process, and the code that it writes.
// Usage: npm run bench [runs|growth|output]
import { availableParallelism } from "node:os";
import { growth } from "./growth.js";
import { outputSpeed } from "./output.js";
import { runs } from "./runs.js";

const parts = { runs, growth, output: outputSpeed };

console.log(`Node ${process.version}, ${availableParallelism()} cores`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) {
  if (!Object.hasOwn(parts, name)) throw new Error(`no such part: ${name}`);
  console.table(await parts[name]());
}
