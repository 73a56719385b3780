import { expect, test } from "vitest";
import { exclusion } from "../../src/workspace/globs.js";

const folder = "/home/vendor/project";

test.each([
  ["gen", "src/gen/a.js", true],
  ["gen/", "src/gen/a.js", true],
  ["gen", "src/generic.js", false],
  ["./gen", "src/gen/a.js", false],
  ["gen/**", "src/gen/a.js", false],
  ["gen/**", "gen/in/.a.js", true],
  ["**/gen/**", "src/gen/a.js", true],
  ["**/gen/*.js", "gen/a.js", true],
  ["*.test.{js,ts}", "src/a.test.ts", true],
  ["src/*", "src/in/a.js", true],
  ["src/*.js", "src/in/a.js", false],
  ["app/[id]", "app/[id]/page.js", true],
  ["app/[id]/**", "app/[id]/page.js", true],
  ["app/(shop)/**", "app/(shop)/page.js", true],
  [`${folder}/src`, "src/a.js", true],
  ["vendor", "src/a.js", false],
  ["**/vendor/**", "src/a.js", false],
])("excluding %s leaves out %s: %s", (glob, name, isExcluded) => {
  expect(exclusion([{ glob, folder }])(`${folder}/${name}`)).toBe(isExcluded);
});
