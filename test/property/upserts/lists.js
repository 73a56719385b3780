// Find-or-push and includes-then-push, in a loop.
import fc from "fast-check";
import { fillIn, usually } from "../support/templates.js";
import { frames, inFrame, keyExpressions } from "./frame.js";

const plain = {
  type: "Key[]",
  seed: "keys[0]«!»",
  shapes: [
    "if (!STORE.includes(KEY)) {\nBEFORE\nSTORE.push(KEY);\n}\nAFTER",
    "if (STORE.indexOf(KEY) === -1) {\nBEFORE\nSTORE.push(KEY);\n}\nAFTER",
    "if (STORE.indexOf(KEY) >= 0) {\nreturn 0;\n}\nBEFORE\nSTORE.unshift(KEY);\nAFTER",
    "if (at === 4 || !STORE.some((other) => other === KEY)) {\nSTORE.push(KEY);\n}\nAFTER",
    "const position = STORE.indexOf(KEY);\nif (position < 0) {\nBEFORE\nSTORE.push(KEY);\n}\nnote(position);\nAFTER",
  ],
  meddling: ["STORE[0] = keys[1]«!»;"],
};

const keyed = {
  type: "Row[]",
  prelude: "«export interface Row { id: Key; kind: 'row'; turns: number[] }»",
  seed: "ROW",
  shapes: [
    "const row = STORE.find((other) => other.id === KEY);\nif (row) {\nrow.turns.push(at);\nTOUCH\n} else {\nBEFORE\nSTORE.push(ROW);\n}\nAFTER",
    "let row = STORE.find(({ id }) => id === KEY);\nif (!row) {\nrow = ROW;\nBEFORE\nSTORE.push(row);\n}\nrow.turns.push(at);\nTOUCH\nAFTER",
    "if (!STORE.some((other) => KEY === other.id)) {\nBEFORE\nSTORE.push(ROW);\n}\nAFTER",
    "const position = STORE.findIndex((other) => other.id === KEY);\nif (position === -1) {\nBEFORE\nSTORE.push(ROW);\n} else {\nconst row = STORE[position]«!»;\nrow.turns.push(at);\nTOUCH\n}\nAFTER",
    "const row = STORE.find((other) => other.id === KEY);\nif (!row || at === 2) {\nSTORE.push(ROW);\n} else {\nrow.turns.push(at);\n}",
    "const row = STORE.find((other) => other.id === KEY);\nBEFORE\nif (!row) {\nfor (const turn of [1, 2]) {\nSTORE.push(ROW);\nnote(turn);\n}\n} else {\nrow.turns.push(at);\n}",
    "const row = STORE.find((other) => other.id === KEY);\nBEFORE\nif (!row) {\nSTORE.push(ROW);\n} else {\nrow.turns.push(at);\n}",
    "const row = STORE.find((other) => other.id == KEY && at < 4);\nif (!row) {\nSTORE.push(ROW);\n}",
  ],
  meddling: ["if (STORE[0]) {\nSTORE[0].id = keys[1]«!»;\n}"],
};

export const listPrograms = fc
  .record({
    frame: fc
      .tuple(frames, fc.nat(3))
      .map(([frame, draw]) => (draw > 0 ? { ...frame, holding: "local" } : frame)),
    kind: fc.constantFrom(plain, keyed),
    choice: fc.nat(59),
    isSeeded: usually(false, false, true),
    key: keyExpressions,
    before: usually("", "note(at);", "cursor = keys[1]«!»;", "fail(0, at);", "item.key = keys[1]«!»;"),
    after: usually(
      "",
      "note(STORE.length);",
      "if (at === 2) {\nSTORE.pop();\n}",
      "pass(() => STORE.shift());",
      "if (at === 3) {\nSTORE.length = 0;\n}",
      "MEDDLING",
      "STORE.reverse();",
    ),
    touch: usually("", "row.id = keys[1]«!»;", "Object.assign(row, { id: keys[1] });", "note(row);"),
    row: usually(
      '{ id: KEY, kind: "row", turns: [] }',
      '{ id: keys[1]«!», kind: "row", turns: [] }',
      '{ id: KEY, kind: "row", turns: [note(at)] }',
      '{ id: KEY, kind: "row", turns: [], ...(at === 0 ? { id: keys[1]«!» } : {}) }',
    ),
  })
  .map(({ frame, kind, choice, isSeeded, key, before, after, touch, row }) => {
    const parts = {
      BEFORE: before,
      AFTER: after,
      TOUCH: touch,
      MEDDLING: kind.meddling[0],
      ROW: row,
      KEY: key,
    };
    const seed = fillIn(kind.seed, { ROW: '{ id: keys[0]«!», kind: "row", turns: [] }' });
    return inFrame(frame, {
      type: kind.type,
      made: isSeeded && choice > 30 ? `[${seed}]` : "[]",
      prelude: kind.prelude,
      setUp: isSeeded ? `STORE.push(${seed});` : "",
      body: fillIn(kind.shapes[choice % kind.shapes.length], parts),
    });
  });
