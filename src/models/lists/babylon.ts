// Babylon.js: what is disposed leaves the list of its scene.
import type { ListModel } from "../list-model.js";

const ofScene = (list: string, remove: string): ListModel => ({
  packages: ["@babylonjs", "babylonjs"],
  globals: ["BABYLON"],
  list: [list],
  remove: [remove],
  removeSelf: ["dispose"],
});

export const babylon: readonly ListModel[] = [
  ofScene("meshes", "removeMesh"),
  ofScene("transformNodes", "removeTransformNode"),
  ofScene("lights", "removeLight"),
  ofScene("cameras", "removeCamera"),
  ofScene("materials", "removeMaterial"),
  ofScene("textures", "removeTexture"),
];
