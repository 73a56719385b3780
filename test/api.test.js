import { Project } from "ts-morph";
import { describe, expect, test } from "vitest";
import { review, reviewText, transformProject } from "../src/api/index.js";
import { BUG, CALLER, FIXED, GUESS, HELPER, SLOW } from "./cli/samples.js";
import { sandbox } from "./cli/sandbox.js";

const saved = (text) => `\ufeff// 😀\n${text}`.replaceAll("\n", "\r\n");

describe("review", () => {
  test("gives the command line's findings and text, and writes nothing", async () => {
    const config = { exclude: ["gen"], level: "bug" };
    const box = sandbox({
      ".iterfixrc.json": config,
      "a.js": saved(BUG),
      "b.ts": SLOW,
      "gen/c.js": BUG,
      "d.js": "(",
    });
    const { findings, errors, changes } = await review({ cwd: box.folder, cache: false });
    expect({ version: 1, findings, errors }).toStrictEqual(JSON.parse(box.run("--format", "json").stdout));
    expect(changes).toEqual([{ file: "a.js", before: saved(BUG), after: saved(FIXED) }]);
    expect(box.read("a.js")).toBe(saved(BUG));
    expect(
      (await review({ cwd: box.folder, cache: false, paths: ["b.ts"], level: "slow" })).findings,
    ).toHaveLength(1);
    expect((await review({ cwd: box.folder, paths: [] })).findings).toEqual([]);
  });

  test.each([
    ["src", "the options must be an object"],
    [{ path: ["src"] }, 'unknown option "path". Did you mean "paths"?'],
    [{ paths: [1] }, '"paths": it must be a list of strings'],
    [{ only: ["stale"] }, '"only": unknown rule "stale"'],
    [{ cwd: "/no/such" }, "is not a folder"],
  ])("refuses %j", (options, message) => expect(review(options)).rejects.toThrow(message));
});

describe("reviewText", () => {
  test("keeps a byte-order mark and line ends, and does not count the mark", () => {
    const { findings, output } = reviewText(saved(BUG), { filename: "a.js" });
    expect(findings).toMatchObject([{ file: "a.js", line: 6, column: 7 }]);
    expect(output).toBe(saved(FIXED));
  });

  test("follows imports, takes options, and gives back what it cannot parse", () => {
    const { folder: cwd } = sandbox({ "drop.js": HELPER });
    expect(reviewText(CALLER, { cwd, filename: "new.ts" }).findings).toMatchObject([
      { rule: "indirect-erase" },
    ]);
    expect(reviewText(GUESS, { filename: "a.js", unsafe: true }).output).not.toBe(GUESS);
    expect(reviewText("(", { filename: "a.js" })).toMatchObject({ output: "(", errors: [{ file: "a.js" }] });
    expect(reviewText(BUG, { filename: "a.md" })).toMatchObject({
      output: BUG,
      warnings: [{ file: "a.md" }],
    });
  });

  test("takes lists of the caller's own", () => {
    const text = "bag.visitAll((item) => bag.evict(item));";
    const lists = [{ walk: ["visitAll"], remove: ["evict"] }];
    expect(reviewText(text, { filename: "a.js", lists }).findings).toHaveLength(1);
  });

  test("refuses bad arguments", () => {
    expect(() => reviewText(Buffer.from(BUG), { filename: "a.js" })).toThrow("the text must be a string");
    expect(() => reviewText(BUG)).toThrow('"filename" is needed');
  });
});

describe("transformProject", () => {
  test("edits a project in memory, by its own options and unsaved text", () => {
    const project = new Project({
      useInMemoryFileSystem: true,
      compilerOptions: { paths: { "@/*": ["./lib/*"] } },
    });
    project.createSourceFile("lib/drop.ts", HELPER);
    project.createSourceFile("main.ts", CALLER.replace("./drop.js", "@/drop"));
    const file = project.createSourceFile("a.js", saved(BUG));
    file.getFunctionOrThrow("sweep");
    expect(
      transformProject(project)
        .findings.map(({ rule }) => rule)
        .sort(),
    ).toEqual(["erase-in-loop", "indirect-erase"]);
    expect(file.getFunctionOrThrow("sweep").getText()).toContain("i--");
    expect(file.isSaved()).toBe(false);
    file.saveSync();
    expect(project.getFileSystem().readFileSync("/a.js")).toBe(saved(FIXED));
  });

  test("does not save", () => {
    const box = sandbox({ "tsconfig.json": {}, "a.ts": BUG });
    const project = new Project({ tsConfigFilePath: box.path("tsconfig.json") });
    expect(transformProject(project, { cwd: box.folder }).findings).toMatchObject([{ file: "a.ts" }]);
    expect([box.read("a.ts"), project.getSourceFileOrThrow("a.ts").getFullText()]).toEqual([BUG, FIXED]);
    expect(() => transformProject({})).toThrow("the project must be a ts-morph Project");
  });
});
