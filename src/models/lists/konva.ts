// Konva: up to version 9, `getChildren()` gives the live array, unless it is given a filter.
import type { ListModel } from "../list-model.js";

export const konva: readonly ListModel[] = [
  {
    packages: ["konva", "react-konva", "vue-konva"],
    globals: ["Konva"],
    list: ["children", "getChildren()"],
    removeSelf: ["remove", "destroy", "moveTo"],
    adopt: ["add"],
  },
];
