// Upserts on plain objects.
import fc from "fast-check";
import { fillIn, usually } from "../support/templates.js";
import { frames, inFrame, keyExpressions } from "./frame.js";

const contents = fc.constantFrom(
  {
    type: "number[]",
    value: "[]",
    seeds: ["[9]"],
    uses: [
      "ENTRY«!».push(at);",
      "ENTRY«!».push(ENTRY«!».length);",
      "return ENTRY;",
      "const found = ENTRY;\nnote(found);",
      "ENTRY?.push(at);",
    ],
    others: [
      "if (HIT) {\nENTRY«!».push(AMOUNT);\n} else {\nENTRY = [AMOUNT];\n}",
      "if (MISS) {\nENTRY = [AMOUNT];\n} else {\nENTRY«!».push(AMOUNT);\n}",
      "ENTRY = ENTRY || [];\nUSE",
      "ENTRY = ENTRY ?? [];\nUSE",
    ],
  },
  {
    type: "number[] | null | undefined",
    value: "[]",
    seeds: ["null", "undefined"],
    uses: ["ENTRY?.push(at);", "ENTRY«!».push(at);"],
    others: ["ENTRY = ENTRY || [];\nUSE"],
  },
  {
    type: "number",
    value: "at",
    seeds: ["0", "NaN", "4"],
    uses: ["ENTRY«!»++;", "ENTRY«!» += 2;", "return ENTRY;"],
    others: [
      "if (HIT) {\nENTRY«!»++;\n} else {\nENTRY = 1;\n}",
      "if (HIT) {\nENTRY«!» += AMOUNT;\n} else {\nENTRY = AMOUNT;\n}",
      "ENTRY = HIT ? ENTRY«!» + AMOUNT : AMOUNT;",
      "if (MISS) {\nENTRY = AMOUNT;\n} else {\nENTRY = ENTRY«!» + AMOUNT;\n}",
    ],
  },
  {
    type: "any",
    value: "0",
    seeds: ['"7"', "null", "undefined", "false"],
    uses: ["ENTRY++;", "return ENTRY;"],
    others: [
      "if (HIT) {\nENTRY++;\n} else {\nENTRY = 1;\n}",
      "if (HIT) {\nENTRY += 1;\n} else {\nENTRY = 1;\n}",
    ],
  },
);

const tests = fc.constantFrom(
  ["!ENTRY", "ENTRY"],
  ["!ENTRY", "ENTRY"],
  ["ENTRY === undefined", "ENTRY !== undefined"],
  ['typeof ENTRY === "undefined"', 'typeof ENTRY !== "undefined"'],
  ["ENTRY == null", "ENTRY != null"],
  ["!(KEY in STORE)", "KEY in STORE"],
  ["!Object.hasOwn(STORE, KEY)", "Object.hasOwn(STORE, KEY)"],
);

/** Keeps a copy of each array, as a reactive store keeps a proxy, and tells of every store. */
const watched = `const watch = «<T extends object>»(target«: T») => new Proxy(target, {
set(raw, name, value) {
return Reflect.set(raw, name, Array.isArray(note(value)) ? [...value] : value);
},
});`;

export const recordPrograms = fc
  .record({
    frame: frames,
    content: contents,
    choice: fc.nat(59),
    isSeeded: fc.boolean(),
    isOther: fc.boolean(),
    made: usually("{}", "Object.create(null)", "Object.create(null)", "watch({})"),
    shape: usually("if (MISS) {\nENTRY = DEFAULT;\n}\nUSE", "HIT || (ENTRY = DEFAULT);\nUSE"),
    fill: usually(
      "VALUE",
      "note«<Value>»(VALUE)",
      "fail«<Value>»(VALUE, at)",
      "(cursor = keys[1]«!», VALUE)",
      "(pass(() => item.key = keys[1]«!»), VALUE)",
      "(STORE = {}, VALUE)",
      "(STORE[key] = VALUE, VALUE)",
    ),
    amount: usually("1", "at", "note(at)", "fail(at, at)", "Object.keys(STORE).length", '("x"« as any»)'),
    test: tests,
    key: keyExpressions,
  })
  .map(({ frame, content, choice, isSeeded, isOther, made, shape, fill, amount, test: [miss, hit], key }) => {
    const pick = (choices, salt = 1) => choices[Math.floor(choice / salt) % choices.length];
    const parts = {
      USE: pick(content.uses),
      MISS: miss,
      HIT: hit,
      DEFAULT: fill,
      AMOUNT: amount,
      ENTRY: "STORE[KEY]",
      KEY: key,
      VALUE: content.value,
    };
    const body = fillIn(isOther ? pick(content.others, 5) : shape, parts);
    // The one known difference, which the rule's page states: after `r.constructor.push` has thrown.
    const isRefill = /^STORE\S* = STORE/.test(body) && frame.keySet.keys.includes('"constructor"');
    return inFrame(frame, {
      type: "Record<Key, Value>",
      made: isRefill ? "Object.create(null)" : made,
      prelude: `«export type Value = ${content.type};»\n${made.startsWith("watch") ? watched : ""}`,
      setUp: isSeeded ? `STORE[keys[0]«!»] = ${pick(content.seeds)};` : "",
      body,
    });
  });
