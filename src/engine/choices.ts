// The values that flags and config keys may take.
import { levels } from "./settings.js";
import { unknownName } from "./suggest.js";
import { ruleNames } from "../transforms/catalog.js";
import { InputError } from "../workspace/errors.js";

export const choices = {
  rule: ruleNames,
  level: levels,
  style: ["auto", "in-place"],
  upsert: ["portable", "native"],
  format: ["diff", "text", "json", "sarif", "github"],
} as const;

export type Choice<Kind extends keyof typeof choices> = (typeof choices)[Kind][number];

export function choose<Kind extends keyof typeof choices>(kind: Kind, value: string): Choice<Kind> {
  const known: readonly string[] = choices[kind];
  if (!known.includes(value)) throw new InputError(unknownName(kind, value, known));
  return value as Choice<Kind>;
}

export const rulesIn = (list: string): Choice<"rule">[] =>
  (list.match(/[^\s,]+/g) ?? [list]).map((name) => choose("rule", name));
