// Knockout: calling an observable array gives the live array.
import type { ListModel } from "../list-model.js";

export const knockout: readonly ListModel[] = [
  {
    packages: ["knockout"],
    globals: ["ko"],
    types: ["observableArray", "ObservableArray"],
    array: "()",
    remove: ["remove"],
    removeAt: ["splice"],
    append: ["push"],
  },
];
