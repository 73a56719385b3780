// Rewrites installed copies of published packages, and checks that each behaves as before.
// Usage: npm run real-programs [name]
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { diffLines } from "diff";
import { findingsOf } from "../support/cli.js";
import { installed, nameOf } from "../support/packages.js";
import { exercises } from "./exercises.js";

const chosen = Object.entries(exercises).filter(([spec]) => spec.includes(process.argv[2] ?? ""));
for (const [spec, { folders, checks, isRun, holds = isDeepStrictEqual }] of chosen) {
  const project = installed(spec);
  const original = join(project, "node_modules", nameOf(spec));
  const [copy, coverage] = [join(project, "copy"), join(project, "coverage")];
  for (const folder of [copy, coverage]) rmSync(folder, { recursive: true, force: true });
  cpSync(original, copy, { recursive: true });

  const before = exercise(spec, copy, original);
  const fixed = findingsOf(copy, ["--write", ...folders]).filter(({ fix }) => fix && fix.safety !== "unsafe");
  const after = exercise(spec, copy, original, isRun && coverage);
  const files = [...new Set(fixed.map(({ file }) => file))];
  const reach = isRun ? `, ${linesRun(files, original, copy, coverage)}` : "";
  const verdict = fixed.length === 0 ? "NO FIX FIRED" : holds(before, after) ? "yes" : "NO";
  console.log(`${spec}: ${fixed.length} fixes in ${files.length} files${reach}; ${checks}: ${verdict} `);
  if (verdict !== "yes") process.exitCode = 1;
}

/** In a process of its own, so that nothing stays loaded from before the rewrite. */
function exercise(spec, root, original, coverage) {
  const module = JSON.stringify(import.meta.resolve("./exercises.js"));
  const code = `const { exercises } = await import(${module});
    const [spec, ...folders] = process.argv.slice(1);
    process.stdout.write(JSON.stringify(await exercises[spec].run(...folders)));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", code, spec, root, original], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    env: { ...process.env, NODE_V8_COVERAGE: coverage || undefined },
  });
  return JSON.parse(output);
}

/** How many of the new lines the exercise ran, by V8's own count. */
function linesRun(files, original, copy, coverage) {
  const scripts = readdirSync(coverage).flatMap(
    (name) => JSON.parse(readFileSync(join(coverage, name), "utf8")).result,
  );
  const runs = files.flatMap((file) => {
    const url = pathToFileURL(join(copy, file)).href;
    const ranges =
      scripts.find((script) => script.url === url)?.functions.flatMap((routine) => routine.ranges) ?? [];
    const [old, text] = [original, copy].map((root) => readFileSync(join(root, file), "utf8"));
    // Ranges come outermost first.
    const ran = (offset) =>
      ranges.findLast(({ startOffset, endOffset }) => startOffset <= offset && offset < endOffset)?.count > 0;
    return newLineOffsets(old, text).map(ran);
  });
  return `${runs.filter(Boolean).length} of ${runs.length} new lines run`;
}

function newLineOffsets(old, text) {
  let offset = 0;
  return diffLines(old, text).flatMap(({ added, removed, value }) => {
    const start = offset;
    if (!removed) offset += value.length;
    return added
      ? [...value.matchAll(/^\s*(?=\w)/gm)].map(({ 0: indent, index }) => start + index + indent.length)
      : [];
  });
}
