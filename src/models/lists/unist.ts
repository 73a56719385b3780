// unist-util-visit calls a visitor with a node, its index and its parent, and goes on at the index that it returns.
import type { ListModel } from "../list-model.js";

export const unistVisit = {
  packages: ["unist-util-visit"],
  traverse: ["visit"],
  list: ["children"],
} satisfies ListModel;
