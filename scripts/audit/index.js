// Compares today's bug findings on published packages with the labelled ones in labels.json.
// Usage: npm run audit-alarms [first|second|…|sixth]      (with a name: only lists the alarms of that held-out set)
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { findingsOf } from "../support/cli.js";
import { unpacked } from "../support/packages.js";
import { audited, heldOut } from "./packages.js";

/** Model-labelled. A place maps to whether the alarm is true, and the input or reason that shows it. */
const labels = JSON.parse(readFileSync(join(import.meta.dirname, "labels.json"), "utf8"));

const set = heldOut[process.argv[2]];
const found = new Set(
  Object.entries(set ?? audited).flatMap(([spec, paths]) =>
    findingsOf(unpacked(spec), ["--level", "bug", ...paths]).map(
      ({ file, line, rule }) => `${spec} ${file}:${line} ${rule}`,
    ),
  ),
);

if (set) {
  console.log([...found].join("\n"));
  process.exit();
}

const unlabelled = [...found].filter((place) => !Object.hasOwn(labels, place));
const gone = Object.keys(labels).filter((place) => !found.has(place));
for (const place of unlabelled) console.log(`new:  ${place}`);
for (const place of gone) console.log(`gone: ${place} (was ${labels[place].isTrue})`);

const table = {};
for (const [place, { isTrue }] of Object.entries(labels).filter(([place]) => found.has(place))) {
  for (const row of ["all", place.split(" ").at(-1)]) {
    const counts = (table[row] ??= { findings: 0, true: 0 });
    counts.findings++;
    counts.true += Number(isTrue);
    counts.percent = Math.floor((100 * counts.true) / counts.findings);
  }
}
console.table(table);
process.exitCode = unlabelled.length + gone.length > 0 ? 1 : 0;
