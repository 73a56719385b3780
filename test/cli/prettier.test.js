import { existsSync } from "node:fs";
import { check, format } from "prettier";
import { expect, test } from "vitest";
import { loadFixtures } from "../support/fixture.js";
import { repository, ROOT, sandbox } from "./sandbox.js";

/** Once the search has a name, the `splice` fits on one line. */
const SOURCE = `import { log } from "log";
export function cancel(reservations, guestName) {
  log("cancelling");
  reservations.splice(reservations.findIndex((booking) => booking.guestName === guestName && booking.isOpenForChanges === true), 1);
}
`;
const pretty = (text, options) => format(text, { parser: "babel", ...options });

function rewritten(files, name = "a.js") {
  const box = sandbox(files);
  expect(box.run("--write", name).status).toBe(0);
  expect(box.read(name)).toContain("!== -1");
  return box;
}

/** The fix as it is without Prettier. */
const rough = (text) => rewritten({ "a.js": text, ".prettierignore": "a.js" }).read("a.js");

test.each([
  ["no config", {}, {}],
  ["no config, in another style", {}, { semi: false, singleQuote: true, useTabs: true, printWidth: 100 }],
  ["no config, in an older style", {}, { tabWidth: 4, trailingComma: "none", arrowParens: "avoid" }],
  ["JSON", { ".prettierrc": { printWidth: 60 } }, { printWidth: 60 }],
  ["YAML", { ".prettierrc.yaml": "# Ours\nprintWidth: 60\n" }, { printWidth: 60 }],
  ["package.json", { "package.json": { prettier: { printWidth: 60 } } }, { printWidth: 60 }],
  [
    "an override",
    { ".prettierrc": { overrides: [{ files: "*.js", options: { printWidth: 60 } }] } },
    { printWidth: 60 },
  ],
  [".editorconfig", { ".editorconfig": "[*]\nmax_line_length = 60\n" }, { printWidth: 60 }],
  ["Prettier 2's commas", { ".prettierrc": {} }, { trailingComma: "es5" }],
])("a file stays as Prettier wants it, with %s", async (_, files, options) => {
  const text = await pretty(SOURCE, options);
  const output = rewritten({ ...files, "a.js": text }).read("a.js");
  expect(output).toBe(await pretty(output, options));
  expect(output).not.toBe(rough(text));
});

test("a file that Prettier would change, or whose config is broken, gets the fix alone", async () => {
  const clean = await pretty(SOURCE);
  const untidy = `${clean}log( 1 );\n`;
  expect(rewritten({ "a.js": untidy, ".prettierrc": {} }).read("a.js")).toBe(rough(untidy));
  expect(rewritten({ "a.js": clean, ".prettierrc": "{ ]" }).read("a.js")).toBe(rough(clean));
});

test.each([
  { "prettier.config.cjs": 'require("./spy.cjs");' },
  { ".prettierrc": '"./spy.cjs"' },
  { ".prettierrc.yml": "# Shared\n./spy.cjs\n" },
  { "package.json": { prettier: "./spy.cjs" } },
  { ".prettierrc": { plugins: ["./spy.cjs"] } },
])("no code of the project is run for %j", async (files) => {
  const spy = 'require("fs").writeFileSync(__dirname + "/ran", "");';
  const box = rewritten({ ...files, "spy.cjs": spy, "a.js": await pretty(SOURCE) });
  expect(existsSync(box.path("ran"))).toBe(false);
  expect(box.read("a.js")).toBe(await pretty(box.read("a.js")));
});

test.each(["utf8", "utf16le"])(
  "the patch and --write agree, and keep %s, its mark and CRLF",
  async (charset) => {
    const text = await pretty(SOURCE);
    const bytesOf = (code) => Buffer.from(`\ufeff${code.replaceAll("\n", "\r\n")}`, charset);
    const box = repository({ "a.js": bytesOf(text), "b.js": bytesOf(text) });
    box.apply(box.run("a.js").bytes);
    box.run("--write", "b.js");
    const want = bytesOf(rewritten({ "a.js": text }).read("a.js"));
    expect([box.bytes("a.js"), box.bytes("b.js")]).toEqual([want, want]);
  },
);

test("--interactive shows the lines that it then writes", async () => {
  const box = sandbox({ "a.js": await pretty(SOURCE) });
  const shown = box.pipe("y\n", "--interactive").stderr.match(/^\+.*/gm);
  const output = box.read("a.js");
  expect(output).toBe(await pretty(output));
  expect(output.split("\n")).toEqual(expect.arrayContaining(shown.map((line) => line.slice(1))));
});

test("a finding that remains is named at its new line", async () => {
  const race = `const rooms = new Map();
    export async function join(name, open) { if (!rooms.has(name)) rooms.set(name, await open(name)); rooms.get(name).push(1); }`;
  const box = sandbox({ "a.js": await pretty(SOURCE + race) });
  const { stdout, stderr } = box.run("--write");
  const [{ line, column }] = box.findings();
  expect(stdout + stderr).toContain(`a.js:${line}:${column}`);
});

test.each([true, false])("every fixture stays as Prettier wants it, with semi: %s", async (semi) => {
  const files = {};
  for (const { name, text } of loadFixtures()) files[name] = await format(text, { filepath: name, semi });
  const box = sandbox({ ...files, ".prettierrc": { semi } });
  box.run("--write", "--unsafe");
  const changed = Object.keys(files).filter((name) => box.read(name) !== files[name]);
  expect(changed.length).toBeGreaterThan(50);
  for (const name of changed) {
    const isAccepted = (text) => check(text, { filepath: name, semi });
    expect.soft((await isAccepted(box.read(name))) || !(await isAccepted(files[name])), name).toBe(true);
  }
});

test("the API's output is laid out too", async () => {
  const text = await pretty(SOURCE);
  const script = `const { review, reviewText } = require(${JSON.stringify(ROOT)});
    const { output } = reviewText(fs.readFileSync("a.js", "utf8"), { filename: "a.js" });
    review().then(({ changes }) => console.log(JSON.stringify([output, changes[0].after])));`;
  const outputs = JSON.parse(sandbox({ "a.js": text }).must(process.execPath, ["-e", script]));
  expect(outputs).toEqual(Array(2).fill(rewritten({ "a.js": text }).read("a.js")));
});

test("a cached layout gives way to an edit of the file, or of Prettier's config", async () => {
  const text = await pretty(SOURCE);
  const box = sandbox({ "a.js": text });
  const cached = box.withEnv({ ITERFIX_CACHE_DIR: box.path("cache") });
  const changes = [
    {},
    { ".prettierrc": { printWidth: 200 } },
    { ".prettierrc": {} },
    { "a.js": `// New.\n${text}` },
    { ".prettierignore": "a.js" },
  ];
  const patches = changes.map((files) => {
    const { stdout } = box.write(files).run("--no-cache");
    expect([cached.run().stdout, cached.run().stdout]).toEqual([stdout, stdout]);
    return stdout;
  });
  expect(new Set(patches).size).toBe(4);
});
