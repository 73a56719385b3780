// Reads the fixtures that test/fixtures/README.md describes.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ruleNames } from "../../src/transforms/catalog.js";

const root = fileURLToPath(new URL("../fixtures", import.meta.url));
const MARK = / *\/\/ <- ([^\r\n]*)/g;

export function loadFixtures() {
  return readdirSync(root, { recursive: true })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => ruleNames.includes(name.split("/")[0]) && /(?<!\.out|\.lib)\.[cm]?[jt]sx?$/.test(name))
    .sort()
    .map(loadFixture);
}

function loadFixture(name) {
  const path = join(root, name);
  const marked = readFileSync(path, "utf8");
  const [rule] = name.split("/");
  const expected = marked
    .split("\n")
    .flatMap((line, index) =>
      [...line.matchAll(MARK)]
        .flatMap(([, marks]) => marks.split(";").map((mark) => mark.trim()))
        .map((mark) => `${index + 1}: ${ruleNames.includes(mark.split(" ")[0]) ? mark : `${rule} ${mark}`}`),
    );
  const options = /^\/\/ options: (.*)/.exec(marked)?.[1].trim().split(" ") ?? [];
  return {
    name,
    path,
    outPath: path.replace(/\.\w+$/, ".out$&"),
    text: marked.replace(MARK, ""),
    expected,
    options: Object.fromEntries(options.map((option) => [...option.split("="), true])),
  };
}

/** A finding in the words of a mark. */
export function asMark(text, { start, rule, level, fix }) {
  const line = text.slice(0, start).split("\n").length;
  return `${line}: ${[rule, level, ...(fix ? [fix.safety, fix.form] : [])].join(" ")}`;
}
