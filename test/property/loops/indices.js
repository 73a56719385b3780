// Programs for stale-index and unchecked-erase.
import fc from "fast-check";
import { fillIn } from "../support/templates.js";
import { frames, inFrame, referenceIn } from "./frame.js";

const among = (list) => fc.constantFrom(...list);

const PICKED = "const picked«: number[]» = [];\n";

/** Each makes `picked`, the indices of the small elements. */
const rising = [
  `${PICKED}XS.forEach((x, i) => {\nif (x.n < 3) {\npicked.push(i);\n}\n});`,
  `${PICKED}for (let i = 0; i < XS.length; i++) {\nif (XS[i]«!».n < 3) {\npicked.push(i);\n}\n}`,
  "const picked = XS.map((x, i) => (x.n < 3 ? i : -1)).filter((i) => i >= 0);",
  "const picked = XS.flatMap((x, i) => (x.n < 3 ? [i] : []));",
  "const picked = XS.reduce«<number[]>»((found, x, i) => (x.n < 3 ? [...found, i] : found), []);",
];
const disorderly = [
  `${PICKED}for (const n of [2, 0, 1]) {\nXS.forEach((x, i) => x.n === n && picked.push(i));\n}`,
  `${PICKED}XS.forEach((x, i) => {\nif (x.n < 2) {\npicked.push(i);\n}\nif (x.n < 3) {\npicked.push(i);\n}\n});`,
];
const harmless = [
  ...rising.map((made) => `${made}\npicked.reverse();`),
  ...rising.map((made) => `${made}\npicked.sort((a, b) => b - a);`),
  `${rising[0]}\npicked.sort((a, b) => a - b).reverse();`,
  `${PICKED}XS.forEach((x, i) => x.n < 3 && picked.unshift(i));`,
  `${PICKED}XS.forEach((x, i) => x.n < 3 && picked.push(i - picked.length));`,
  `${PICKED}let slot = 0;\nfor (const x of XS) {\nif (x.n < 3) {\npicked.push(slot);\n} else {\nslot++;\n}\n}`,
  "const picked = XS.reduce«<number[]>»((found, x, i) => (x.n < 3 ? [i, ...found] : found), []);",
  "const picked = XS.flatMap((x, i) => (x.n < 3 ? [i] : [])).map((i, k) => i - k);",
];

const walks = [
  "for (const at of picked) {\nBODY\n}",
  "picked.forEach((at) => {\nBODY\n});",
  "for (let k = 0; k < picked.length; k++) {\nconst at = picked[k]«!»;\nBODY\n}",
];
const copies = [
  "XS.slice().forEach((x, at) => {\nif (x.n < 3) {\nBODY\n}\n});",
  "for (const [at, x] of [...XS].entries()) {\nif (x.n < 3) {\nBODY\n}\n}",
  "const marks = [0, 1, 2, 3].map((k) => XS[k]«!».n < 3);\nmarks.forEach((isMarked, at) => {\nif (isMarked) {\nXS.splice(at, 1);\n}\n});",
];
const removals = [
  "XS.splice(at, 1);",
  "log.push(XS[at]);\nXS.splice(at, 1);",
  "log.push(...XS.splice(at, 1));",
];

const removalOfSmall = (code) => `{
const before = XS.splice(0);
for (const [at, x] of before.entries()) {
if (x.n >= 3 ${code.includes("marks") ? "|| at > 3" : ""}) XS.push(x);
else if (${code.includes("log.push")}) log.push(x);
}
}`;

const loops = (makers) => fc.tuple(among(makers), among(walks)).map((parts) => parts.join("\n"));

const withRemoval = (templates) =>
  fc.tuple(templates, among(removals)).map(([code, BODY]) => fillIn(code, { BODY }));

const later = [
  "XS.forEach((x, at) => {\nif (x.n < 3) {\nvoid Promise.resolve().then(() => XS.splice(at, 1));\n}\n});\nawait 0;",
  "await Promise.all(XS.map(async (x, at) => {\nif (await (x.n < 3)) {\nXS.splice(at, 1);\n}\n}));",
  "XS.slice().sort().filter((x) => x.n < 3).forEach((x, at) => {\nvoid x;\nXS.splice(at, 1);\n});",
];

const faulty = (code, reference) => (frame) => ({
  ...inFrame(frame, code),
  reference: referenceIn(frame, reference),
});

/** A shape in a frame of its own. A loop around it would find nothing left to remove. */
const framed = (shapes) =>
  fc.tuple(shapes, frames).map(([shape, frame]) => shape({ ...frame, place: "LOOP" }));

export const staleIndices = framed(
  fc
    .oneof(
      withRemoval(loops(rising)),
      withRemoval(loops(disorderly)),
      withRemoval(among(copies)),
      among(later),
    )
    .map((code) => faulty(code, removalOfSmall(code))),
);

export const soundIndices = framed(
  withRemoval(loops(harmless)).map((code) => (frame) => inFrame(frame, code)),
);

const searches = ["XS.indexOf(x)", "XS.lastIndexOf(x)", "XS.findIndex((other) => other === x)"];

const unchecked = [
  "XS.splice(SEARCH, 1);",
  "const at = SEARCH;\nXS.splice(at, 1);",
  "const at = SEARCH;\nif (at) {\nXS.splice(at, 1);\n}",
  "const at = SEARCH;\nif (!at) {\nreturn;\n}\nXS.splice(at, 1);",
  "const at = SEARCH;\nif (at !== undefined) {\nXS.splice(at, 1);\n}",
  "if (XS.length > 0) {\nXS.splice(SEARCH, 1);\n} else {\nreturn;\n}",
  "XS.length > 0 && XS.splice(SEARCH, 1);",
  "XS?.splice(SEARCH, 1);",
  "return XS.splice(SEARCH, 1);",
  "[x].forEach(() => XS.splice(SEARCH, 1));",
];
const checked = [
  "const at = SEARCH;\nif (at !== -1) {\nXS.splice(at, 1);\n}",
  "const at = SEARCH;\nif (at < 0) {\nreturn;\n}\nXS.splice(at, 1);",
  "const at = SEARCH;\n~at && XS.splice(at, 1);",
  "const at = SEARCH;\nXS.splice(at, at === -1 ? 0 : 1);",
  "if (XS.includes(x)) {\nXS.splice(SEARCH, 1);\n}",
  "if (SEARCH > -1) {\nXS.splice(SEARCH, 1);\n}",
  "XS.splice(SEARCH >>> 0, 1);",
  "XS.push(x);\nXS.splice(SEARCH, 1);",
];

/** The second and third calls find nothing, unless numbers repeat. */
const dropping = (turn, SEARCH) =>
  `const drop = (x«: Job») => {\n${fillIn(turn, { SEARCH })}\n};\n[XS[0]«!», XS[0]«!», make(9), XS[2]«!»].map(drop);`;

const searching = (turns) => fc.tuple(among(turns), among(searches));

export const uncheckedSearches = framed(
  searching(unchecked).map(([turn, search]) => faulty(dropping(turn, search), dropping(checked[0], search))),
);

export const checkedSearches = framed(
  searching(checked).map(
    ([turn, search]) =>
      (frame) =>
        inFrame(frame, dropping(turn, search)),
  ),
);
