// OpenLayers: a map keeps its parts in collections, whose `forEach` and `getArray()` do not copy.
import type { ListModel } from "../list-model.js";

const collection = {
  packages: ["ol"],
  globals: ["ol"],
  array: "getArray()",
  walk: ["forEach"],
  removeAt: ["removeAt"],
};
const ofMap = (list: string, remove: string): ListModel => ({
  ...collection,
  list: [list],
  remove: [remove, "remove"],
});

export const openlayers: readonly ListModel[] = [
  ofMap("getLayers()", "removeLayer"),
  ofMap("getOverlays()", "removeOverlay"),
  ofMap("getInteractions()", "removeInteraction"),
  ofMap("getControls()", "removeControl"),
  { ...collection, types: ["Collection"], remove: ["remove"], append: ["push"] },
];
