// Look-ups and inserts on Maps, records and lists. The bug strikes when a key is inherited, or when a stored
// falsy value is taken for a missing one.
import fc from "fast-check";
import { fillIn } from "../../support/templates.js";
import { any, code, definitionsFor, rarely, weighted } from "../grammar.js";

const MAP = {
  START: "new Map‹<unknown, STORED>›()",
  ABSENT: any("!store.has(KEY)", "!store.has(KEY)", "store.get(KEY) === undefined", "!store.get(KEY)"),
  PRESENT: "store.has(KEY)",
  READ: "store.get(KEY)‹!›",
  WRITE: "store.set(KEY, ",
  CLOSE: ");",
  DELETE: "store.delete(KEY);",
  SIZE: "store.size",
  WATCH: "«probe.strikeIf(store.has(row.key) && !store.get(row.key));»",
};

const RECORD = {
  START: any("{}‹ as Record<string, STORED>›", "Object.create(null)"),
  ABSENT: any(
    "!(KEY in store)",
    "!store[KEY]",
    "store[KEY] === undefined",
    "store[KEY] == null",
    "!Object.hasOwn(store, KEY)",
  ),
  PRESENT: any("KEY in store", "store[KEY]"),
  READ: "store[KEY]",
  WRITE: "store[KEY] = ",
  CLOSE: ";",
  DELETE: "delete store[KEY];",
  SIZE: "Object.keys(store).length",
  WATCH: "«probe.strikeIf(row.key in store && !(Object.hasOwn(store, row.key) && store[row.key]));»",
};

const wordsOf = (words) =>
  fc.record(Object.fromEntries(Object.entries(words).map(([name, word]) => [name, any(word)])));

const extra = rarely(
  "",
  "console.log(SIZE);",
  "console.log(READ);",
  "DELETE",
  "evict();",
  "row = rows[0];",
  'console.log("between");',
);

const upsertOf = (first, whole, again) =>
  weighted(
    [4, code`if (ABSENT) {\n${extra}\nWRITE${first}CLOSE\n${extra}\n}\n${extra}\n${again}`],
    [1, code`if (PRESENT) {\n${again}\n} else {\n${extra}\nWRITE${whole}CLOSE\n}`],
    [1, code`if (ABSENT) {\nWRITE${whole}CLOSE\n} else {\n${extra}\n${again}\n}`],
  );

const computed = any("row.value", "compute(row)", "SIZE", "fill(row)", "[row.value]");

const uses = any(
  fc.tuple(
    any("unknown[]"),
    upsertOf(
      rarely("[]", "[SIZE]", "[compute(row)]"),
      "[row.value]",
      rarely("READ.push(row.value);", "READ.push(compute(row));", "READ.push(SIZE);"),
    ),
  ),
  fc.tuple(
    any("number"),
    upsertOf(rarely("0", "SIZE"), "1", any("WRITEREAD + 1CLOSE", "WRITEREAD + Number(row.value)CLOSE")),
  ),
  fc.tuple(any("unknown"), upsertOf(computed, computed, "console.log(READ);")),
);

const HELPERS = {
  compute: 'function compute(row) {\nconsole.log("computed", SIZE);\nreturn row.value;\n}',
  fill: "function fill(row) {\nWRITErow.valueCLOSE\nreturn 7;\n}",
  evict: "function evict() {\nconst row = rows[0];\nDELETE\n}",
};

const KEY_OF = 'function keyOf(row) {\nconsole.log("key");\nreturn row.key;\n}';
const ROWS = "rows‹: { key: any; value: unknown }[]›";

function storeSource([words, [stored, upsert], key, attempt]) {
  const turn = fillIn(attempt, { UPSERT: upsert });
  const frame = `export function main(${ROWS}) {\nconst store = START;\n${definitionsFor(turn, HELPERS)}
    ${definitionsFor(key, { keyOf: KEY_OF })}
    for (${turn.includes("row = ") ? "let" : "const"} row of rows) {WATCH\n${turn}\n}\nreturn store;\n}`;
  return fillIn(frame, { ...words, KEY: key, STORED: stored });
}

const rows = fc.record({
  values: fc.array(
    fc.record({
      key: weighted([5, any("a", "b")], [2, any("constructor", 1, "1", NaN, null)]),
      value: any(1, 2, 0, "", null, undefined, NaN),
    }),
    { minLength: 1, maxLength: 5 },
  ),
});

const drive = ({ main }, { values }) => main(values.map((row) => ({ ...row })));

export const upserts = {
  sources: fc
    .tuple(
      weighted([2, wordsOf(MAP)], [1, wordsOf(RECORD)]),
      uses,
      rarely("row.key", "keyOf(row)", "String(row.key)"),
      rarely("UPSERT", 'try {\nUPSERT\n} catch {\nconsole.log("caught", store);\n}'),
    )
    .map(storeSource),
  inputs: rows,
  drive,
};

const matches = rarely(
  "entry.key === row.key",
  "entry.key == row.key",
  "entry.key === row.key && entry.n < 2",
  "Object.is(entry.key, row.key)",
);
const entry = rarely(
  "{ key: row.key, n: 0 }",
  "{ key: row.value, n: 0 }",
  "{ key: String(row.key), n: list.length }",
);
const listExtra = rarely(
  "",
  "console.log(list.length);",
  "list.reverse();",
  "if (list.length > 1) {\nlist.shift();\n}",
  "list.push(list[0] ?? row);",
  "list[0] = row;",
);

const findOrPush = any(
  code`let found = list.find((entry) => ${matches});\nif (!found) {\nfound = ${entry};\nlist.push(found);\n}\n${rarely("found.n++;", "found.key = row.value;")}`,
  code`const found = list.find((entry) => ${matches});\nif (found) {\nfound.n++;\n} else {\nlist.push(${entry});\n}`,
  code`if (!list.some((entry) => ${matches})) {\nlist.push(${any(entry, "row")});\n${listExtra}\n}`,
  code`const at = list.findIndex((entry) => ${matches});\nif (at === -1) {\nlist.push(${entry});\n} else {\nlist[at] = ${entry};\n}`,
  code`if (${any("!list.includes(row.key)", "list.indexOf(row.key) === -1")}) {\nlist.push(${rarely("row.key", "row.value")});\n${listExtra}\n}`,
);

const letter = any("a", "b", "c");

/** Keys of the type `string` rule out NaN, on which `===` and an index disagree. */
export const listUpserts = (keyType) => ({
  sources: code`export function main(rows‹: { key: ${keyType}; value: ${keyType} }[]›) {
    const list‹: LISTED[]› = ${rarely("[]", "[...rows]‹ as any[]›")};
    for (const row of rows) {\n${listExtra}\n${findOrPush}\n}\nreturn list;\n}`.map((text) =>
    fillIn(text, { LISTED: text.includes("entry") ? `{ key: ${keyType}; n: number }` : keyType }),
  ),
  inputs:
    keyType === "any"
      ? rows
      : fc.record({ values: fc.array(fc.record({ key: letter, value: letter }), { maxLength: 6 }) }),
  drive,
});

const KEYED_ROWS = "rows‹: { key: string; value: string }[]›";
const letterRows = fc.record({
  values: fc.array(fc.record({ key: weighted([6, letter], [1, "__proto__"]), value: letter }), {
    maxLength: 6,
  }),
});

const seededExtra = rarely(
  "",
  "console.log(list.length);",
  'row.key = "a";',
  'if (list[0]) {\nlist[0].key = "b";\n}',
  "list.reverse();",
  "list[0] = row;",
);
const replacement = rarely(
  "row",
  "{ ...list[at], ...row }",
  "{ ...list[at], value: row.value }",
  "{ ...row, key: row.value }",
);
const sameKey = "(entry) => entry.key === row.key";
const seededUpsert = any(
  code`const at = list.findIndex(${sameKey});\nif (at === -1) {\nlist.push(row);\n} else {\n${seededExtra}\nlist[at] = ${replacement};\n}`,
  code`const found = list.find(${sameKey});\nif (found) {\nfound.${rarely("value", "key")} += row.value;\n} else {\nlist.push({ ...row });\n}`,
  code`if (!list.some(${sameKey})) {\n${seededExtra}\nlist.push(row);\n}`,
);
const seededLoop = code`for (const row of rows) {\n${seededUpsert}\n${seededExtra}\n}`;

/** A list that has elements from the start, searched in one loop or two. */
export const seededUpserts = {
  sources: code`export function main(${KEYED_ROWS}) {
    const list‹: { key: string; value: string }[]› = ${any("[]", "rows.slice(2)", "[...rows.slice(1), ...rows.slice(3)]")};
    ${seededLoop}\n${rarely("", "list.pop();", 'if (rows[0]) {\nrows[0].key = "c";\n}')}\n${any("", seededLoop)}\nreturn list;\n}`,
  inputs: letterRows,
  drive,
};

const keepsFirst = (test) => code`${test} ${rarely("===", "==", "!==")} i`;

export const uniqueFilters = {
  sources: code`export function main(rows‹: { key: ${any("string", "string", "any")}; value: string }[]›) {
    return ${any(
      code`rows.map((row) => row.key).filter((key, i, all) => ${keepsFirst(rarely("all.indexOf(key)", "all.lastIndexOf(key)", "all.indexOf(key, 1)", 'all.indexOf("a")'))});`,
      code`rows.filter((row, i) => ${keepsFirst(code`rows.findIndex((entry) => ${rarely("entry.key === row.key", "entry.key === row.value", "entry.key == row.key", "entry.key === row.key && entry.value === row.value")})`)});`,
    )}\n}`,
  inputs: letterRows,
  drive,
};

const leak = rarely(
  "",
  "kept.push(HELD);",
  "console.log(HELD);",
  "later.push(() => HELD);",
  "kept.push(RESET);",
);
const item = rarely(
  "row.key",
  "row.key, row.value",
  "...[row.key, row.value]",
  "String(HELD)",
  "...HELD",
  "String(HELD.pop())",
);
const longer = (old) =>
  any(
    code`[...${old}, ${item}]`,
    code`[...${old}, ${item}]`,
    code`${old}.concat(${any("row.key", "[row.key]", "[...row.key]")})`,
    code`[${item}, ...${old}]`,
  );
const maybeLonger = any(
  longer("all"),
  code`all.includes(row.key) ? all : ${longer("all")}`,
  code`row.key === "a" ? ${longer("all")} : ${rarely("all", "start")}`,
);
const bucket = any(
  "(groups.get(row.key) ?? [])",
  "(groups.get(row.key) || [])",
  "(groups.get(row.key) ?? start)",
  "(groups.get(row.value) ?? [])",
);

const gathering = any(
  fc.tuple(
    any("all"),
    any("start"),
    code`const result = rows.reduce‹<string[]>›((all, row) => {\n${leak}\nreturn ${maybeLonger};\n}, ${rarely("[]", "start", "[...start]")});`,
  ),
  fc.tuple(
    any("all"),
    any("all = start"),
    code`let all‹: string[]› = ${rarely("[]", "start", "[...start]")};
    for (const row of rows) {\n${leak}\n${rarely("", "for (const each of all.slice(0, 2)) ", "if (all.length < 3) for (const each of all) ")}all = ${maybeLonger};\n${leak}\n}\nconst result = all;`,
  ),
  fc.tuple(
    any("(groups.get(row.key) ?? [])"),
    any("groups.set(row.value, start)"),
    code`const groups = new Map‹<string, string[]>›();
    for (const row of rows) {\n${leak}\n${any(
      code`groups.set(row.key, ${longer(bucket)});`,
      code`const old = ${bucket};\n${rarely("", "row.key = row.value;\n", "for (const each of rows) ", "kept.push(old);\n")}groups.set(row.key, ${longer("old")});`,
    )}\n${leak}\n}\nconst result = groups;`,
  ),
  fc.tuple(
    any("all"),
    any("all"),
    code`const result = rows.reduce‹<Record<string, string>>›((all, row) => {\n${leak}\nreturn { ...all, [${any("row.key", "row.key.length")}]: row.value };\n}, {});`,
  ),
);

/** Collections that are copied on each turn, and every way in which another may hold a copy. */
export const accumulators = {
  sources: gathering.map(
    ([held, reset, loop]) => `export function main(${KEYED_ROWS}) {
    const start‹: string[]› = ["s"];\nconst kept‹: unknown[]› = [];\nconst later‹: (() => unknown)[]› = [];
    ${fillIn(loop, { HELD: held, RESET: reset })}
    return [result, start, kept, later.map((read) => read())];\n}`,
  ),
  inputs: letterRows,
  drive,
};
