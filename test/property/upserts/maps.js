// Upserts on Maps and Sets.
import fc from "fast-check";
import { fillIn, usually } from "../support/templates.js";
import { frames, inFrame, keyExpressions } from "./frame.js";

const contents = fc.constantFrom(
  {
    type: "number[]",
    value: "[]",
    seeds: ["[9]"],
    uses: [
      "GET«!».push(at);",
      "GET?.push(at);",
      "const found = GET«!»;\nfound.push(at);",
      "GET«!».push(at);\nGET«!».push(GET«!».length);",
      "const found = GET«!»;\n[1].forEach((n) => found.push(n));",
      "return (GET ?? []).length;",
    ],
  },
  {
    type: "number[] | undefined",
    value: "[]",
    seeds: ["undefined"],
    uses: ["GET?.push(at);", "GET«!».push(at);", "return GET;"],
  },
  {
    type: "{ hits: number }",
    value: "{ hits: 0 }",
    seeds: ["{ hits: 5 }"],
    uses: [
      "GET«!».hits++;",
      "return GET«!».hits;",
      "let found = GET;\nif (at > 3) found = undefined;\nnote(found);",
    ],
  },
  {
    type: "number",
    value: "at",
    seeds: ["0", "NaN", "7"],
    uses: [
      "return GET;",
      "note(GET«!» + 1);",
      "STORE.set(KEY, GET«!» + 1);",
      "STORE.set(KEY, GET«!» + STORE.size);",
      "STORE.set(KEY, fail(GET«!», at) + 1);",
    ],
  },
  {
    type: "string",
    value: '"ab".slice(at % 3)',
    seeds: ['""'],
    uses: ["return GET;", 'STORE.set(KEY, GET + "x");'],
  },
  {
    type: "number | null",
    value: "(at % 2 ? null : 0)",
    seeds: ["null", "0"],
    uses: ["return GET;", "return GET ?? 8;", "STORE.set(KEY, (GET« as number») + 1);"],
  },
  {
    type: "number | undefined",
    value: "[0, 1][at]",
    seeds: ["undefined"],
    uses: ["return GET;", "STORE.set(KEY, GET«!» + 1);"],
  },
);

const misses = fc.constantFrom(
  "!STORE.has(KEY)",
  "!STORE.has(KEY)",
  "!STORE.has(KEY)",
  "STORE.has(KEY) === false",
  "!GET",
  "GET === undefined",
  "GET == null",
);
const hitFor = (miss) => (miss.startsWith("!") ? miss.slice(1) : miss.replace(/ =(=+)/, " !$1"));

const meddling = [
  "STORE.delete(KEY)",
  "STORE.clear()",
  "STORE.set(key, VALUE)",
  "STORE.set(keys[1]«!», VALUE)",
  "cursor = keys[1]«!»",
  "item.key = keys[1]«!»",
  "pair[0] = keys[1]«!»",
  "STORE = new Map()",
  "note(STORE.size)",
  "fail(0, at)",
];
const effects = fc
  .tuple(fc.constantFrom(...meddling), fc.boolean())
  .map(([effect, isHidden]) => (isHidden ? `pass(() => ${effect})` : effect));

const defaults = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom("VALUE", "VALUE", "note«<Value>»(VALUE)") },
  { weight: 1, arbitrary: effects.map((effect) => `(${effect}, VALUE)`) },
);

const interludes = fc.oneof(
  { weight: 3, arbitrary: fc.constant("") },
  { weight: 1, arbitrary: effects.map((effect) => `${effect};`) },
  {
    weight: 1,
    arbitrary: fc.constantFrom(
      "const alias = STORE;\nalias.delete(key);",
      "if (at === 2) {\nreturn 0;\n}",
      "if (!STORE.has(keys[1]«!»)) {\nSTORE.set(keys[1]«!», VALUE);\n}",
      "if (!STORE.get(keys[0]«!»)) {\nSTORE.set(keys[0]«!», VALUE);\n}",
    ),
  },
);

const shapes = fc.constantFrom(
  "if (MISS) {\nSTORE.set(KEY, DEFAULT);\n}\nBETWEEN\nUSE",
  "if (MISS) {\nSTORE.set(KEY, DEFAULT);\n}\nBETWEEN\nUSE",
  "if (MISS) {\nSTORE.set(KEY, DEFAULT);\nBETWEEN\n}\nUSE",
  "if (MISS) {\nBETWEEN\nconst made«: Value» = DEFAULT;\nSTORE.set(KEY, made);\n}\nUSE",
  "if (MISS) {\nSTORE.set(KEY, DEFAULT);\n}\nfor (let round = 0; round < 2; round++) {\nnote(GET);\nBETWEEN\n}",
  "HIT || STORE.set(KEY, DEFAULT);\nBETWEEN\nUSE",
  "if (HIT) {\nBETWEEN\nUSE\n} else {\nSTORE.set(KEY, DEFAULT);\n}",
  "if (MISS) {\nSTORE.set(KEY, DEFAULT);\n} else {\nBETWEEN\nUSE\n}",
  "if (HIT) {\nreturn GET;\n}\nBETWEEN\nconst made«: Value» = DEFAULT;\nSTORE.set(KEY, made);\nreturn made;",
  "if (MISS || note(GET) === at % 2« as unknown») {\nSTORE.set(KEY, DEFAULT);\n}",
  "let held«: Value»;\nif (HIT) {\nheld = GET«!»;\n} else {\nheld = DEFAULT;\nBETWEEN\nSTORE.set(KEY, held);\n}\nnote(held);",
  "let held = GET;\nif (held === undefined) {\nheld = DEFAULT;\nSTORE.set(KEY, held);\n}\nnote(held);",
  "let held = GET;\nif (!held) {\nSTORE.set(KEY, DEFAULT);\nheld = GET«!»;\n}\nnote(held);",
  "if (HIT) {\nSTORE.set(KEY, DEFAULT);\n} else {\nSTORE.set(KEY, DEFAULT);\n}",
  "if (STORE.has(KEY)) {\nSTORE.delete(KEY);\n}\nif (at % 2) {\nSTORE.set(key, VALUE);\n}",
);

const counters = fc.constantFrom(
  "if (HIT) {\nSTORE.set(KEY, GET«!» + AMOUNT);\n} else {\nSTORE.set(KEY, AMOUNT);\n}",
  "if (MISS) {\nSTORE.set(KEY, 1);\n} else {\nSTORE.set(KEY, GET«!» + AMOUNT);\n}",
  "if (MISS) {\nSTORE.set(KEY, 0);\n}\nSTORE.set(KEY, GET«!» + AMOUNT);",
  "STORE.set(KEY, HIT ? GET«!» + AMOUNT : AMOUNT);",
  "STORE.set(KEY, (HIT ? GET«!» : 0) + AMOUNT);",
  "const before = HIT ? GET«!» : note(3);\nBETWEEN\nSTORE.set(KEY, before + AMOUNT);",
);
const amounts = usually("1", "at", "note(at)", "fail(at, at)", "STORE.size", '("x"« as any»)', "[1][at]«!»");

const appends = fc.constantFrom(
  "if (HIT) {\nGET«!».push(AMOUNT);\n} else {\nSTORE.set(KEY, [AMOUNT]);\n}",
  "HIT ? GET«!».push(AMOUNT) : STORE.set(KEY, [AMOUNT]);",
);

const makings = usually(
  { made: "new Map()" },
  { made: "new Plain()", prelude: "class Plain extends Map«<Key, Value>» {}" },
  {
    made: "new Loud()",
    prelude:
      "class Loud extends Map«<Key, Value>» {\n«override »get(key«: Key») {\nreturn note(super.get(key));\n}\n}",
  },
  {
    made: "new Fake()« as unknown as Map<Key, Value>»",
    prelude:
      "class Fake {\n#inner = new Map();\nhas = (key«: Key») => note(this.#inner.has(key));\nget = (key«: Key») => note(this.#inner.get(key));\nset = (key«: Key», value«: Value») => this.#inner.set(key, value);\n[Symbol.iterator] = () => this.#inner.entries();\n}",
  },
);

export const mapPrograms = fc
  .record({
    frame: frames,
    content: contents,
    choice: fc.nat(59),
    isSeeded: fc.boolean(),
    making: makings,
    shape: shapes,
    counter: counters,
    append: appends,
    isSpecial: fc.nat(2).map((draw) => draw === 0),
    upsert: usually("portable", "native"),
    parts: fc.record({ BETWEEN: interludes, DEFAULT: defaults, AMOUNT: amounts }),
    miss: misses,
    key: keyExpressions,
  })
  .map(
    ({
      frame,
      content,
      choice,
      isSeeded,
      making,
      shape,
      counter,
      append,
      isSpecial,
      upsert,
      parts,
      miss,
      key,
    }) => {
      const pick = (choices) => choices[choice % choices.length];
      const special = content.type.startsWith("number[]")
        ? append
        : content.type.startsWith("number")
          ? counter
          : shape;
      const body = fillIn(isSpecial ? special : shape, {
        ...parts,
        USE: pick(content.uses),
        MISS: miss,
        HIT: hitFor(miss),
        GET: "STORE.get(KEY)",
        KEY: key,
        VALUE: content.value,
      });
      return inFrame(frame, {
        type: "Map<Key, Value>",
        made: making.made,
        prelude: `«export type Value = ${content.type};»\n${making.prelude ?? ""}`,
        setUp: isSeeded ? `STORE.set(keys[0]«!», ${pick(content.seeds)});` : "",
        body,
        options: { upsert },
      });
    },
  );

export const setPrograms = fc
  .record({
    frame: frames,
    key: fc.oneof(
      { weight: 5, arbitrary: keyExpressions },
      { weight: 1, arbitrary: fc.constant("([key]« as never»)") },
    ),
    making: usually(
      { made: "new Set()" },
      {
        made: "new Loud()",
        prelude:
          "class Loud extends Set«<Key>» {\n«override »add(key«: Key») {\nreturn super.add(note(key));\n}\n}",
      },
    ),
    shape: usually(
      "if (!STORE.has(KEY)) {\nSTORE.add(KEY);\n}",
      "if (at > 0 && !STORE.has(KEY)) {\nSTORE.add(KEY);\n}",
      "if (at === 2 || !STORE.has(KEY)) {\nSTORE.add(KEY);\n}",
      "if (at === 1) {\nnote(at);\n} else if (!STORE.has(KEY)) {\nSTORE.add(KEY);\n}",
      "STORE.has(KEY) || STORE.add(KEY);",
      "const maybe = at % 2 ? undefined : STORE;\nif (maybe?.has(KEY)) {\nmaybe.delete(KEY);\n}\nSTORE.add(key);",
      "if (!STORE.has(KEY)) {\nSTORE.add(KEY);\nnote(at);\n}",
      "if (STORE.has(KEY)) {\nreturn 0;\n}\nSTORE.add(KEY);",
      "if (STORE.has(KEY)) {\nSTORE.delete(KEY);\n} else {\nSTORE.add(KEY);\n}",
      "STORE.add(keys[0]«!»);\nif (STORE.has(KEY)) {\nSTORE.delete(KEY);\n}",
    ),
  })
  .map(({ frame, key, making, shape }) =>
    inFrame(frame, { ...making, type: "Set<Key>", body: fillIn(shape, { KEY: key }) }),
  );
