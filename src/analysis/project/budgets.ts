// The limits at which the analysis stops. Each is above what real code needs, and running out is told to the user.
import type { ts } from "ts-morph";

const budgets = {
  "paths through a loop": 2000,
  "ways to call one function": 200,
  "levels of calls": 200,
  "levels of aliases": 150,
  "levels of types": 150,
  "alternatives in a type": 200_000,
  "steps to a collection": 200,
};

export type Budget = keyof typeof budgets;

export interface Overrun {
  node?: ts.Node;
  message: string;
}

const overruns = new Map<Budget, Overrun>();

export function isOverBudget(budget: Budget, used: number, node?: ts.Node): boolean {
  if (used <= budgets[budget]) return false;
  const message = `more than ${budgets[budget]} ${budget}: the analysis stopped there, and may miss a finding`;
  if (!overruns.has(budget)) overruns.set(budget, { node, message });
  return true;
}

/** A recursive question, which gets `beyond` where it goes deeper than the budget allows. */
export function withinBudget<A extends unknown[], V>(
  budget: Budget,
  beyond: V,
  compute: (...args: A) => V,
  placeOf?: (...args: A) => ts.Node,
): (...args: A) => V {
  let depth = 0;
  return (...args) => {
    if (depth > budgets[budget] && isOverBudget(budget, depth, placeOf?.(...args))) return beyond;
    depth++;
    try {
      return compute(...args);
    } finally {
      depth--;
    }
  };
}

/** Where each budget has first run out since the last call. */
export function takeOverruns(): Overrun[] {
  const all = [...overruns.values()];
  overruns.clear();
  return all;
}
