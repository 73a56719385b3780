import { expect, test } from "vitest";
import { looksBroken } from "../../src/engine/looks-broken.js";
import { toScript } from "../../src/workspace/sources.js";

test.each([
  "function (",
  "const a = [1, 2);",
  "}",
  "const = 1;",
  "let a = ;",
  "const a =",
  "const a = 1 +;",
  "const a = 'open;\n",
  "const a = `open ${b}",
  "/* open",
  "this is not code at all",
  "<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic\n",
  "const a = <div>;",
  "const a = () => { <b></b>;",
])("%j looks broken", (code) => {
  expect(looksBroken(toScript("/a.js", code))).toBe(true);
});

test.each([
  ["a.js", "#!/usr/bin/env node\nconst a = /[('/]/.test(b) ? c / 2 : (d) / 3; // it's )"],
  ["a.js", "const a = `( ${{ b: `}` }.b} '`; a.const = i++;"],
  ["a.js", "const a = <p>It's fine</p>;"],
  ["a.js", "import a, * as b from 'c'\nexport default async function* d() {}\nx\ny"],
  [
    "a.ts",
    "export abstract class A<T = {}> extends B implements C { private readonly a?: <U>(u: U) => u is T; }",
  ],
])("%s %j does not", (name, code) => {
  expect(looksBroken(toScript(`/${name}`, code))).toBe(false);
});
