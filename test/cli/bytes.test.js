import { expect, test } from "vitest";
import { BUG, FIXED } from "./samples.js";
import { repository, sandbox } from "./sandbox.js";

const withComment = (text, comment) => text.replace("close();", `close(); // ${comment}`);
const utf16 = (text) => Buffer.from(`\ufeff${withComment(text, "é 😀").replaceAll("\n", "\r\n")}`, "utf16le");

/** Each takes text, and gives it as someone's editor might save it. */
const habits = {
  bom: (text) => `\ufeff${text.replace("{\n  for", "{ for")}`,
  crlf: (text) => text.replaceAll("\n", "\r\n"),
  mixed: (text) => `// one\n// two\n${text.replaceAll("\n", "\r\n")}// three\n`,
  cr: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replaceAll("  ", "\t"),
  "no-last-newline": (text) => text.trimEnd(),
  shebang: (text) => `#!/usr/bin/env node\n${text}`,
  astral: (text) => withComment(text, "😀 \u2028"),
  "windows-1252": (text) => Buffer.from(withComment(text, "caf\xe9 \x80 \x81 \x93"), "latin1"),
  "shift-jis": (text) => Buffer.from(withComment(text, "\x93\xfa\x96\x7b\x8c\xea"), "latin1"),
  "bom-and-stray-byte": (text) =>
    Buffer.from(`\xef\xbb\xbf${withComment(text.replace("{\n  for", "{ for"), "\xff")}`, "latin1"),
  "utf-16le": utf16,
  "utf-16be": (text) => utf16(text).swap16(),
};
const saved = (text) =>
  Object.fromEntries(Object.entries(habits).map(([name, save]) => [`${name}.js`, Buffer.from(save(text))]));

test.each([
  ["--write", (box) => box.run("--write")],
  ["the patch", (box) => box.apply(box.run().bytes)],
])("%s keeps every byte outside the fix", (_, rewrite) => {
  const box = repository(saved(BUG));
  rewrite(box);
  for (const [name, bytes] of Object.entries(saved(FIXED))) {
    expect.soft(box.bytes(name).toString("latin1"), name).toBe(bytes.toString("latin1"));
  }
});

test("stdin keeps its encoding", () => {
  expect(sandbox().pipe(utf16(BUG), "--stdin-filename", "a.js", "--write").bytes).toEqual(utf16(FIXED));
});

test("the patch applies whatever the files are called", () => {
  const names = [
    "with space/a b.js",
    "[id].js",
    "(group)/é ü 日本.js",
    'quote".js',
    "tab\t.js",
    "line\n.js",
    "-dash.js",
  ];
  const box = repository(Object.fromEntries(names.map((name) => [name, BUG])));
  box.apply(box.run().bytes);
  expect(names.map(box.read)).toEqual(names.map(() => FIXED));
});

test("UTF-16 without a byte-order mark is refused by name", () => {
  const { status, stderr } = sandbox({ "a.js": Buffer.from(BUG, "utf16le") }).run();
  expect(status).toBe(2);
  expect(stderr).toContain("a.js: error: it looks like UTF-16 without a byte-order mark");
});
