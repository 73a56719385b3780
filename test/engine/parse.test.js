import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { parseAlone } from "../../src/analysis/project/parse.js";
import { toScript } from "../../src/workspace/sources.js";
import { loadFixtures } from "../support/fixture.js";
import { review } from "../support/review.js";

const samples = [
  "let a;",
  "import a = b.c;",
  'import a = require("a");',
  'import("a"); new.target; meta;',
  "f(() => import.meta.url);",
  "export {};",
  "export = a;",
  "export default 1;",
  "namespace N { export const a = 1; }",
  "export const a = 1; await (a); for await (const b of [await [a]]);",
];

test("a chain that is too long to recurse along is no error in a file that is ignored", () => {
  const text = `// iterfix-ignore-file\nconst s = ${Array(30_000).fill("q").join(" +\n")};\n`;
  expect(review("/a.js", text).problems).toEqual([]);
});

test("a tree has the parents, and is the module or script, that the compiler's own defaults give", () => {
  const described = (file) => {
    const links = [];
    const visit = (node) => {
      links.push(`${node.kind}@${node.pos} in ${node.parent?.kind}@${node.parent?.pos}`);
      ts.forEachChild(node, visit);
    };
    visit(file);
    return [ts.isExternalModule(file), links.join()];
  };
  const scripts = [...samples.map((text) => ({ path: "/a.ts", text })), ...loadFixtures()];
  for (const { path, text } of scripts.filter(({ path }) => path.endsWith(".ts"))) {
    const own = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
    expect.soft(described(parseAlone(toScript(path, text))), text).toEqual(described(own));
  }
});
