// The limits at which the analysis stops. Each is above what real code needs, and running out is told to the user.
import type { ts } from "ts-morph";

const budgets = {
  "paths through a loop": 2000,
  "ways to call one function": 200,
  "levels of calls": 200,
  "levels of aliases": 150,
  "steps to a collection": 200,
};

/** Types may be endless, so these warn of nothing. What lies beyond is unknown, and analysed as untyped code is. */
export const widestType = {
  /** Of aliases and type arguments within each other, as written. */
  levels: 12,
  /** Of type arguments, as the checker gives them. */
  checkedLevels: 2,
  alternatives: 64,
};

export type Budget = keyof typeof budgets;

export interface Overrun {
  node: ts.Node;
  message: string;
}

const overruns = new Map<Budget, Overrun>();

export function isOverBudget(budget: Budget, used: number, node: ts.Node): boolean {
  if (used <= budgets[budget]) return false;
  const message = `more than ${budgets[budget]} ${budget}: the analysis stopped there, and may miss a finding`;
  if (!overruns.has(budget)) overruns.set(budget, { node, message });
  return true;
}

/** Where each budget has first run out since the last call. */
export function takeOverruns(): Overrun[] {
  const all = [...overruns.values()];
  overruns.clear();
  return all;
}
