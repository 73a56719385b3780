// Loops over an array, with any head and any body. The bug strikes when the loop passes over an element,
// meets one twice, runs past the end, or searches in vain.
import fc from "fast-check";
import { fillIn } from "../../support/templates.js";
import { arrayOf, hasOddValues, kinds, small, valueLists } from "../elements.js";
import { any, code, definitionsFor, rarely, some, weighted } from "../grammar.js";

const VISIT = "«probe.visit(i);»";
const indexed = (head) =>
  any(`${head} {${VISIT}\nBODY\n}`, `${head} {${VISIT}\nconst item = LIST[i];\nBODY\n}`);

const forward = weighted(
  [8, indexed("for (let i = 0; i < LIST.length; i++)")],
  [1, indexed("for (var i = 0; i < LIST.length; i += 1)")],
  [1, indexed("for (let i = 0, end = LIST.length; i < end; i++)")],
  [1, `let i = 0;\nwhile (i < LIST.length) {${VISIT}\nBODY\ni++;\n}`],
  [
    2,
    any(
      indexed("for (let i = 1; i < LIST.length; i++)"),
      indexed("for (let i = 0; i < LIST.length - 1; i++)"),
      indexed("for (let i = 0; i <= LIST.length; i++)"),
      indexed("for (let i = 0; i < LIST.length; i += 2)"),
      indexed("for (let i = 0; i < limit; i++)"),
      indexed("for (let i = 0; i < LIST.length && count < 2; i++)"),
      indexed("for (let i = 0; LIST[i]; i++)"),
      `for (let i = 0, item; (item = LIST[i]); i++) {${VISIT}\nBODY\n}`,
      `let i = 0;\nfor (; i < LIST.length; i++) {${VISIT}\nBODY\n}«probe.strikeIf(i > LIST.length);»\nconsole.log(i);`,
      `let i = 0;\ndo {${VISIT}\nBODY\n} while (++i < LIST.length);`,
    ),
  ],
);

const backward = any(
  indexed("for (let i = LIST.length - 1; i >= 0; i--)"),
  indexed("for (let i = LIST.length; i--; )"),
  indexed(`for (let i = LIST.length - 1; i > 0; i--)`),
  `let i = LIST.length;\nwhile (i--) {${VISIT}\nBODY\n}`,
);

const iterating = weighted(
  [4, "for (const item of LIST) {«probe.visit();»\nBODY\n}"],
  [2, `for (const [i, item] of LIST.entries()) {${VISIT}\nBODY\n}`],
  [3, `LIST.forEach((item, i) => {${VISIT}\nBODY\n});`],
  [2, `LIST.forEach((item«, position») => {«probe.visit(position);»\nBODY\n});`],
  [1, `console.log(LIST.map((item, i) => {${VISIT}\nBODY\n}));`],
  [1, "for (const i in LIST) {«probe.visit(Number(i));»\nBODY\n}"],
);

const condition = weighted(
  [
    9,
    any(
      "VALUE > limit",
      "VALUE === limit",
      "VALUE % 2 === 0",
      "!VALUE",
      "VALUE <= 1",
      "!(VALUE < 2)",
      "SELFisLow(ITEM)",
    ),
  ],
  [1, any("ITEM == null", "ITEM && VALUE !== limit", "VALUE > 0 && VALUE < 3", "SELFcheck(ITEM)")],
  [
    2,
    any(
      "INDEX % 2 === 0",
      "INDEX > 0 && VALUE > 1",
      "LIST.length > 2",
      "SELFisCrowded()",
      "ITEM === LIST[INDEX - 1]",
      "LIST[INDEX + 1]FIELD > VALUE",
      "ITEM === LIST[0]",
      "LIST.indexOf(ITEM) !== INDEX",
      "count++ < 2",
      "VALUE > count",
    ),
  ],
);

const byValue = any(
  "LIST.splice(«probe.found(»LIST.indexOf(ITEM)«)», 1);",
  "SELFremove(ITEM);",
  "SELFremove(ITEM);",
);

const removal = weighted(
  [12, "LIST.splice(INDEX, 1);"],
  [4, byValue],
  [
    2,
    any(
      "console.log(LIST.splice(INDEX, 1));",
      "LIST.splice(INDEX, 2);",
      "LIST.splice(INDEX + 1, 1);",
      "LIST.splice(INDEX - 1, 1);",
      "SELFremove(LIST[INDEX + 1]);",
      "SELFremoveAt(INDEX);",
      "LIST.shift();",
      "LIST.pop();",
    ),
  ],
);

const insert = any(
  "LIST.push(ITEM);",
  "LIST.push(FRESH);",
  "LIST.unshift(FRESH);",
  "LIST.splice(INDEX, 0, FRESH);",
  "LIST.splice(INDEX + 1, 0, FRESH);",
  "SELFadd(FRESH);",
);

const { statement } = fc.letrec((tie) => ({
  statement: weighted(
    [8, any("console.log(VALUE);", "count++;", 'console.log("turn");')],
    [
      3,
      any(
        "console.log(INDEX);",
        "console.log(LIST.length);",
        "console.log(LIST);",
        "console.log(LIST[INDEX]FIELD);",
        "console.log(LIST[INDEX - 1]);",
        "SELFreport();",
      ),
    ],
    [
      2,
      any(
        "LIST[INDEX] = FRESH;",
        "LIST[INDEX + 1] = ITEM;",
        "LIST[0] = FRESH;",
        "LIST.length = 2;",
        "limit = VALUE;",
        "LIST.reverse();",
      ),
    ],
    [2, insert],
    [1, removal],
    [2, any("PAUSE", "SELFcheck(ITEM);")],
    [2, code`if (${condition}) {\n${any("NEXT", "STOP", tie("statement"))}\n}`],
    [1, code`try {\nSELFcheck(ITEM);\n${tie("statement")}\n} catch {\n${tie("statement")}\n}`],
  ),
}));

const extra = weighted([5, ""], [1, some(statement, 2)]);

const bodyAround = (change) =>
  weighted(
    [8, code`${extra}\nif (${condition}) {\n${extra}\n${change}\n${extra}\n}\n${extra}`],
    [1, code`if (${condition}) {\n${change}\n} else {\n${statement}\n}`],
    [1, code`if (${condition}) {\nNEXT\n}\n${extra}\n${change}`],
    [1, code`${extra}\n${change}\n${extra}`],
    [1, code`${some(statement, 2)}\nif (${condition}) {\n${change}\n${some(statement, 2)}\n}`],
  );

const loops = weighted(
  [6, fc.tuple(forward, bodyAround(removal))],
  [5, fc.tuple(iterating, bodyAround(removal))],
  [2, fc.tuple(backward, bodyAround(removal))],
  [2, fc.tuple(forward, bodyAround(any("LIST.splice(i--, 1);", code`${removal}\ni--;`)))],
  [2, fc.tuple(any(forward, iterating), bodyAround(insert))],
  [
    1,
    fc.tuple(
      any(`for (let i = 0; i < LIST.length; ) {${VISIT}\nBODY\n}`),
      code`if (${condition}) {\n${removal}\n${extra}\n} else {\ni++;\n}`,
    ),
  ],
);

const surroundings = rarely(
  "LOOP",
  'try {\nLOOP\n} catch {\nconsole.log("caught", LIST);\n}',
  "try {\nLOOP\n} finally {\nconsole.log(LIST);\n}",
  "const alias = LIST;\nLOOP\nconsole.log(alias);",
  "delete LIST[1];\nLOOP",
  "Object.freeze(LIST);\nLOOP",
);

const HELPERS = {
  isLow: "DEFINEisLow(one) {\nreturn oneFIELD < 2;\n}",
  isCrowded: "DEFINEisCrowded() {\nreturn LIST.length > 2;\n}",
  check:
    'DEFINEcheck(one) {\nif (Number.isNaN(oneFIELD)) {\nthrow new SyntaxError("odd");\n}\nreturn oneFIELD > 2;\n}',
  remove: "DEFINEremove(one) {\nconst at = LIST.indexOf(one);\nif (at !== -1) {\nLIST.splice(at, 1);\n}\n}",
  removeAt: "DEFINEremoveAt(at) {\nLIST.splice(at, 1);\n}",
  add: "DEFINEadd(one) {\nLIST.push(one);\n}",
  report: "DEFINEreport() {\nconsole.log(LIST.length, LIST[0]);\n}",
};

const INPUT = "input‹: (ELEMENT)[]›";
const REST = "limit‹: number›, pause‹: () => Promise<void>›";

const inFunction = (before, parameter, start) => ({
  frame: `${before}\nexport ASYNCfunctionSTAR main(${parameter}, ${REST}) {\n${start}\nWORK\n}`,
  names: { LIST: "items", SELF: "", DEFINE: "function " },
});

const holders = weighted(
  [3, inFunction("", "items‹: (ELEMENT)[]›", "HELPERS")],
  [2, inFunction("", INPUT, "let items = [...input];\nHELPERS")],
  [1, inFunction("", INPUT, "let items = input.slice();\nHELPERS")],
  [1, inFunction("", INPUT, "let items = input;\nHELPERS")],
  [2, inFunction("const items‹: (ELEMENT)[]› = [];\nHELPERS", INPUT, "items.push(...input);")],
  [
    2,
    {
      frame: `class Shelf {\nitems‹: (ELEMENT)[]› = [];\nHELPERS\nASYNCSTARwalk(${REST}) {\nWORK\n}\n}
        export function main(${INPUT}, ${REST}) {
        const shelf = new Shelf();\nshelf.items = input;\nreturn shelf.walk(limit, pause);\n}`,
      names: { LIST: "this.items", SELF: "this.", DEFINE: "" },
    },
  ],
);

/** What the body's placeholders mean under this head. */
function wordsOf(head, pause) {
  const hasIndex = /\bi\b/.test(head);
  const isCallback = head.includes("=>");
  return {
    PAUSE: isCallback ? "" : pause,
    NEXT: isCallback ? "return;" : "continue;",
    STOP: isCallback ? "return;" : "break;",
    VALUE: "ITEMFIELD",
    ITEM: /\bitem\b/.test(head) ? "item" : "LIST[i]",
    INDEX: hasIndex ? "i" : "«probe.found(»LIST.indexOf(item)«)»",
  };
}

function sourceOf(kind, [[head, body], surrounding, { frame, names }, pause]) {
  const loop = fillIn(`«probe.follow(LIST);»\n${head}`, { BODY: body, ...wordsOf(head, pause) });
  const work = fillIn(surrounding, { LOOP: loop });
  return fillIn(frame, {
    WORK: work.includes("count") ? `let count = 0;\n${work}\nreturn [LIST, count];` : `${work}\nreturn LIST;`,
    HELPERS: definitionsFor(work, HELPERS),
    ASYNC: work.includes("await") ? "async " : "",
    STAR: work.includes("yield") ? "*" : "",
    ...names,
    ...kinds[kind],
  });
}

export const arrayWalks = (kind) => ({
  sources: fc
    .tuple(loops, surroundings, holders, any("await pause();", "yield;"))
    .map((parts) => sourceOf(kind, parts)),
  inputs: fc.record({ values: valueLists, limit: small, addsInPause: fc.boolean() }),
  mayThrow: ({ values }, source) => hasOddValues(values) || source.includes("delete"),
  async drive({ main }, { values, limit, addsInPause }, { log }) {
    const array = arrayOf(values, kind);
    let pauses = 0;
    // The caller still holds the array, and has control whenever the loop pauses.
    const pause = () => {
      log("paused", array);
      if (addsInPause && pauses++ === 0) array.push(...arrayOf([3], kind));
    };
    const result = main(array, limit, pause);
    if (!result.next) return [await result, array];
    let step;
    while (!(step = result.next()).done) pause();
    return [step.value, array];
  },
});
