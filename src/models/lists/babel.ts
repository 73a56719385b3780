// Babel's `path.get("body")` gives a path for each child, whose `key` is its index then. Its own traversal copes
// with a visitor that splices the parent.
import type { ListModel } from "../list-model.js";

export const babelPaths = {
  packages: ["@babel", "babel"],
  list: ["get"],
  index: "key",
} satisfies ListModel & { index: string };
