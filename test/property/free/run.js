// Runs a program under a budget of steps, and records all that can be seen of it.
import { transformSync } from "esbuild";
import { ts } from "ts-morph";
import { Probe } from "./probe.js";

/** A hole is shown as `undefined`: remove-if fills the holes that it keeps, and they read the same. */
export function show(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Promise) return "a promise";
  if (value.nodeType) return value.outerHTML ?? value.data;
  if (Symbol.iterator in value) return `[${Array.from(value, show).join(", ")}]`;
  const fields = Object.entries(value).map(([key, field]) => `${key}: ${show(field)}`);
  return `{ ${fields.join(", ")} }`;
}

/** Makes each turn of a loop and each call of a function take a step. */
function withSteps(file) {
  const { text } = file;
  const inserts = [];
  const wrap = (node, open, close, visitInside) => {
    inserts.push([node.pos, open]);
    visitInside();
    inserts.push([node.end, close]);
  };
  const visit = (node, parent) => {
    const visitInside = () => ts.forEachChild(node, (child) => void visit(child, node));
    const isBody = ts.isFunctionLike(parent) && parent.body === node;
    const isTurn = ts.isIterationStatement(parent, false) && parent.statement === node;
    if (isTurn || (isBody && ts.isBlock(node))) wrap(node, " { $step(); ", " }", visitInside);
    else if (isBody) wrap(node, " ($step(), ", ")", visitInside);
    else visitInside();
  };
  for (const statement of file.statements) visit(statement, file);
  const pieces = inserts.map(([end, insert], at) => text.slice(inserts[at - 1]?.[0] ?? 0, end) + insert);
  return pieces.join("") + text.slice(inserts.at(-1)?.[0] ?? 0);
}

const isExported = ({ modifiers }) => modifiers?.[0].kind === ts.SyntaxKind.ExportKeyword;

/** Gives a function that makes the module's exports afresh. */
export function compile(text, language = "js") {
  const script = language === "ts" ? transformSync(text, { loader: "ts" }).code : text;
  const file = ts.createSourceFile("program.js", script, ts.ScriptTarget.Latest);
  const names = file.statements.filter(isExported).map(({ name }) => name.text);
  const body = withSteps(file).replace(/^export /gm, "");
  return new Function(
    "{ $step, probe, console, document }",
    `return (() => { "use strict";${body}\nreturn { ${names} }; })();`,
  );
}

/** Lets `family` drive the compiled program on `input`. */
export async function run(load, family, input, budget) {
  const probe = new Probe();
  const lines = [];
  const log = (...values) => void lines.push(values.map(show).join(" "));
  let steps = 0;
  const $step = () => {
    if (++steps > budget) throw new RangeError("out of steps");
  };
  let threw;
  // Many runs throw, and their stack traces would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    const exports = load({ $step, probe, console: { log }, ...family.globals?.(input) });
    log("result", await family.drive(exports, input, { log, probe }));
  } catch (error) {
    // The data is not looked at: any loop can throw on a null, and only a `catch` in sight is promised more.
    threw = error.name;
    log("threw", threw);
  }
  Error.stackTraceLimit = stackTraceLimit;
  const ended = steps <= budget;
  // The probe calls back into the program, which must not run out now.
  steps = -Infinity;
  return { ended, threw, seen: lines.join("; "), struck: probe.struck };
}
