import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import { describe, expect, it } from "vitest";
import { namesakesIn } from "../../src/analysis/node-index.js";
import { bodySpansIn } from "../../src/analysis/tree/body-spans.js";
import { Codebase } from "../../src/engine/review.js";
import { isSourceName, toScript } from "../../src/workspace/sources.js";
import { host, review } from "../support/review.js";

/** Makes a body long enough to be put off. */
const filler = "work(first, second);\n".repeat(8);

function outline(file) {
  const lines = [];
  const visit = (parent) => (node) => {
    lines.push(
      `${node.kind} ${node.pos}-${node.end} ${node.parent === parent} ${ts.isToken(node) && node.text}`,
    );
    ts.forEachChild(node, visit(node), (list) => {
      lines.push(`list ${list.pos}-${list.end}`);
      list.forEach(visit(node));
    });
  };
  ts.forEachChild(file, visit(file));
  return lines.join("\n");
}

const treesOf = (script) => [true, false].map((defers) => new Codebase(host, defers).parse(script));

describe("a tree whose function bodies are parsed late", () => {
  it("is the tree of a whole parse, for this project's source and fixtures", () => {
    const scripts = ["src", "test/fixtures"].flatMap((folder) =>
      readdirSync(folder, { recursive: true })
        .filter(isSourceName)
        .map((name) => toScript(join(folder, name), readFileSync(join(folder, name), "utf8"))),
    );
    expect(scripts.flatMap(bodySpansIn).length).toBeGreaterThan(1000);
    for (const script of scripts) {
      const [late, whole] = treesOf(script);
      expect(outline(late), script.path).toBe(outline(whole));
    }
  }, 60_000);

  it.each([
    ["braces in strings and comments", "a.js", `function f() { "}"; '{'; /* } */ // }\n${filler} }`],
    ["nested templates", "a.js", `function f() { \`}\${\`\${{ a: "}" }.a}\`}$\`; ${filler} }`],
    ["regular expressions", "a.js", `function f() { if (a) /}/.test(b); ${filler} return /[/}]/; }`],
    ["divisions", "a.ts", `function f() { a = b++ / c; d = e! / (g) / h[0] / i.in / 2; ${filler} }`],
    ["await and yield", "a.js", `async function* f() { await (a); yield (b); ${filler} }`],
    ["await and yield as names", "a.js", `function f() { await (a); yield (b); ${filler} }`],
    ["a return type", "a.ts", `class A { f(): Promise<{ a: 1 }> { ${filler} } }`],
    ["a class that extends a call", "a.js", `class A extends mix(B) { f() { ${filler} } }`],
    ["a function type", "a.ts", `type F = () => { ${"name: string;\n".repeat(12)} };`],
    ["a block after a call", "a.js", `function f() { g()\n{ ${filler} } }`],
    ["a shebang", "a.js", `#!/usr/bin/env node\nconst f = () => { ${filler} };`],
  ])("is so with %s", (_, path, text) => {
    const script = toScript(path, text);
    expect(bodySpansIn(script)).toHaveLength(1);
    const [late, whole] = treesOf(script);
    expect(outline(late)).toBe(outline(whole));
  });

  it("finds a name that is spelled with an escape", () => {
    const [late] = treesOf(toScript("a.js", `function f() { \\u0061bc = 1; ${filler} }`));
    expect(namesakesIn(late, "abc")).toHaveLength(1);
  });

  it("gives no finding in a file that has a syntax error in some other function", () => {
    const bug = `function prune(xs, x) { xs.splice(xs.indexOf(x), 1); }\n`;
    expect(review("/a.js", `${bug}function other() { ${filler} }`).findings).toHaveLength(1);
    const { findings, problems } = review("/a.js", `${bug}function other() { let = = 1; ${filler} }`);
    expect(findings).toEqual([]);
    expect(problems).toMatchObject([{ severity: "error", message: expect.stringContaining("syntax error") }]);
  });

  it("takes an old octal literal in a function for no error", () => {
    const text = `function prune(xs, x) { chmod(0755); xs.splice(xs.indexOf(x), 1); ${filler} }`;
    expect(review("/a.js", text)).toMatchObject({ findings: [{ rule: "unchecked-erase" }], problems: [] });
  });
});
