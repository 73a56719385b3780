// Every library whose lists are known.
import type { ListModel } from "./list-model.js";
import { angular } from "./lists/angular.js";
import { babylon } from "./lists/babylon.js";
import { backbone } from "./lists/backbone.js";
import { ember } from "./lists/ember.js";
import { fabric } from "./lists/fabric.js";
import { knockout } from "./lists/knockout.js";
import { konva } from "./lists/konva.js";
import { openlayers } from "./lists/openlayers.js";
import { phaser } from "./lists/phaser.js";
import { pixi } from "./lists/pixi.js";
import { three } from "./lists/three.js";

export const libraryLists: readonly ListModel[] = [
  angular,
  babylon,
  backbone,
  ember,
  fabric,
  knockout,
  konva,
  openlayers,
  phaser,
  pixi,
  three,
].flat();
