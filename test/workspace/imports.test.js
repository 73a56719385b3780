import { mkdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { createHost } from "../../src/workspace/host.js";
import { sandbox } from "../cli/sandbox.js";

const library = (manifest) => ({
  "package.json": { workspaces: ["packages/*"] },
  "packages/lib/package.json": { name: "lib", ...manifest },
});
const paths = { compilerOptions: { paths: { "@/*": ["${configDir}/src/*"] } } };

test.each([
  ["an extension", "./b.js", "app/b.ts", { "app/b.js": "" }],
  ["a folder", "./b", "app/b/index.tsx", {}],
  ["the folder above", "..", "index.js", {}],
  ["a script beside its declarations", "./b", "app/b.js", { "app/b.d.ts": "" }],
  ["a component", "@/b.vue", "src/b.vue", { "tsconfig.json": paths }],
  [
    "extends, by a package's exports",
    "@/b",
    "src/b.ts",
    {
      "tsconfig.json": { extends: "config/base" },
      "node_modules/config/package.json": { exports: { "./base": "./in/base.json" } },
      "node_modules/config/in/base.json": paths,
    },
  ],
  [
    "extends, by a workspace that is not installed",
    "@/b",
    "src/b.ts",
    { ...library({}), "tsconfig.json": { extends: "lib/base.json" }, "packages/lib/base.json": paths },
  ],
  ["rootDirs", "./b", "gen/b.ts", { "tsconfig.json": { compilerOptions: { rootDirs: ["app", "gen"] } } }],
  [
    "the package's own name",
    "me/b",
    "b.js",
    { "package.json": { name: "me", exports: { "./*": "./*.js" } } },
  ],
  [
    "its own name, before a build",
    "me",
    "src/index.ts",
    { "package.json": { name: "me", exports: "./dist/index.mjs" } },
  ],
  ["its imports", "#b", "in/b.js", { "package.json": { imports: { "#b": { require: "./in/b.js" } } } }],
  [
    "pnpm's workspace, with a byte-order mark",
    "lib",
    "libs/in/a/main.js",
    {
      "pnpm-workspace.yaml": "\ufeffpackages: ['libs/**', '!**/test/**'] # all\r\n",
      "libs/in/a/package.json": { name: "lib", main: "main.js" },
      "libs/test/package.json": { name: "lib" },
    },
  ],
  [
    "a stale build",
    "lib",
    "packages/lib/src/index.ts",
    { ...library({ main: "dist/index.js", types: "dist/index.d.ts" }), "packages/lib/dist/index.js": "" },
  ],
  [
    "a bundle that is not built",
    "lib",
    "packages/lib/src/index.ts",
    library({ exports: "./dist/lib.es.js" }),
  ],
  ["a subpath", "lib/b", "packages/lib/src/b.ts", library({})],
])("an import is followed through %s", (_, specifier, target, files) => {
  const box = sandbox({ ...files, [target]: "" });
  expect(createHost().resolveImport(specifier, box.path("app/a.ts"))).toBe(box.path(target));
});

test("a linked package is the project's own, and an installed one is not", () => {
  const box = sandbox({ "linked/index.js": "", "node_modules/installed/index.js": "" });
  mkdirSync(box.path("app"));
  symlinkSync("../linked", box.path("node_modules/linked"));
  const resolved = ["linked", "installed"].map((name) =>
    createHost().resolveImport(name, box.path("app/a.js")),
  );
  expect(resolved).toEqual([box.path("linked/index.js"), undefined]);
});
