// Installs the working tree as users do, and runs it under the real hook managers.
import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { BUG, CLEAN, FIXED, SLOW, TIDY, UNFIXABLE } from "./samples.js";
import { repository, ROOT, Sandbox, sandbox, scratchFolder } from "./sandbox.js";

const shelf = new Sandbox(scratchFolder());
const source = shelf.in("source");
let tarball;
const tools = shelf.in("tools");

beforeAll(() => {
  const names = new Sandbox(ROOT)
    .git("ls-files", "-z", "--cached", "--others", "--exclude-standard")
    .split("\0");
  for (const name of names.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, name), source.path(name));
  }
  source.git("init", "-q");
  source.commitAll();
  // Packing a checkout in which nothing is installed is the hardest case, and stdout must be only the name.
  tarball = shelf.path(source.must("npm", ["pack", "--pack-destination", shelf.folder]).trim());
});
afterAll(() => rmSync(shelf.folder, { recursive: true, force: true }));

const install = (box, ...args) => box.must("npm", ["install", "--prefer-offline", ...args]);
const commit = (box) => box.exec("git", ["commit", "-m", "Work"]);

function project(...packages) {
  const box = repository({ "package.json": { private: true }, ".gitignore": "node_modules\n" });
  install(box, "--save-dev", ...packages);
  return box;
}

describe.each([
  ["the tarball", () => tarball],
  ["a git URL", () => `git+${pathToFileURL(source.folder)}`],
])("installed from %s", (_, spec) => {
  function expectToWork(box, bin) {
    box.write({ "a.js": BUG }).must(box.path(bin), ["--write", "a.js"]);
    expect(box.read("a.js")).toBe(FIXED);
    expect(box.must(box.path(bin), ["--explain", "erase-in-loop"])).toContain("erase-in-loop");
  }

  test("locally, it repairs a file", () => {
    const box = project(spec());
    expectToWork(box, "node_modules/.bin/iterfix");
    expect(existsSync(box.path("node_modules/iterfix/config.schema.json"))).toBe(true);
  });

  test("globally, it repairs a file", () => {
    const box = sandbox();
    install(box, "--global", "--install-links", "--prefix", box.path("global"), spec());
    expectToWork(box, "global/bin/iterfix");
  });
});

test("pre-commit runs both hooks", () => {
  const hooks = [{ id: "iterfix" }, { id: "iterfix-check" }];
  const config = { repos: [{ repo: source.folder, rev: source.git("rev-parse", "HEAD").trim(), hooks }] };
  const box = repository({ ".pre-commit-config.yaml": config, "a b.js": BUG, "notes.md": BUG }).withEnv({
    PRE_COMMIT_HOME: shelf.path("pre-commit"),
  });
  box.git("add", "-A");
  const check = box.exec("pre-commit", ["run", "iterfix-check"]);
  expect(check).toMatchObject({ status: 1, stdout: expect.stringContaining("a b.js:5:7: bug") });
  expect(box.read("a b.js")).toBe(BUG);

  box.must("pre-commit", ["install"]);
  expect(commit(box)).toMatchObject({ status: 1, stderr: expect.stringContaining("files were modified") });
  expect(box.commitAll().git("show", "HEAD:a b.js")).toBe(FIXED);
});

test("husky runs it alone, and through lint-staged", () => {
  const box = project(tarball, "husky@9.1.7", "lint-staged@16.3.4").commitAll();
  box.must("npx", ["husky"]);
  box.write({ ".husky/pre-commit": "npx iterfix --staged --write\n", "a.js": BUG }).git("add", "-A");
  expect(commit(box).status).toBe(1);
  expect(box.commitAll().git("show", "HEAD:a.js")).toBe(FIXED);

  // The short limit makes lint-staged split the list, and start several runs at once.
  const names = Array.from({ length: 60 }, (_, n) => `src/[page] ${n}.js`);
  box.write({
    ".husky/pre-commit": "npx lint-staged --max-arg-length 1000\n",
    ".lintstagedrc.json": { "*": "iterfix --write --check" },
    ...Object.fromEntries(names.map((name) => [name, BUG])),
  });
  box.commitAll();
  expect(names.map((name) => box.git("show", `HEAD:${name}`))).toEqual(names.map(() => FIXED));
  box.write({ "b.js": UNFIXABLE }).git("add", "-A");
  expect(commit(box).status).toBe(1);
});

test("the SARIF is valid, and so is the config's schema", () => {
  const box = project("@microsoft/jest-sarif@1.0.0-beta.0", "ajv@6.12.6").write({
    "src/a [é].js": BUG + UNFIXABLE,
    "src/b.ts": SLOW + TIDY,
    "src/broken.js": "(",
    "src/clean.js": CLEAN,
  });
  const errorsOf = (schema, json) => {
    const script = `const ajv = new (require("ajv"))({ schemaId: "auto", validateSchema: false, format: "full" });
      ajv.validate(require(process.argv[1]), JSON.parse(fs.readFileSync(0)));
      JSON.stringify(ajv.errors ?? []);`;
    return JSON.parse(box.must(process.execPath, ["-p", script, schema], json));
  };
  const sarifSchema = "@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json";
  const sarif = box.run("--format", "sarif", "src", "gone.js").stdout;
  expect(JSON.parse(sarif).runs[0].results).toHaveLength(4);
  expect(errorsOf(sarifSchema, sarif)).toEqual([]);
  expect(errorsOf(sarifSchema, sarif.replace('"startLine"', '"line"'))).not.toEqual([]);

  const configSchema = join(ROOT, "config.schema.json");
  expect(errorsOf(configSchema, '{ "skip": ["stale-index"], "level": "bug" }')).toEqual([]);
  expect(errorsOf(configSchema, '{ "skip": ["stale"] }')).not.toEqual([]);
});

describe("the tarball installs with", () => {
  const managers = ["pnpm@10", "yarn@1.22.22", "berry@npm:@yarnpkg/cli-dist@4", "bun@1"];
  beforeAll(() => install(tools.write({ "package.json": {} }), "--force", ...managers));

  test.each([
    ["pnpm", "pnpm/bin/pnpm.cjs", "exec"],
    ["Yarn 1", "yarn/bin/yarn.js", "run"],
    ["Yarn 4", "berry/bin/yarn.js", "run"],
    ["Bun", ".bin/bun", "run"],
  ])("%s", (name, bin, verb) => {
    const registry = tools.must("npm", ["config", "get", "registry"]).trim();
    const berry = {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_ENABLE_TELEMETRY: "0",
      YARN_ENABLE_IMMUTABLE_INSTALLS: "0",
    };
    const env = {
      npm_config_registry: registry,
      ...(name === "Yarn 4" ? berry : { YARN_REGISTRY: registry }),
    };
    const files = { "package.json": { private: true }, "a.js": BUG, "b.vue": `<script>\n${BUG}</script>` };
    const box = sandbox(files).withEnv(env);
    const manager = tools.path(`node_modules/${bin}`);
    cpSync(tarball, box.path("iterfix-0.1.0.tgz"));
    box.must(manager, ["add", "-D", "./iterfix-0.1.0.tgz"]);
    box.must(manager, [verb, "iterfix", "--write", "a.js", "b.vue"]);
    expect([box.read("a.js"), box.read("b.vue")]).toEqual([FIXED, `<script>\n${FIXED}</script>`]);
  });
});

describe.each([9, 10])("in a project with ESLint %i", (major) => {
  const box = shelf.in(`eslint-${major}`);
  const page = (name) =>
    [...source.read(`docs/${name}.md`).matchAll(/```(?:js|json)\n(.*?)```/gs)].map(([, code]) => code);
  const emoji = (text) => text.replace("jobs.splice", "/* 😀 */ $&").replaceAll("\n", "\r\n");
  const files = {
    "src/a.js": `\ufeff${emoji(BUG)}`,
    "src/b.ts": emoji(BUG) + TIDY,
    "src/c.vue": `<template><p>😀</p></template><script setup lang="ts">${emoji(BUG)}</script>`,
  };
  const place = { line: 5, column: 16 };

  beforeAll(() => {
    const peers = [
      `eslint@${major}`,
      "typescript-eslint@8",
      "typescript@6.0",
      "vue-eslint-parser@10",
      "ts-morph@27",
    ];
    install(
      box.write({ "package.json": { type: "module" } }),
      tarball,
      ...peers,
      ...(major === 10 ? ["oxlint@1"] : []),
    );
  });
  beforeEach(() => void box.write(files));

  test("the manual's config reports JavaScript, TypeScript and Vue", () => {
    const [simple, full] = page("eslint");
    const messages = (config, ...args) =>
      JSON.parse(
        box.write({ "eslint.config.js": config }).exec("npx", ["eslint", "-f", "json", ...args]).stdout,
      ).flatMap((file) => file.messages);
    const bug = { ruleId: "iterfix/erase-in-loop", ...place };
    expect(messages(simple, "src/a.js")).toMatchObject([bug]);
    expect(messages(full, "src", "--fix")).toMatchObject([bug, bug, bug]);
    expect(box.read("src/b.ts")).not.toContain("byLength.has");
  });

  test("the manual's examples of the API run, and so does require", () => {
    for (const code of page("api"))
      expect(box.exec("node", ["--input-type=module", "-e", code])).toMatchObject({ status: 0, stderr: "" });
    const script = `const plugin = require("iterfix/eslint");
      assert.equal(plugin.configs.all.plugins.iterfix, plugin);
      process.stdout.write(require("iterfix").reviewText(fs.readFileSync(0, "utf8"), { filename: "a.js" }).output);`;
    expect(box.must("node", ["-e", script], BUG)).toBe(FIXED);
  });

  test.each([
    ["nodenext", "nodenext", ["use.mts", "use.cts"]],
    ["bundler", "preserve", ["use.ts"]],
  ])("the types hold under %s", (moduleResolution, module, names) => {
    const code = `import { review, reviewText, transformProject, type Finding } from "iterfix";
      import iterfix from "iterfix/eslint";
      import { defineConfig } from "eslint/config";
      import { Project } from "ts-morph";
      const findings: Finding[] = transformProject(new Project()).findings;
      const output: string = reviewText("", { filename: "a.ts", only: ["stale-index"] }).output;
      review({ paths: ["src"] }).then(({ changes }) => changes[0].after.length + output.length + findings[0].line);
      // @ts-expect-error
      review({ level: "grave" });
      defineConfig(iterfix.configs.recommended, { plugins: { iterfix } });`;
    const compilerOptions = { moduleResolution, module, strict: true, noEmit: true, lib: ["es2023", "dom"] };
    box.write({
      ...Object.fromEntries(names.map((name) => [name, code])),
      "types.json": { compilerOptions, files: names },
    });
    box.must("npx", ["tsc", "-p", "types.json"]);
  });

  test.runIf(major === 10)("oxlint runs the plugin", () => {
    box.write({ ".oxlintrc.json": page("eslint")[2] });
    const { diagnostics } = JSON.parse(box.exec("npx", ["oxlint", "-f", "json", "src"]).stdout);
    const ours = diagnostics.filter(({ code }) => code === "iterfix(erase-in-loop)");
    const flagged = ({ filename, labels: [{ span }] }) =>
      box.bytes(filename).toString("utf8", span.offset, span.offset + span.length);
    expect(ours.map(flagged), JSON.stringify(diagnostics)).toEqual(Array(3).fill("jobs.splice(i, 1)"));
  });
});
