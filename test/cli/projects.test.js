import { describe, expect, test } from "vitest";
import { BUG, CALLER, FIXED, HELPER, SOLE_OWNER } from "./samples.js";
import { repository, sandbox } from "./sandbox.js";

describe("--project", () => {
  const files = {
    "base.json": { exclude: ["**/*.test.ts"] },
    "tsconfig.json": { files: [], references: [{ path: "app" }, { path: "tsconfig.tools.json" }] },
    "tsconfig.tools.json": { files: ["tools/build.ts"] },
    "app/tsconfig.json": '{ // comments and commas\n"extends": "../base", "include": ["src/**/*"], }',
    ...Object.fromEntries(
      [
        "app/src/a.ts",
        "app/src/a.test.ts",
        "app/src/plain.js",
        "app/other.ts",
        "tools/build.ts",
        "tools/other.ts",
      ].map((name) => [name, BUG]),
    ),
  };

  test("takes the files of a solution's references, through extends", () => {
    const box = sandbox(files);
    expect(box.flagged("-p", "tsconfig.json")).toEqual(["app/src/a.ts", "tools/build.ts"]);
    expect(box.flagged("--project", "app")).toEqual(["app/src/a.ts"]);
  });

  test("takes a jsconfig's JavaScript", () => {
    const box = sandbox({ "jsconfig.json": { include: ["src"] }, "src/a.js": BUG, "b.js": BUG });
    expect(box.flagged("-p", "jsconfig.json")).toEqual(["src/a.js"]);
  });

  test("must exist and be sound, while a broken tsconfig nearby is only a warning", () => {
    const box = sandbox({ "tsconfig.json": "{ oops", "a.ts": BUG, "b.ts": BUG });
    expect(box.run("-p", "gone.json")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("gone.json"),
    });
    expect(box.run("-p", ".")).toMatchObject({ status: 2, stderr: expect.stringContaining("invalid JSON") });
    const { status, stderr } = box.run("--write");
    expect(status).toBe(0);
    expect(stderr.match(/tsconfig\.json: warning: invalid JSON at line 1/g)).toHaveLength(1);
    expect(box.read("a.ts")).toBe(FIXED);
  });
});

describe("a removal in another file is found", () => {
  const caller = (from) => CALLER.replace("./drop.js", from);

  test.each([
    [
      "paths that are inherited",
      "@lib/drop",
      {
        "base.json": { compilerOptions: { paths: { "@lib/*": ["./lib/src/*"] } } },
        "app/tsconfig.json": { extends: "../base.json" },
      },
    ],
    [
      "a solution's reference",
      "~/drop",
      {
        "tsconfig.json": { files: [], references: [{ path: "tsconfig.app.json" }] },
        "tsconfig.app.json": { include: ["app"], compilerOptions: { paths: { "~/*": ["./lib/src/*"] } } },
      },
    ],
    ["a jsconfig's baseUrl", "src/drop", { "jsconfig.json": { compilerOptions: { baseUrl: "lib" } } }],
    [
      "a workspace that is neither installed nor built",
      "@acme/lib",
      {
        "package.json": { workspaces: ["*"] },
        "lib/package.json": { name: "@acme/lib", main: "dist/drop.js" },
      },
    ],
  ])("through %s", (_, specifier, configs) => {
    const box = sandbox({ ...configs, "lib/src/drop.ts": HELPER, "app/main.ts": caller(specifier) });
    expect(box.findings("app/main.ts")).toMatchObject([{ rule: "indirect-erase", line: 4 }]);
  });

  test("as the index has it, with --staged", () => {
    const box = repository({ "drop.js": HELPER })
      .commitAll()
      .write({ "main.js": caller("./drop.js") });
    box.git("add", "-A");
    box.write({ "drop.js": "export function drop() {}\n" });
    expect(box.flagged("--staged")).toEqual(["main.js"]);
    expect(box.flagged()).toEqual([]);
  });
});

test("JSX in .js, decorators, old octals and missing dependencies are no obstacle", () => {
  const heads = {
    "view.js": "export const View = () => <p>It's {1}</p>;\n",
    "service.ts":
      'import { Inject, Service } from "absent";\n@Service()\nclass A { constructor(@Inject() a: number) {} }\n',
    "element.js": "@element\nclass B { @field accessor b = 1; }\n",
    "legacy.js": "var mode = 0755;\n",
  };
  const box = sandbox({ "tsconfig.json": { extends: "@tsconfig/absent/tsconfig.json" } });
  for (const [name, head] of Object.entries(heads)) box.write({ [name]: head + BUG });
  const { status, stderr } = box.run("--write");
  expect(status).toBe(0);
  expect(stderr).not.toContain("warning");
  for (const [name, head] of Object.entries(heads)) expect(box.read(name)).toBe(head + FIXED);
});

test("JSDoc types count", () => {
  const code = "export function add(seen, key) {\n  if (!seen.has(key)) seen.add(key);\n}\n";
  const box = sandbox({
    "typed.js": `/** @param {Set<string>} seen\n * @param {string} key */\n${code}`,
    "untyped.js": code,
  });
  expect(box.flagged()).toEqual(["typed.js"]);
});

test("a Flow file that cannot be parsed is only a warning", () => {
  const { status, stderr } = sandbox({ "a.js": `// @flow\ntype A = {| +a: 1 |};\n${BUG}` }).run();
  expect(status).toBe(0);
  expect(stderr).toMatch(/a\.js:2:\d+: warning: passed over: it uses Flow/);
});

describe("components", () => {
  const decoy = "for (let i = 0; i < a.length; i++) if (a[i]) a.splice(i, 1);";
  const pages = (code) => ({
    "a.astro": `---\nconst title: string = "é";\n${code}---\n<p>${decoy}</p>\n`,
    "a.html": `<!-- <script>${decoy}</script> -->\n<SCRIPT type="module">\n${code}</SCRIPT>\n<script type="text/template">${decoy}</script>`,
    "a.svelte": `<script context="module">let a = 1 // one</script>\n<script>\n${code}</script>\n{#each a as b}<p>{b}</p>{/each}{@html "<script>${decoy}</script>"}\n`,
    "a.vue": `<template><p v-if="a > 1">😀 ${decoy}</p></template>\n<script lang="ts" generic="T extends A<B>">\n${code}</script>\n<style>p {}</style>\n`,
  });

  test("have true line numbers, and only their scripts change", () => {
    const [patched, written] = [repository(pages(BUG)), sandbox(pages(BUG))];
    expect(written.findings()).toMatchObject(
      Object.keys(pages(BUG)).map((file) => ({ file, line: 7, column: 7 })),
    );
    written.run("--write");
    patched.apply(patched.run().stdout);
    for (const [name, text] of Object.entries(pages(FIXED)))
      expect([written.read(name), patched.read(name)]).toEqual([text, text]);
  });

  test.each(["a.vue", "a.svelte", "a.html"])(
    "in %s, an array that the template may hold is changed in place",
    (name) => {
      const box = sandbox({ [name]: `<script>\n${SOLE_OWNER}</script>\n` });
      box.run("--write");
      const script = box.read(name).replace(/<\/?script>/g, "");
      expect(script).not.toMatch(/numbers = numbers|\.length = /);
      expect(new Function(`${script}; return numbers;`)()).toEqual([1, 3]);
    },
  );
});
