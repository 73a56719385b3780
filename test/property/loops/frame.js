// The program around a loop: who holds the array, what is in it, and what is recorded.
// TypeScript's parts stand between « and », and are left out of JavaScript.
import fc from "fast-check";
import { FOCUS, layOut, layouts } from "../support/layout.js";
import { usually } from "../support/templates.js";

/** Each has the array's name, the code around the function that holds the loop, and that function's own start. */
const holders = {
  local: { start: "let jobs«: Job[]» = DATA;" },
  constant: { start: "const jobs«: Job[]» = DATA;" },
  evolving: { start: "let jobs = [];\nfor (const made of DATA) jobs.push(made);" },
  aliased: { start: "let jobs«: Job[]» = DATA;\nconst view = jobs;", view: "view" },
  stored: { start: "let jobs«: Job[]» = DATA;\nconst box = { jobs };", view: "box.jobs" },
  passed: { start: "let jobs«: Job[]» = DATA;\nhold(jobs);", view: "held" },
  fromCall: { start: "let jobs = hold(DATA);", view: "held" },
  thirdParameter: {
    start: "let jobs«: Job[]» = DATA;\njobs.forEach((_job, _at, all) => hold(all));",
    view: "held",
  },
  parameter: { parameters: "jobs«: Job[]»", given: "hold(DATA)", view: "held" },
  closure: { top: "let jobs«: Job[]» = DATA;\nconst view = jobs;", view: "view" },
  property: { top: "const state = { jobs: hold(DATA) };", name: "state.jobs", view: "held" },
  entry: { top: 'const byKey = new Map([["a", hold(DATA)]]);', name: 'byKey.get("a")«!»', view: "held" },
  field: { members: "readonly_jobs«: Job[]» = hold(DATA);", name: "this.jobs", view: "held" },
  getter: {
    members: "all«: Job[]» = hold(DATA);\nget jobs() {\nreturn this.all;\n}",
    name: "this.jobs",
    view: "held",
  },
};

export const frames = fc.record({
  language: fc.constantFrom("js", "ts"),
  holding: fc.constantFrom("local", "local", ...Object.keys(holders)),
  /** Numbers repeat, and objects do not. */
  isPrimitive: fc.boolean(),
  values: fc.array(fc.integer({ min: 0, max: 5 }), { minLength: 4, maxLength: 9 }),
  takenName: usually("", "kept", "job", "item", "count", "removed", "index", "j"),
  place: usually(
    "LOOP",
    "if (log.length >= 0) {\nLOOP\n}",
    "for (const round of [1, 2]) {\nlog.push(round);\nLOOP\n}",
    "switch (log.length >= 0) {\ncase true:\nLOOP\n}",
  ),
  style: usually("auto", "in-place"),
  layout: layouts,
});

const helpers = {
  hold: "let held«: Job[]» = [];\nconst hold = (all«: Job[]»)«: Job[]» => (held = all);",
  make: "let serial = 0;\nconst make = (n«: number»)«: Job» => MADE;",
  note: "function note(n«: number»)«: number» {\nlog.push(n);\nreturn n;\n}",
  fail: 'function fail(n«: number»)«: number» {\nif (n === 3) throw new RangeError("no");\nreturn n;\n}',
  isSmall: "const isSmall = (n«: number»)«: boolean» => n < 3;",
  later: "const later«: (() => unknown)[]» = [];",
  apply: "const apply = (act«: () => unknown») => act();",
};

/** `code` names the array `XS`, and reads an element's number as `X.n`. */
export function inFrame({ language, holding, isPrimitive, values, takenName, place, style, layout }, code) {
  const { name = "jobs", view = name, start = "", top = "", members, ...call } = holders[holding];
  const [isAsync, isGenerator] = [/\bawait\b/.test(code), /\byield\b/.test(code)];
  const isTaken = takenName && !new RegExp(`\\b${takenName}\\b`).test(code);
  const guarded = (part) =>
    /\bfail\(/.test(part) ? `try {\n${part}\n} catch {\nlog.push("threw");\n}` : part;
  const body = [
    start,
    isTaken ? `const ${takenName} = 7;` : "",
    guarded(place.replace("LOOP", () => [FOCUS.start, code, FOCUS.end].join("\n"))),
    isTaken ? `log.push(${takenName});` : "",
    /\blater\b/.test(code) ? "log.push(later.map((act) => act()));" : "",
    `log.push([...${name}], [...${view}]);`,
  ].join("\n");
  const [prefix, star] = [isAsync ? "async " : "", isGenerator ? "*" : ""];
  const rest = `work(${call.parameters ?? ""}) {\n${body}\n}`;
  const routine = members
    ? `class Owner {\n${members.replace("readonly_", "«readonly »")}\n${prefix}${star}${rest}\n}`
    : `${prefix}function${star} ${rest}`;
  const started = `${members ? "new Owner()." : ""}work(${call.given ?? ""})`;
  const finished = isGenerator
    ? `for (const given of ${started}) log.push(given);`
    : `${isAsync ? "await " : ""}${started};`;
  const main = `${top}\n${routine}\nexport ${prefix}function run() {\n${finished}\nreturn log;\n}`
    .replaceAll("DATA", `[${values.join(", ")}].map(make)`)
    .replaceAll("XS", name);
  const used = Object.entries(helpers).filter(([helper]) => new RegExp(`\\b${helper}\\b`).test(main));
  const text = [
    `«type Job = ${isPrimitive ? "number" : "{ id: number; n: number }"};»`,
    "const log«: unknown[]» = [];",
    ...used.map(([, helper]) => helper),
    main,
  ]
    .join("\n")
    .replace("MADE", isPrimitive ? "n + 0 * serial++" : "({ id: serial++, n })")
    .replace(/\.n\b/g, isPrimitive ? "" : ".n")
    .replace(/«([^»]*)»/g, language === "ts" ? "$1" : "");
  return { language, options: { style }, text: layout ? layOut(text, layout) : text };
}

/** The text of a program that is only run, to compare another with. */
export const referenceIn = (frame, code) =>
  inFrame({ ...frame, language: "js", layout: undefined }, code).text;
