// three.js: an object has one parent.
import type { ListModel } from "../list-model.js";

export const three: readonly ListModel[] = [
  {
    packages: ["three", "@react-three"],
    globals: ["THREE"],
    list: ["children"],
    parent: ["parent"],
    traverse: ["traverse", "traverseVisible"],
    remove: ["remove"],
    removeSelf: ["removeFromParent"],
    adopt: ["add", "attach"],
  },
];
