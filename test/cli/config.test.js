import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { choices } from "../../src/engine/choices.js";
import { configReaders } from "../../src/engine/config.js";
import { methodKinds } from "../../src/models/list-model.js";
import { BUG, buggy, FIXED, GUESS, SLOW } from "./samples.js";
import { repository, ROOT, sandbox } from "./sandbox.js";

describe("the config", () => {
  test.each([
    [
      ".iterfixrc.json",
      '\ufeff{\n  // generated\n  "$schema": "x", "exclude": ["src/gen/**"], "level": "bug",\n}',
    ],
    ["package.json", { iterfix: { exclude: ["src/gen/**"], level: "bug" } }],
  ])("is read from %s, also from a subfolder", (name, config) => {
    const box = sandbox({
      [name]: config,
      "src/package.json": {},
      "src/a.js": BUG,
      "src/b.ts": SLOW,
      "src/gen/c.js": BUG,
    });
    expect(box.flagged()).toEqual(["src/a.js"]);
    expect(box.in("src").flagged("a.js", "b.ts", "gen/c.js")).toEqual(["a.js"]);
  });

  test("yields to flags", () => {
    const config = { skip: ["erase-in-loop"], level: "bug", unsafe: true, exclude: ["x.js"] };
    const box = sandbox({ ".iterfixrc.json": config, "a.js": GUESS, "b.ts": SLOW, "x.js": BUG });
    expect(box.flagged("--level", "tidy")).toEqual(["b.ts"]);
    expect(box.run("--only", "erase-in-loop").stdout).toContain("+++ b/a.js");
    expect(box.run("--only", "erase-in-loop", "--no-unsafe", "--exclude", "y.js").stdout).toBe("");
  });

  test("is not taken from above the repository", () => {
    const box = sandbox({ ".iterfixrc.json": { exclude: ["*.js"] }, "repo/a.js": BUG }).in("repo");
    box.git("init", "-q");
    expect(box.flagged()).toEqual(["a.js"]);
  });

  test.each([
    [{ exlude: [] }, 'unknown key "exlude". Did you mean "exclude"?'],
    [{ skip: ["stale-indx"] }, '"skip": unknown rule "stale-indx". Did you mean "stale-index"?'],
    [{ level: "bugs" }, '"level": unknown level "bugs". Did you mean "bug"?'],
    [{ unsafe: "false" }, '"unsafe": it must be true or false'],
    [{ exclude: [1] }, '"exclude": it must be a list of strings'],
    [{ only: [] }, '"only": it must name at least one rule'],
    ['{\n"level" "bug"}', "invalid JSON at line 2: colon expected"],
    ["[]", "it must hold a JSON object"],
  ])("%j is refused", (config, message) => {
    const result = sandbox({ ".iterfixrc.json": config }).run();
    expect(result).toMatchObject({ status: 2, stderr: `iterfix: error: .iterfixrc.json: ${message}\n` });
  });

  test("has a schema with the same keys and values", () => {
    const { properties, definitions } = JSON.parse(readFileSync(`${ROOT}/config.schema.json`, "utf8"));
    expect(Object.keys(properties)).toEqual(["$schema", ...Object.keys(configReaders)]);
    for (const key of ["level", "style", "upsert"]) expect(properties[key].enum).toEqual(choices[key]);
    expect(definitions.rule.enum).toEqual(choices.rule);
    const row = Object.fromEntries(Object.keys(definitions.list.properties).map((key) => [key, "name"]));
    expect(Object.keys(configReaders.lists([row])[0])).toEqual(expect.arrayContaining(methodKinds));
  });

  test("describes a list as the manual shows", () => {
    const [, config, code] = /```json\n(.*?)```.*```js\n(.*?)```/s.exec(
      readFileSync(`${ROOT}/docs/lists.md`, "utf8"),
    );
    expect(sandbox({ "a.js": code }).flagged()).toEqual([]);
    expect(sandbox({ ".iterfixrc.json": config, "a.js": code }).run().stdout).toContain(
      "of Array.from(board.cards))",
    );
  });

  test("names the key of a row that it does not know", () => {
    const { status, stderr } = sandbox({
      ".iterfixrc.json": { lists: [{ removeSlef: ["x"] }] },
      "a.js": BUG,
    }).run();
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/\.iterfixrc\.json.*"lists".*removeSlef.*removeSelf/),
    ]);
  });
});

describe("an ignore comment", () => {
  const above = (code, comment) => BUG.replace(code, `${comment}\n$&`);

  test("silences a finding from above the loop, the statement or the file, and keeps it from being fixed", () => {
    const files = {
      "loop.js": above("  for", "  // iterfix-ignore erase-in-loop -- every other job, on purpose"),
      "statement.js": above("      jobs.splice", "      /* iterfix-ignore stale-index, erase-in-loop */"),
      "trailing.js": BUG.replace("splice(i, 1);", "$& // iterfix-ignore"),
      "file.js": `// iterfix-ignore-file\n${BUG}`,
      "crlf.js": above("  for", "  // iterfix-ignore erase-in-loop").replaceAll("\n", "\r\n"),
    };
    expect(sandbox(files).run()).toMatchObject({ stdout: "", stderr: "Checked 5 files: no findings.\n" });
  });

  test("silences nothing else", () => {
    const box = sandbox({
      "next.js": above("  for", "  // iterfix-ignore erase-in-loop") + buggy("other"),
      "rule.js": above("  for", "  // iterfix-ignore stale-index"),
      "string.js": `const hint = "// iterfix-ignore-file";\n${BUG}`,
    });
    expect(box.findings().map(({ file, line }) => `${file}:${line}`)).toEqual([
      "next.js:14",
      "rule.js:6",
      "string.js:6",
    ]);
  });

  test("with an unknown rule is a warning", () => {
    const { status, stderr } = sandbox({ "a.js": `// iterfix-ignore erase-in-lop\n${FIXED}` }).run("--check");
    expect(status).toBe(0);
    expect(stderr).toMatch(/^a\.js:1:1: warning: .*"erase-in-lop"\. Did you mean "erase-in-loop"\?/);
  });
});

describe("a baseline", () => {
  const entry = {
    file: "src/a.js",
    rule: "erase-in-loop",
    level: "bug",
    scope: "sweep",
    code: "jobs.splice(i, 1)",
  };
  const adopted = (code, findings = [entry]) =>
    repository({
      ".iterfixrc.json": { baseline: "known.json" },
      "known.json": { version: 1, findings },
      "src/a.js": code,
    });
  const entries = (box) => JSON.parse(box.read("known.json")).findings;

  test("is written with a version, and then passes over what it knows", () => {
    const box = sandbox({ "src/a.js": BUG });
    expect(box.run("--baseline", "known.json", "--update-baseline")).toMatchObject({ status: 0, stdout: "" });
    expect(JSON.parse(box.read("known.json"))).toEqual({ version: 1, findings: [entry] });
    expect(box.in("src").run("--baseline", "../known.json", "--check", "--write").status).toBe(0);
    expect(box.read("src/a.js")).toBe(BUG);
  });

  test.each([
    ["lines move", `// A new header.\n\n${BUG}`],
    ["the code is formatted anew", BUG.replace("(i, 1)", "(\n i,\n 1,\n)").replaceAll("\n", "\r\n")],
    ["the function is renamed", buggy("tidyUp")],
  ])("holds when %s", (_, code) => {
    expect(adopted(code).findings()).toEqual([]);
  });

  test("leaves a second copy of a known bug new, and fixes only that", () => {
    const box = adopted(buggy("copy") + BUG).write({ "src/b.js": BUG });
    expect(box.findings()).toMatchObject([{ file: "src/a.js", line: 5 }, { file: "src/b.js" }]);
    box.run("--write");
    expect(box.read("src/a.js")).toBe(FIXED.replace("sweep", "copy") + BUG);
    expect(box.flagged("--no-baseline")).toEqual(["src/a.js"]);
  });

  test("counts the copies within one function", () => {
    expect(adopted(BUG.replace(/ {2}for[^]*\n {2}}\n/, "$&$&")).findings()).toHaveLength(1);
  });

  test("is updated only as far as the run looked", () => {
    const others = [
      { ...entry, file: "broken.js" },
      { ...entry, file: "lib/b.js" },
      { ...entry, rule: "stale-index" },
    ];
    const box = adopted(FIXED, [entry, { ...entry, file: "gone.js" }, ...others]);
    box.write({ "lib/b.js": FIXED, "broken.js": `${BUG}}` });
    expect(box.run("--update-baseline", "--only", "erase-in-loop", "src", "broken.js").status).toBe(2);
    expect(entries(box)).toEqual(others);
  });

  test.each([
    [{ version: 2, findings: [] }, "version 2, which needs a newer iterfix"],
    [{ name: "a package" }, "it is not an iterfix baseline"],
    [{ version: 1, findings: [{ file: "a.js" }] }, 'finding 1 of the baseline has no "rule"'],
  ])("%j is neither used nor overwritten", (content, message) => {
    const box = sandbox({ "known.json": content });
    const { status, stderr } = box.run("--baseline", "known.json", "--update-baseline");
    expect(status).toBe(2);
    expect(stderr).toContain(message);
    expect(JSON.parse(box.read("known.json"))).toEqual(content);
  });

  test("that is missing is an error", () => {
    expect(sandbox().run("--baseline", "known.json").stderr).toContain(
      "known.json: the baseline does not exist",
    );
  });
});
