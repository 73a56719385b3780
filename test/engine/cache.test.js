import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import fc from "fast-check";
import { ts } from "ts-morph";
import { afterEach, expect, test, vi } from "vitest";
import { review } from "../../src/api/index.js";
import { FileReviewer } from "../../src/engine/file-reviewer.js";
import { BUG, CALLER, CLEAN, HELPER, SLOW, TIDY } from "../cli/samples.js";
import { ITERFIX, ROOT, sandbox } from "../cli/sandbox.js";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const HARMLESS = "export function drop() {}\n";
const pool = (body) => `export class Pool { release(job) { ${body} } }\n`;
const RELEASE = "const at = job.owner.jobs.indexOf(job); if (at >= 0) job.owner.jobs.splice(at, 1);";
const ELEMENT = `import "./deep.js";
export class Owner { close() { for (const job of this.jobs) job.finish(this); } }\n`;
const FINISH =
  "export class Job { finish(owner) { const at = owner.jobs.indexOf(this); if (at >= 0) owner.jobs.splice(at, 1); } }\n";
const TYPED = `import { make } from "./make.js";
export function add(key: string) { const seen = make(key); if (!seen.has(key)) seen.add(key); }\n`;
const RECORD =
  "/** @type {Record<string, number[]>} */\nconst all = {};\nexport function add(k) {\n  if (!all[k]) all[k] = [];\n  all[k].push(1);\n}\n";
const SHUT = `import { Box, LIMIT } from "./box.js";
export function shut(box = new Box(), /** @type {Box} */ other) { for (const item of other.items) other.drop(item, LIMIT); for (const item of other.all()) use(item); }\n`;
const DROP = "drop(item) { log(this, item); this.forget(item); }";
const FORGET = "forget(item) { const at = this.items.indexOf(item); if (at >= 0) this.items.splice(at, 1); }";
const boxWith = (...members) =>
  `export const LIMIT = 1;\nexport class Box {\n  items = [];\n  all() { return elsewhere; }\n  ${members.join("\n  ")}\n}\n`;
const known = (file) => ({
  version: 1,
  findings: [{ file, rule: "erase-in-loop", level: "bug", scope: "sweep", code: "jobs.splice(i, 1)" }],
});

/** What each file may come to hold; it starts with the first. */
const versions = {
  "main.js": [CALLER, CALLER + BUG.replace("sweep", "other"), `import "vue";\n${CALLER}`],
  "alias.ts": [CALLER.replace("./drop.js", "@/drop"), CALLER.replace("./drop.js", "lib")],
  "drop.js": ['export * from "./lib/drop.js";\n', HELPER, HARMLESS, "("],
  "drop.ts": [undefined, HELPER, HARMLESS],
  "lib/drop.js": [HELPER, HARMLESS, `${HELPER}export const more = 1;\n`, `import "../main.js";\n${HELPER}`],
  "lib/package.json": [{ name: "lib", main: "drop.js" }, { name: "other" }],
  "owner.js": [ELEMENT, CLEAN],
  "deep.js": ['import "./job.js";\n', CLEAN, FINISH],
  "job.js": [pool(RELEASE), FINISH, pool(""), 'import "mobx";\n'],
  "shut.js": [SHUT],
  "box.js": [
    boxWith(DROP, "forget() {}", "size() { return 0; }"),
    boxWith(DROP, FORGET),
    boxWith("// Moves the lines.", FORGET, DROP),
    boxWith(DROP),
    `${boxWith(DROP)}Box.prototype.forget = function (item) { this.items.splice(this.items.indexOf(item), 1); };\n`,
    `${boxWith(DROP, FORGET)}Object.freeze(all);\n`,
    `${boxWith(DROP, FORGET)}(`,
  ],
  "typed.ts": [TYPED, SLOW, TIDY],
  "make.ts": ["Set<T>", "{ has(k: T): boolean; add(k: T): void }"].map(
    (type) =>
      `type Made<T> = T extends string ? ${type} : never;\nexport declare function make<T>(key: T): Made<T>;\n`,
  ),
  "slow.js": [`import "./deep.js";\n${SLOW.replace(/: \w+(\[\])?/g, "")}`, BUG, RECORD],
  "package.json": [{ workspaces: ["lib"] }, { dependencies: { vue: "3" } }, { engines: { node: ">=20" } }],
  "tsconfig.json": [{ extends: "./base.json" }, "{ oops", {}],
  "base.json": ["lib/*", "*"].map((to) => ({ compilerOptions: { paths: { "@/*": [`./${to}`] } } })),
  ".iterfixrc.json": [
    {},
    { level: "bug" },
    { style: "in-place", unsafe: true },
    { exclude: ["lib"] },
    { baseline: "known.json" },
  ],
  "known.json": [known("slow.js"), known("main.js")],
};
const scripts = Object.keys(versions).filter((name) => /\.[jt]s$/.test(name));
const first = Object.fromEntries(
  Object.entries(versions).flatMap(([name, [text]]) => (text ? [[name, text]] : [])),
);

function project(files = first) {
  const box = sandbox().in("project").write(files);
  vi.stubEnv("ITERFIX_CACHE_DIR", box.path("../cache"));
  return box.withEnv({ ITERFIX_CACHE_DIR: box.path("../cache") });
}

test("cached and uncached runs agree, whatever is edited, renamed, deleted or configured", async () => {
  const writes = Object.entries(versions).flatMap(([name, texts]) =>
    texts.filter(Boolean).map((text) => ({ write: name, text })),
  );
  const step = fc.record({
    change: fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom(...writes) },
      fc.record({
        remove: fc.constantFrom(...Object.keys(versions).filter((name) => name !== "known.json")),
      }),
      fc.record({ from: fc.constantFrom(...scripts), to: fc.constantFrom(...scripts) }),
    ),
    paths: fc.constantFrom(undefined, undefined, undefined, ["main.js"], ["owner.js", "slow.js"]),
  });
  const holds = async (steps) => {
    const box = project();
    await review({ cwd: box.folder });
    for (const { change, paths } of steps) {
      if (change.write) box.write({ [change.write]: change.text });
      else if (change.remove) rmSync(box.path(change.remove), { force: true });
      else if (readdirSync(box.folder, { recursive: true }).includes(change.from))
        renameSync(box.path(change.from), box.path(change.to));
      expect(await review({ cwd: box.folder, paths })).toEqual(
        await review({ cwd: box.folder, paths, cache: false }),
      );
    }
  };
  const numRuns = Number(process.env.ITERFIX_SEQUENCES ?? 15);
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 8 }), holds), {
    seed: 14,
    numRuns,
    endOnFailure: true,
  });
}, 0);

test("only what an edit can affect is reviewed again", async () => {
  const box = project();
  const before = await review({ cwd: box.folder });
  const spy = vi.spyOn(FileReviewer.prototype, "review");
  async function reviewedAfter(files) {
    spy.mockClear();
    const { findings } = await review({ cwd: box.write(files).folder });
    return {
      names: spy.mock.calls.map(([{ path }]) => path.slice(box.folder.length + 1)),
      more: findings.length - before.findings.length,
    };
  }
  expect(await reviewedAfter({})).toEqual({ names: [], more: 0 });
  expect(await reviewedAfter({ "deep.js": `${first["deep.js"]}export const unsought = 1;\n` })).toEqual({
    names: ["deep.js"],
    more: 0,
  });
  for (const other of ["size() { return this.items.length; }", "/** New. */ grow(more) { return more; }"])
    expect(
      await reviewedAfter({
        "box.js": `// An edit.\nlet other;\n${first["box.js"].replace(/size.*/, other)}`,
      }),
    ).toEqual({
      names: ["box.js"],
      more: 0,
    });
  // What the edited file was asked is kept too.
  const compiler = vi.spyOn(FileReviewer.prototype, "compiler");
  await reviewedAfter({});
  expect(compiler).not.toHaveBeenCalled();
  expect((await reviewedAfter({ "box.js": versions["box.js"][1] })).names).toEqual(["box.js", "shut.js"]);
  await reviewedAfter({ "box.js": first["box.js"] });
  expect(await reviewedAfter({ "job.js": FINISH })).toMatchObject({
    names: expect.arrayContaining(["owner.js"]),
    more: 1,
  });
  expect(await reviewedAfter({ "make.ts": versions["make.ts"][1] })).toEqual({
    names: ["make.ts", "typed.ts"],
    more: 0,
  });
});

test("another version or build starts afresh", async () => {
  const box = project({ "a.js": BUG });
  const copy = box.in("../copy");
  for (const name of ["bin", "dist", "package.json", "config.schema.json"])
    cpSync(`${ROOT}/${name}`, copy.path(name), { recursive: true });
  symlinkSync(
    dirname(dirname(createRequire(import.meta.url).resolve("eslint/package.json"))),
    copy.path("node_modules"),
  );
  const records = () => {
    box.must(process.execPath, [copy.path("bin/iterfix.js"), "--format", "json"]);
    return readdirSync(box.path("../cache")).length;
  };
  expect([records(), records()]).toEqual([1, 1]);
  copy.write({ "package.json": { version: "9.0.0" } });
  expect(records()).toBe(2);
  copy.write({ "dist/cli.cjs": `${copy.read("dist/cli.cjs")}\n// rebuilt` });
  expect(records()).toBe(3);
});

test("a cache that is damaged, shared or impossible is no error, and --no-cache leaves it alone", () => {
  const box = project({ "main.js": CALLER, "drop.js": HELPER });
  const expected = box.run("--no-cache");
  expect(readdirSync(box.path(".."))).toEqual(["project"]);
  expect(box.shell(`${ITERFIX} >one 2>&1 & ${ITERFIX} >two 2>&1; wait; cmp one two`).status).toBe(0);
  const cache = box.in("../cache");
  for (const name of readdirSync(cache.folder))
    cache.write({ [name]: cache.read(name).replace('"bug"', '"tidy"') });
  expect(box.run()).toEqual(expected);
  expect(box.withEnv({ ITERFIX_CACHE_DIR: box.path("main.js/cache") }).run()).toEqual(expected);
});

test("it is pruned, of its own files only", async () => {
  const box = project({ "a.js": CLEAN });
  mkdirSync(box.path("../cache"));
  for (const name of ["mine.txt", `iterfix-${"0".repeat(24)}-old.cache`]) {
    writeFileSync(box.path(`../cache/${name}`), "old");
    utimesSync(box.path(`../cache/${name}`), 1, 1);
  }
  for (let n = 0; n < 20; n++) await review({ cwd: box.write({ "a.js": `// ${n}` }).folder });
  expect(readdirSync(box.path("../cache")).sort()).toEqual([
    ...Array(12).fill(expect.not.stringContaining("-old")),
    "mine.txt",
  ]);
});

test("threads give the same output, and fill the cache", () => {
  const box = project({
    ...first,
    "broken.js": "(",
    ...Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`many/${n}.js`, BUG])),
  });
  const expected = box.run("--no-cache");
  expect(box.withEnv({ ITERFIX_THREADS: "3" }).run()).toEqual(expected);
  expect(box.run()).toEqual(expected);
});

test("whichever statement or member leaves an imported fixture, the cache gives the same", async () => {
  const folder = `${ROOT}/test/fixtures/indirect-erase`;
  const files = Object.fromEntries(
    readdirSync(folder)
      .map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")])
      .filter(([name, text]) => !name.includes(".out.") && (name + text).includes(".lib.")),
  );
  const box = project({
    ...files,
    // The rule looks through the members of this class without asking for a name.
    "index.lib.js": "export class Index { load() {} find(key) { return this.entries[key]; } }\n",
    "reader.js": `import { Index } from "./index.lib.js";
const all = {};
export async function at(n) { if (all[n]) return all[n]; const one = new Index(); await one.load(); all[n] = one; }\n`,
  });
  await review({ cwd: box.folder });
  for (const name of readdirSync(box.folder).filter((name) => name.includes(".lib."))) {
    const text = box.read(name);
    const { statements } = ts.createSourceFile(name, text, ts.ScriptTarget.Latest);
    const inner = (node) => [node, ...(node.members ?? node.body?.statements ?? []).flatMap(inner)];
    for (const { pos, end } of statements.flatMap(inner)) {
      const cwd = box.write({ [name]: text.slice(0, pos) + text.slice(end) }).folder;
      expect(await review({ cwd })).toEqual(await review({ cwd, cache: false }));
    }
    box.write({ [name]: text });
  }
}, 0);
