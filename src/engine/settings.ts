import { ruleNames, type RuleName } from "../transforms/catalog.js";
import type { FormOptions, Level } from "../transforms/rule.js";

export interface Settings extends FormOptions {
  rules: readonly RuleName[];
  /** The mildest level that is reported. */
  level: Level;
  /** Whether unsafe fixes are applied. They are reported either way. */
  unsafe: boolean;
}

/** Gravest first. */
export const levels = ["bug", "slow", "tidy"] as const satisfies Level[];

export const defaultSettings: Settings = {
  rules: ruleNames,
  level: "tidy",
  unsafe: false,
  style: "auto",
  upsert: "portable",
  lists: [],
};
