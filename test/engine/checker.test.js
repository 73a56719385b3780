// The type checker works on the trees of the analysis, and neither may disturb the other.
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { Codebase } from "../../src/analysis/project/codebase.js";
import { findAll } from "../../src/analysis/project/tree.js";
import { checkedType } from "../../src/analysis/values/types/checker.js";
import { toScript } from "../../src/workspace/sources.js";

function codebaseOf(files) {
  const resolve = (specifier) => `/${specifier.slice(2)}.ts`;
  return new Codebase({
    read: (path) => (path in files ? toScript(path, files[path]) : undefined),
    resolveImport: resolve,
    resolveTypes: resolve,
    configFor: () => undefined,
  });
}

/** The name of the type of what a text has after `void`. */
function typeIn(codebase, path, edited) {
  const [{ expression }] = findAll(
    codebase.parse(edited ? toScript(path, edited) : codebase.host.read(path)),
    ts.isVoidExpression,
  );
  const { name, kind } = checkedType(expression);
  return name ?? kind;
}

test("in a circle of imports, a file meets its own class and no copy of it", () => {
  const codebase = codebaseOf({
    "/a.ts": `import { same } from "./b";
      export class Box { private id = ""; read() { if (same(this)) void this.id; } }`,
    "/b.ts": `import type { Box } from "./a"; export declare function same(box: unknown): box is Box;`,
  });
  expect(typeIn(codebase, "/a.ts")).toBe("string");
});

test("a file is asked about as it is edited, and others import it as it is saved", () => {
  const codebase = codebaseOf({
    "/a.ts": `export const id = "";`,
    "/b.ts": `import { id } from "./a"; void id;`,
  });
  expect(typeIn(codebase, "/a.ts", "export const id = 1; void id;")).toBe("number");
  expect(typeIn(codebase, "/b.ts")).toBe("string");
});

test("what a script declares shows in itself alone", () => {
  const codebase = codebaseOf({
    "/a.ts": `const id = ""; void id;`,
    "/b.ts": `import "./a"; void id;`,
  });
  expect(typeIn(codebase, "/a.ts")).toBe("string");
  expect(typeIn(codebase, "/b.ts")).toBe("unknown");
});

test("a component, and a file that asks for a further library, have types", () => {
  const codebase = codebaseOf({
    "/a.vue": `<script lang="ts">export const ids = [1].map(String); void ids[0];</script>`,
    "/b.ts": `/// <reference lib="es2017.string" />\nexport const id = "".padStart(2); void id;`,
  });
  expect(["/a.vue", "/b.ts"].map((path) => typeIn(codebase, path))).toEqual(["string", "string"]);
});
