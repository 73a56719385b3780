// Runs the CLI on published versions that hold a bug which their users reported.
// Usage: npm run real-bugs
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { findingsOf } from "../support/cli.js";
import { unpacked } from "../support/packages.js";

/** `place` is the faulty line, and `loop` the line of its loop or check where that is further away. */
const bugs = JSON.parse(readFileSync(join(import.meta.dirname, "bugs.json"), "utf8"));
const NEAR = 6;
const ONLY_SLOW = ["quadratic", "repeated work"];

const table = {};
for (const { spec, place, loop, kind } of bugs) {
  const [file, line] = place.split(":");
  const hits = findingsOf(unpacked(spec), [file]).filter(
    (finding) =>
      [Number(line), loop].some((wanted) => Math.abs(finding.line - wanted) <= NEAR) &&
      (finding.level === "bug" || (finding.level === "slow" && ONLY_SLOW.includes(kind))),
  );
  if (hits.length === 0) console.log(`missed: ${spec} ${place} (${kind})`);
  for (const row of ["all", kind]) {
    const counts = (table[row] ??= { bugs: 0, found: 0, fixed: 0, "fixed with --unsafe": 0 });
    counts.bugs++;
    counts.found += Number(hits.length > 0);
    counts.fixed += Number(hits.some(({ fix }) => fix && fix.safety !== "unsafe"));
    counts["fixed with --unsafe"] += Number(hits.some(({ fix }) => fix));
  }
}
console.table(table);
