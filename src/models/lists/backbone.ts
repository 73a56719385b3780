// Backbone: a destroyed model leaves its collections.
import type { ListModel } from "../list-model.js";

export const backbone: readonly ListModel[] = [
  {
    packages: ["backbone"],
    globals: ["Backbone"],
    types: ["Collection"],
    array: "models",
    parent: ["collection"],
    walk: ["each", "forEach"],
    remove: ["remove"],
    removeSelf: ["destroy"],
  },
];
