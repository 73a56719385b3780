// Repositories as people have them.
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { BUG, CLEAN, FIXED } from "./samples.js";
import { repository, sandbox } from "./sandbox.js";

describe("git says what is ignored", () => {
  test("by the user's own list, and in a linked worktree", () => {
    const box = sandbox({ "config/git/ignore": ".history", "main/a.js": BUG });
    const main = box.in("main").withEnv({ XDG_CONFIG_HOME: box.path("config") });
    main.git("init", "-q");
    main.commitAll().write({ ".git/info/exclude": "mine.js" });
    main.git("worktree", "add", "-q", "../linked");
    const linked = main.in("../linked").write({ ".history/a.js": BUG, "mine.js": BUG, "new/b.js": BUG });
    expect(linked.flagged()).toEqual(["a.js", "new/b.js"]);
    expect(linked.flagged(".history")).toEqual([".history/a.js"]);
  });

  test("so a tracked file is checked, and a named folder within an ignored one", () => {
    const box = repository({
      ".gitignore": "lib\nout\n*.gen.js",
      "lib/a.js": BUG,
      "lib/b.js": BUG,
      "out/in/c.js": BUG,
      "gen/d.gen.js": BUG,
    });
    box.git("add", "-f", "lib/a.js");
    expect(box.flagged()).toEqual(["lib/a.js"]);
    expect(box.flagged("out/in", "gen")).toEqual(["out/in/c.js"]);
  });

  test("and without git, the .gitignore files do", () => {
    const box = repository({ ".gitignore": "out", "out/a.js": BUG, "a.js": BUG });
    expect(box.withEnv({ PATH: "" }).flagged()).toEqual(["a.js"]);
  });
});

test("a submodule is entered only when it is named", () => {
  const library = repository({ "s.js": BUG }).commitAll();
  const box = repository({ "a.js": BUG });
  box.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", library.folder, "third/lib");
  expect(box.run("--write").stderr).toContain("third/lib: note: passed over: it is a submodule");
  expect([box.read("a.js"), box.read("third/lib/s.js")]).toEqual([FIXED, BUG]);
  expect(box.run("--write", ".", "third/lib").stderr).not.toContain("submodule");
  expect(box.read("third/lib/s.js")).toBe(FIXED);
});

test("a folder of clones is walked, each under its own rules", () => {
  const box = sandbox({ "one/a.js": BUG, "one/b.js": BUG });
  box.in("one").git("init", "-q");
  expect(box.write({ "one/.git/info/exclude": "b.js" }).flagged()).toEqual(["one/a.js"]);
});

test("--since without a merge base says how to get one", () => {
  const origin = repository({ "a.js": BUG }).commitAll();
  origin.git("branch", "topic");
  origin.write({ "b.js": CLEAN }).commitAll();
  const clone = sandbox();
  clone.git(
    "clone",
    "-q",
    "--depth=1",
    "--no-single-branch",
    "-b",
    "topic",
    pathToFileURL(origin.folder).href,
    ".",
  );
  expect(clone.run("--since", "origin/main")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no merge base.*git fetch --unshallow/),
  });
  clone.git("fetch", "-q", "--unshallow");
  expect(clone.flagged("--since", "origin/main")).toEqual([]);
});

test("exclude takes gitignore's spellings", () => {
  const files = Object.fromEntries(
    ["gen/a.js", "src/gen/a.js", "lib/a.js", "lib/keep.js", "top.js", "src/top.js"].map((name) => [
      name,
      BUG,
    ]),
  );
  const box = sandbox({ ...files, ".iterfixrc.json": { exclude: ["/gen/", "lib/**", "!keep.js", "/*.js"] } });
  expect(box.flagged()).toEqual(["lib/keep.js", "src/gen/a.js", "src/top.js"]);
});

describe("what is not source", () => {
  const packets = (prefix, count) =>
    Buffer.concat(Array(count).fill(Buffer.from([...prefix, 0x47, 0x40, 0, ...Array(185).fill(0xff)])));
  const files = {
    "long.ts": packets([], 60_000),
    "camera.MTS": packets([0, 0, 0, 0], 50),
    "encrypted.ts": Buffer.from(Array.from({ length: 4000 }, (_, n) => (n * 167 + 13) % 256)),
    "pointer.js": "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
    "qt.ts": '\ufeff<?xml version="1.0"?>\n<TS></TS>\n',
    "qt-old.ts": "<!DOCTYPE TS><TS></TS>\n",
    "._a.js": Buffer.from("\0\x05\x16\x07\0\x02\0\0Mac OS X"),
    "jekyll.js": "---\n---\nvar all = [{% for p in site.posts %}1,{% endfor %}];\n",
    "ejs.js": "<% if (router) { %>\nexport const a = 1;\n<% } %>\n",
    "plop.ts": "export class {{pascalCase name}}Service {}\n",
  };

  test("is passed over and counted", () => {
    const { status, stderr } = sandbox({ ...files, "a.js": CLEAN }).run("--check");
    expect(status).toBe(0);
    expect(stderr).toContain("Checked 1 file: no findings. Passed over 10 files");
  });

  test("is never passed over in silence when it is named", () => {
    const named = { ...files, "a.min.js": BUG, "a.d.ts": "", "node_modules/p/a.js": BUG, "a.md": "" };
    const { status, stderr } = sandbox(named).run("--check", ...Object.keys(named));
    expect(status).toBe(0);
    for (const name of Object.keys(named)) expect(stderr).toMatch(new RegExp(`^${name}:.*passed over`, "m"));
  });

  test("does not include broken JSX", () => {
    expect(sandbox({ "a.jsx": "const a = <p style={{ top: 1 }} ;\n" }).run().status).toBe(2);
  });
});

test("a script that is minified or a template does not hide the page's others", () => {
  const minified = "function n(e,t){var r=e.q||[];return r.push(t),this.l=1*new Date,r}".repeat(25);
  const page = (code) =>
    `<script>${minified}</script>\n<script>var a = <%= b %>;</script>\n<script>\n${code}</script>\n`;
  const box = sandbox({ "a.html": page(BUG) });
  expect(box.run("--write", "a.html").stderr).toMatch(
    /a\.html:1:9: warning: .*minified\na\.html:2:\d+: warning: .*template/,
  );
  expect(box.read("a.html")).toBe(page(FIXED));
});

test("each language's own parser finds the scripts", () => {
  const pages = (code) => ({
    "a.astro": `---\nconst é = "😀";\n${code}---\n<script type="application/ld+json" set:html={a.map((f) => f.q)} />é\n<script define:vars={{ b: a.map((x) => x.id) }}>\n${code.replace("sweep", "other")}</script>\n`,
    "a.svelte": `<script lang="ts">\n${code}</script>\n<a on:click={() => a > b} title={"<script>"}>{a < b}</a>\n`,
    "sass.svelte": `<script>\n${code}</script>\n<style lang="sass">\np\n  top: 0\n</style>\n`,
    "a.vue": `<template lang="pug">\np(v-if="a < b") <script\n</template>\n<script setup>\n${code}</script>\n<docs><script>(</script></docs>`,
    "a.html": `<p title="a>b <script>"><textarea><script>(</script></textarea><template><script>\n${code}</script></template>`,
  });
  const withCrLf = (files) =>
    Object.entries(files).flatMap(([name, text]) => [
      [name, text],
      [`crlf-${name}`, text.replaceAll("\n", "\r\n")],
    ]);
  const box = sandbox(Object.fromEntries(withCrLf(pages(BUG))));
  expect(box.run("--write").status).toBe(0);
  for (const [name, text] of withCrLf(pages(FIXED))) expect.soft(box.read(name), name).toBe(text);
});

test("East Asian encodings are read, and kept", () => {
  const heads = {
    "shift-jis.js": 'var label = "\x97\x5c\x92\xe8\x95\x5c";\n',
    "one-character.js": 'var label = "\x95\x5c";\n',
    "gbk.js": 'var \xd6\xd0\xce\xc4 = "\xd5\x5c";\n',
    "big5.js": 'var label = "\xa6\xa8\xa5\x5c";\n',
    "latin.js": "var label = `Loading\x85`;\n",
  };
  const saved = (code) =>
    Object.entries(heads).map(([name, head]) => [name, Buffer.from(head + code, "latin1")]);
  const [written, patched] = [0, 1].map(() => repository(Object.fromEntries(saved(BUG))));
  written.run("--write");
  patched.apply(patched.run().bytes);
  for (const [name, bytes] of saved(FIXED))
    expect([written.bytes(name), patched.bytes(name)], name).toEqual([bytes, bytes]);
  expect(sandbox({ "a.js": Buffer.from("var \xd7 \xff;", "latin1") }).run().stderr).toContain("not UTF-8");
});

test("the next-line comments work, and any other warns", () => {
  const words = ["ignore-next-line", "disable-next-line", "disable"];
  const box = sandbox(
    Object.fromEntries(
      words.map((word) => [`${word}.js`, BUG.replace("  for", `  // iterfix-${word} erase-in-loop\n$&`)]),
    ),
  );
  const { stdout, stderr } = box.run("--format", "json");
  expect(JSON.parse(stdout).findings).toMatchObject([{ file: "disable.js" }]);
  expect(stderr).toMatch(/^disable\.js:2:3: warning: this comment has no effect/);
});

test("the SARIF has what GitHub's code scanning requires", () => {
  const [{ tool, results }] = JSON.parse(sandbox({ "a.js": BUG + BUG }).run("--format", "sarif").stdout).runs;
  for (const { shortDescription, fullDescription, help } of tool.driver.rules) {
    for (const { text } of [shortDescription, fullDescription, help]) expect(text).toMatch(/^.{10,1024}$/);
  }
  expect(new Set(results.map((result) => result.partialFingerprints.primaryLocationLineHash)).size).toBe(2);
});
