// Fabric: `getObjects()` and `forEachObject` work on a copy; `_objects` is the list itself.
import type { ListModel } from "../list-model.js";

export const fabric: readonly ListModel[] = [
  {
    packages: ["fabric"],
    globals: ["fabric"],
    list: ["_objects"],
    parent: ["canvas", "group"],
    remove: ["remove"],
  },
];
