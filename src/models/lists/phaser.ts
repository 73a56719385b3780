// Phaser: a destroyed game object leaves its groups and its container. It may be in many groups.
import type { ListModel } from "../list-model.js";

const phaser3 = { packages: ["phaser"], globals: ["Phaser"], remove: ["remove"], removeSelf: ["destroy"] };

export const phaser: readonly ListModel[] = [
  { ...phaser3, list: ["getChildren()", "children.entries"] },
  { ...phaser3, list: ["list"], parent: ["parentContainer"], removeAt: ["removeAt"] },
];
