// Commits and whole repositories, made of published packages.
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { corpus } from "../support/corpus.js";
import { nameOf, unpacked } from "../support/packages.js";
import { inFolder, measure } from "./measure.js";

const BUGGY_FILE = "matrix-js-sdk/src/webrtc/call.ts";

function copyCorpus(target) {
  for (const [spec, folders] of Object.entries(corpus)) {
    for (const folder of folders)
      cpSync(join(unpacked(spec), folder), join(target, nameOf(spec), folder), { recursive: true });
  }
}

const fiveOf = (paths) => paths.filter((_, index) => index % Math.ceil(paths.length / 5) === 0);

export const runs = () =>
  inFolder({}, (root) => {
    const repo = join(root, "0");
    copyCorpus(repo);
    const sources = readdirSync(repo, { recursive: true })
      .filter((path) => /(?<!\.d)\.[jt]s$/.test(path))
      .sort();
    const where = (test) => fiveOf(sources.filter((path) => test(readFileSync(join(repo, path), "utf8"))));
    const plain = where((text) => !/\b(?:for|while|forEach|splice|has|get|push|await)\b/.test(text));
    const sizeable = where(({ length }) => length > 8000 && length < 40_000);
    const json = (cwd, paths, times) => measure(cwd, ["--format", "json", "--no-cache", ...paths], times);
    const table = {
      "5 files with no loop or look-up": json(repo, plain, 9),
      "6 sizeable files, one with a bug": json(repo, [...sizeable, BUGGY_FILE], 9),
      [`${sources.length} files`]: json(repo, ["."], 3),
      [`${sources.length} files, as a patch`]: measure(repo, ["--no-cache"], 1),
    };
    process.env.ITERFIX_CACHE_DIR = join(root, "cache");
    const edit = () => appendFileSync(join(repo, BUGGY_FILE), `export const edited${Date.now()} = 1;\n`);
    table["the same, filling the cache"] = measure(repo, ["--format", "json"], 1);
    table["again, nothing edited"] = measure(repo, ["--format", "json"], 3);
    table["again, one file edited"] = measure(repo, ["--format", "json"], 3, edit);
    for (let copy = 1; copy < 10; copy++) copyCorpus(join(root, String(copy)));
    return { ...table, [`${sources.length * 10} files`]: json(root, ["."], 1) };
  });
