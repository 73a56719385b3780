// Commits and whole repositories, made of published packages.
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { corpus } from "../support/corpus.js";
import { nameOf, unpacked } from "../support/packages.js";
import { inFolder, measure } from "./measure.js";
import { race } from "./peers.js";

const BUGGY_FILE = "matrix-js-sdk/src/webrtc/call.ts";
const LOOP_OR_LOOKUP =
  /\b(?:for|while|do|forEach|each|map|filter|reduce|some|every|find|splice|has|get|push|await|then)\b/;

function copyCorpus(target) {
  for (const [spec, folders] of Object.entries(corpus)) {
    for (const name of [...folders, "package.json"])
      cpSync(join(unpacked(spec), name), join(target, nameOf(spec), name), { recursive: true });
  }
}

const sourcesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => /(?<!\.d)\.[jt]s$/.test(path))
    .sort();

const fiveOf = (paths) => paths.filter((_, index) => index % Math.ceil(paths.length / 5) === 0);

export const runs = () =>
  inFolder({}, (root) => {
    const repo = join(root, "repo");
    copyCorpus(repo);
    cpSync(join(unpacked("three@0.160.0"), "build/three.js"), join(root, "bundle/three.js"));
    const sources = sourcesIn(repo);
    const where = (test) => fiveOf(sources.filter((path) => test(readFileSync(join(repo, path), "utf8"))));
    const plain = where((text) => !LOOP_OR_LOOKUP.test(text));
    const sizeable = where(({ length }) => length > 8000 && length < 40_000);
    let edits = 0;
    const edit = () => appendFileSync(join(repo, BUGGY_FILE), `export const edit${++edits} = 1;\n`);
    return {
      "5 files with no loop or look-up": race(repo, plain, 5),
      "6 sizeable files, one with a bug": race(repo, [...sizeable, BUGGY_FILE], 5),
      [`${sources.length} files`]: race(repo, ["."], 1),
      "The same with the cache, one file edited": race(repo, ["."], 3, { cache: root, before: edit }),
      "A 1.3 MB untyped bundle": race(join(root, "bundle"), ["."], 2),
    };
  });

/** The corpus once, and ten times side by side. */
export const repositories = () =>
  inFolder({}, (root) => {
    for (let copy = 0; copy < 10; copy++) copyCorpus(join(root, String(copy)));
    const once = join(root, "0");
    const [few, many] = [once, root].map((folder) => sourcesIn(folder).length);
    return inFolder({}, (cache) => {
      const cached = () => measure(root, [], 1, { ITERFIX_CACHE_DIR: cache });
      return {
        [`${few} files`]: measure(once, ["--no-cache"], 1),
        [`${many} files`]: measure(root, ["--no-cache"], 1),
        "The same, filling the cache": cached(),
        "The same, from the cache": cached(),
      };
    });
  });
