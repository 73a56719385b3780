// What the package says of itself.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { catalog, ruleNames, type RuleName } from "../transforms/catalog.js";

/** Relative to dist/, where this code runs. */
const packageFile = (name: string): string => readFileSync(join(import.meta.dirname, "..", name), "utf8");

export const version = (): string => (JSON.parse(packageFile("package.json")) as { version: string }).version;

export const rulePage = (rule: RuleName): string => packageFile(`src/transforms/${rule}/README.md`);

export function ruleList(): string {
  const width = Math.max(...ruleNames.map((rule) => rule.length));
  return ruleNames.map((rule) => `${rule.padEnd(width)}  ${catalog[rule]}\n`).join("");
}
