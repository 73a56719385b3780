// What the package says of itself.
import { catalog, ruleNames, type RuleName } from "../transforms/catalog.js";
import { packageFile } from "../workspace/own-package.js";

export const rulePage = (rule: RuleName): string => packageFile(`src/transforms/${rule}/README.md`);

export function ruleList(): string {
  const width = Math.max(...ruleNames.map((rule) => rule.length));
  return ruleNames.map((rule) => `${rule.padEnd(width)}  ${catalog[rule]}\n`).join("");
}
