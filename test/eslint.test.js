import { ESLint } from "eslint";
import typescript from "typescript-eslint";
import { expect, test } from "vitest";
import iterfix from "../src/eslint/index.js";
import { BUG, CALLER, FIXED, HELPER, SLOW, TIDY } from "./cli/samples.js";
import { sandbox } from "./cli/sandbox.js";

async function lint(box, filePath, text, { config = "all", fix = false } = {}) {
  const baseConfig = [
    iterfix.configs[config],
    { files: ["**/*.ts"], languageOptions: { parser: typescript.parser } },
  ];
  const eslint = new ESLint({ cwd: box.folder, overrideConfigFile: true, baseConfig, fix });
  return (await eslint.lintText(text, { filePath }))[0];
}
const rulesOf = async (...args) => (await lint(...args)).messages.map(({ ruleId }) => ruleId);

test("a repair is a suggestion, at the right place after a byte-order mark, CRLF and emoji", async () => {
  const saved = (text) => text.replace("jobs.splice", "/* 😀 */ $&").replaceAll("\n", "\r\n");
  const { messages } = await lint(sandbox(), "a.js", `\ufeff${saved(BUG)}`, { fix: true });
  expect(messages).toMatchObject([{ ruleId: "iterfix/erase-in-loop", line: 5, column: 16, endColumn: 33 }]);
  const { range, text } = messages[0].suggestions[0].fix;
  expect(saved(BUG).slice(0, range[0]) + text + saved(BUG).slice(range[1])).toBe(saved(FIXED));
});

test("a safe fix is a fix, and the recommended config has bugs only", async () => {
  const box = sandbox({ "a.ts": SLOW + TIDY });
  expect(await rulesOf(box, "a.ts", SLOW + TIDY + BUG, { config: "recommended" })).toEqual([
    "iterfix/erase-in-loop",
  ]);
  const { output } = await lint(box, "a.ts", SLOW + TIDY, { fix: true });
  box.run("--write");
  expect(output).toBe(box.read("a.ts"));
});

test("it reads unsaved text, and sees an import come, change and go out of use", async () => {
  const box = sandbox({ "a.js": "" });
  expect(await rulesOf(box, "a.js", CALLER)).toEqual([]);
  expect(await rulesOf(box.write({ "drop.js": HELPER }), "a.js", CALLER)).toEqual(["iterfix/indirect-erase"]);
  await lint(box, "drop.js", "export function drop() {}");
  expect(await rulesOf(box, "a.js", CALLER)).toEqual(["iterfix/indirect-erase"]);
  expect(await rulesOf(box.write({ "drop.js": "export function drop() {}" }), "a.js", CALLER)).toEqual([]);
});

test("the config file, the baseline and ignore comments count", async () => {
  const box = sandbox({ "src/old.js": BUG });
  expect(await rulesOf(box, "src/a.js", BUG.replace("  for", "// iterfix-ignore\n$&"))).toEqual([]);
  box
    .write({ ".iterfixrc.json": { exclude: ["gen"], level: "bug", baseline: "known.json" } })
    .run("--update-baseline");
  expect(await rulesOf(box, "src/old.js", BUG)).toEqual([]);
  expect(await rulesOf(box, "gen/a.js", BUG)).toEqual([]);
  expect(await rulesOf(box, "src/a.ts", SLOW + BUG)).toEqual(["iterfix/erase-in-loop"]);
  await expect(lint(box.write({ ".iterfixrc.json": { levl: 1 } }), "a.js", BUG)).rejects.toThrow(
    '.iterfixrc.json: unknown key "levl"',
  );
});

test("the config's lists count", async () => {
  const box = sandbox({ ".iterfixrc.json": { lists: [{ walk: ["visitAll"], remove: ["evict"] }] } });
  expect(await rulesOf(box, "a.js", "bag.visitAll((item) => bag.evict(item));")).toEqual([
    "iterfix/live-collection",
  ]);
});
