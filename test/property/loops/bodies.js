// What a turn does. X is the element, TEST decides, REMOVE is the statements that remove and ERASE the bare call.
// `x` is a name for the element that lasts beyond its removal. At GONE the reference ends its turn.
import fc from "fast-check";
import { usually } from "../support/templates.js";

export const tests = usually(
  "X.n < 3",
  "X.n % 2 === 0",
  "!X.n",
  "X.n === 1 || X.n > 3",
  "(X.n - 2) / (X.n - 2) > 0",
  "isSmall(X.n)",
  "note(X.n) < 3",
  "fail(X.n) < 3",
  "X.n < XS.length - 3",
  "XS.some((rival) => rival.n === X.n + 1)",
);

const plain = "if (TEST) {\nREMOVE\n}";

/** Bodies that only decide, and so may become a filter or a remove-if, and the near misses of those. */
const sweeps = [
  plain,
  plain,
  plain,
  "if (!(TEST)) {\nSKIP\n}\nREMOVE",
  "const isOver = TEST;\nif (isOver) {\nREMOVE\n}",
  "if (TEST) {\nlog.push(X);\nREMOVE\n}",
  "if (TEST) {\nREMOVE\n} else {\nlog.push(X);\n}",
  "if (TEST) {\nlog.push(X);\n} else {\nREMOVE\n}",
  "log.push(X);\nif (TEST) {\nREMOVE\n}",
  "let total = 0;§if (TEST) {\ntotal++;\nREMOVE\n}§log.push(total);",
  "let total = 0;§total++;\nif (TEST) {\nREMOVE\n}§log.push(total);",
  "let total = 0;§if (total < 2 && (TEST)) {\ntotal++;\nREMOVE\n}§log.push(total);",
  "let last = -1;§if (TEST) {\nlast = X.n;\nREMOVE\n}§log.push(last);",
  "const twin = [XS][0]«!»;§if (twin.indexOf(X) % 2 === 1 && twin.length > 3) {\nREMOVE\n}",
  "let most«: number | undefined»;\nmost = 3;§if (X.n < most) {\nREMOVE\n}§most = undefined;",
  "var seen = X.n;\nif (seen < 3) {\nREMOVE\n}",
  "if (X.n === 5) {\nLEAVE\n}\nif (TEST) {\nREMOVE\n}",
];

const others = [
  "TEST_OPERAND && ERASE;",
  "if (TEST) {\nlog.push(...ERASE);\nMEND\n}",
  "if (TEST) {\nconst [taken] = ERASE;\nlog.push(taken);\nMEND\n}",
  "if (X.n === 0) {\nREMOVE\n} else if (TEST) {\nnote(X.n);\nREMOVE\n}",
  "if (TEST) {\nif (X.n !== 1) {\nREMOVE\n}\n} else {\nnote(X.n);\n}",
  "switch (X.n) {\ncase 0:\ncase 2:\nERASE;\nSTEP\nbreak;\ndefault:\nnote(X.n);\n}",
  "try {\nfail(X.n);\n} catch {\nREMOVE\n}",
  "try {\nif (TEST) {\nREMOVE\n}\n} finally {\nlog.push(0);\n}",
  "for (const bad of [0, 2, 4]) {\nif (X.n === bad) {\nERASE;\nSTEP\nbreak;\n}\n}",
  "if (await Promise.resolve(TEST)) {\nREMOVE\n}",
  "yield X;\nif (TEST) {\nREMOVE\n}",
  "later.push(() => x);\nif (TEST) {\nREMOVE\n}",
  "log.push(INDEX);\nif (TEST) {\nREMOVE\n}",
  "if (X.n === 5) {\nXS.push(make(4));\n}\nif (X.n < 3) {\nREMOVE\n}",
  "const add = () => XS.push(make(4));§if (X.n === 5) {\nadd();\n}\nif (X.n < 3) {\nREMOVE\n}",
  "const names = XS.map(String);§if (TEST) {\nnames.splice(INDEX, 1);\nREMOVE\n}§log.push(names);",
];

/** More of the turn follows the removal, so that a bare `i--` would not mend it. */
const tails = [
  "if (TEST) {\nREMOVE\nlog.push(x);\n}",
  "if (TEST) {\nREMOVE\n}\nlog.push(x);",
  "if (TEST) {\nREMOVE\nGONE\n}\nlog.push(X);",
  "if (TEST) {\nREMOVE\nlog.push(INDEX);\nSKIP\n}\nlog.push(X);",
  "if (TEST) {\nREMOVE\n}\nlog.push(x, INDEX);",
  "if (TEST) {\nREMOVE\n}\nif (x.n === 1) {\nSKIP\n}\nlog.push(x, INDEX);",
  "const isOver = TEST;\nif (isOver) {\nREMOVE\n}\nif (!isOver) {\nlog.push(X);\n}",
  "if (x.n < 2) {\nREMOVE\n}\nif (x.n % 2 === 0) {\nREMOVE\n}",
  "if (x.n < 2) {\nREMOVE\n}\nif (note(x.n) % 2 === 0) {\nREMOVE\n}\nlog.push(x);",
  "for (const bad of [0, 2, 2]) {\nif (x.n === bad) {\nREMOVE\n}\n}",
  "[0, 2, 2].forEach((bad) => {\nif (x.n === bad) {\nREMOVE\n}\n});",
  "if (TEST) {\nREMOVE\n} else {\nlater.push(() => INDEX);\n}",
  "const names = XS.map(String);§if (TEST) {\nREMOVE\nnames.splice(INDEX, 1);\n}§log.push(names);",
];

/** `before§turn§after`, where the outer parts stand around the loop. */
const parts = (body) => {
  const [before, turn, after = ""] = body.includes("§") ? body.split("§") : ["", body];
  return { before, turn, after };
};

const among = (bodies) => fc.constantFrom(...bodies.map(parts));

export const correctBodies = fc.oneof(
  { weight: 3, arbitrary: among(sweeps) },
  { weight: 1, arbitrary: among(others) },
);

export const faultyBodies = among([...sweeps, ...others, ...tails]);
