// PixiJS: a container has one parent, and leaves it when it is destroyed.
import type { ListModel } from "../list-model.js";

export const pixi: readonly ListModel[] = [
  {
    packages: ["pixi.js", "@pixi"],
    globals: ["PIXI"],
    list: ["children"],
    parent: ["parent"],
    remove: ["removeChild"],
    removeAt: ["removeChildAt"],
    removeSelf: ["removeFromParent", "destroy"],
    adopt: ["addChild", "addChildAt", "reparentChild"],
  },
];
