// Ember's arrays, which have further methods.
import type { ListModel } from "../list-model.js";

export const ember: readonly ListModel[] = [
  {
    packages: ["ember", "@ember"],
    globals: ["Ember"],
    remove: ["removeObject"],
    removeAt: ["removeAt"],
    append: ["pushObject"],
  },
];
