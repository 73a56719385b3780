// The ways of walking an array. In each, BODY is a turn, and `i` is the index if there is one.
//   element   the head names the element `x`
//   erase     the expression that removes it; `mend` is what a correct loop does next
//   skip      goes on to the next element; `leave` ends the walk, where that can be done
//   isCached  what is appended on the way is not visited

const counted = (loop, more) => ({
  loop,
  erase: "XS.splice(i, 1)",
  skip: "continue;",
  leave: "break;",
  hasIndex: true,
  ...more,
});
const cached = (loop, more) => counted(loop, { isCached: true, ...more });
const called = (loop, more) =>
  cached(loop, { element: true, isCallback: true, skip: "return;", leave: undefined, ...more });
const byValue = { element: true, erase: "XS.splice(XS.indexOf(x), 1)", hasIndex: false };

const UP = "for (let i = 0; i < XS.length; i++) {\nBODY\n}";
const FOR_OF = "for (const x of XS) {\nBODY\n}";

export const faultyHeads = [
  counted(UP),
  counted(UP),
  counted(UP, { erase: "XS.splice(XS.indexOf(X), 1)" }),
  counted("for (let i = 0; XS.length > i; i += 1) {\nBODY\n}"),
  counted("for (var i = 0; i <= XS.length - 1; i = i + 1) {\nBODY\n}"),
  counted("let i;\nfor (i = 0; i < XS.length; ++i) {\nBODY\n}"),
  counted(`turns: ${UP}`, { skip: "continue turns;", leave: "break turns;" }),
  cached("for (let i = 0, size = XS.length; i < size; i++) {\nBODY\n}"),
  cached("const size = XS.length;\nfor (let i = 0; i < size; i++) {\nBODY\n}"),
  cached("const size = XS.length;\nfor (let i = 0; i < size; i++) {\nBODY\n}\nlog.push(size);"),
  cached("const { length } = XS;\nfor (let i = 0; i < length; i++) {\nBODY\n}"),
  counted("let i = 0;\nwhile (i < XS.length) {\nBODY\ni++;\n}", { skip: "i++;\ncontinue;" }),
  counted("let i = -1;\nwhile (++i < XS.length) {\nBODY\n}"),
  counted("let i = 0;\nif (XS.length > 0) {\ndo {\nBODY\n} while (++i < XS.length);\n}"),
  counted("for (const [i, x] of XS.entries()) {\nBODY\n}", { element: true }),
  counted("for (const i of XS.keys()) {\nBODY\n}"),
  cached("for (const i in XS) {\nBODY\n}", { erase: "XS.splice(Number(i), 1)", isText: true }),
  counted(FOR_OF, byValue),
  counted(FOR_OF, { ...byValue, erase: "XS.splice(XS.findIndex((other) => other === x), 1)" }),
  counted("let i = 0;\nfor (const x of XS) {\nBODY\ni++;\n}", { element: true, skip: "i++;\ncontinue;" }),
  called("XS.forEach((x, i) => {\nBODY\n});"),
  called("XS.forEach((x«: Job», i«: number») => {\nBODY\n});"),
  called("XS.forEach((x, i, list) => {\nBODY\n});", { erase: "list.splice(i, 1)" }),
  called("XS.forEach((x) => {\nBODY\n});", byValue),
  called("XS?.forEach((x, i) => {\nBODY\n});"),
  called("const visit = (x«: Job», i«: number») => {\nBODY\n};\nXS.forEach(visit);"),
  called("log.push(XS.map((x, i) => {\nBODY\nreturn x;\n}));", { skip: "return x;", gives: true }),
  called("XS.some((x, i) => {\nBODY\nreturn false;\n});", { skip: "return false;", leave: "return true;" }),
];

const DOWN = "for (let i = XS.length - 1; i >= 0; i--) {\nBODY\n}";
const stepsBack = { mend: "i--;" };

export const correctHeads = [
  counted(UP, stepsBack),
  counted(UP, { erase: "XS.splice(i--, 1)" }),
  counted(UP, { mend: "i = -1;" }),
  counted(UP, { mend: "break;" }),
  counted("for (let i = 1; i < XS.length; i++) {\nBODY\n}", stepsBack),
  counted("for (let i = 0; i < XS.length - 1; i++) {\nBODY\n}", stepsBack),
  counted("for (var i = 0; i < XS.length; i++) {\nBODY\n}\nlog.push(i);", stepsBack),
  counted(
    "var i;\nfor (i = 0; i < XS.length; i++) {\nBODY\n}\nfor (i = 0; i < 1; i++) log.push(i);",
    stepsBack,
  ),
  cached("for (let i = 0, size = XS.length; i < size; i++) {\nBODY\n}", { mend: "i--;\nsize--;" }),
  cached("let size = XS.length;\nfor (let i = 0; i < size; i++) {\nBODY\n}\nlog.push(size);", {
    mend: "i--;\nsize--;",
  }),
  cached("let size = XS.length;\nXS.push(make(0));\nfor (let i = 0; i < size; i++) {\nBODY\n}", {
    mend: "i--;\nsize--;",
  }),
  counted("let i = 0;\nwhile (i < XS.length) {\nBODY\ni++;\n}", {
    mend: "continue;",
    skip: "i++;\ncontinue;",
  }),
  counted(
    "for (let i = 0; i < XS.length; i++) {\nconst before = XS.length;\nBODY\nif (XS.length < before) i--;\n}",
    { skip: undefined },
  ),
  cached(DOWN),
  cached(DOWN),
  cached("for (let i = XS.length - 1; i > 0; i--) {\nBODY\n}"),
  cached("for (let i = XS.length; i-- > 0; ) {\nBODY\n}"),
  cached("let i = XS.length;\nwhile (i--) {\nBODY\n}"),
  cached("let i = XS.length;\nXS.push(make(0));\nwhile (--i >= 0) {\nBODY\n}"),
  cached("for (const x of XS.slice()) {\nBODY\n}", byValue),
];
