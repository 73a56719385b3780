// For each row in src/models/lists, in order: how to make an owner with three elements, from the real package.
/* global document */
import "@angular/compiler";
import { FormArray, FormControl } from "@angular/forms";
import * as BABYLON from "@babylonjs/core";
import { A } from "@ember/array";
import Backbone from "backbone";
import * as fabric from "fabric";
import ko from "knockout";
import Konva from "konva";
import { Collection, Map as OlMap, Overlay } from "ol";
import { Control } from "ol/control.js";
import { Interaction } from "ol/interaction.js";
import { Layer } from "ol/layer.js";
import Phaser from "phaser";
import * as PIXI from "pixi.js";
import * as THREE from "three";

export { parse } from "@babel/parser";
export { default as traverse } from "@babel/traverse";
export { default as jQuery } from "jquery";
export { default as _ } from "lodash";
export { visit } from "unist-util-visit";

/** `make` gives a new element, and `add` puts it into the owner. */
const kit = (newOwner, make, add) => () => {
  const owner = newOwner();
  for (let count = 0; count < 3; count++) {
    const element = make(owner);
    if (add) owner[add](element);
  }
  return { owner, other: newOwner(), make };
};

const scene = () => new BABYLON.Scene(new BABYLON.NullEngine());
const origin = BABYLON.Vector3.Zero();
const map = () => new OlMap({ controls: [], interactions: [] });
const events = new Phaser.Events.EventEmitter();
const displayList = { add() {}, remove() {}, exists: () => false, queueDepthSort() {}, events };
const stage = { sys: { queueDepthSort() {}, events, displayList, updateList: displayList } };
const gameObject = () => new Phaser.GameObjects.Container(stage);

export const owners = {
  angular: [
    kit(
      () => new FormArray([]),
      () => new FormControl(),
      "push",
    ),
  ],
  babylon: [
    (owner) => new BABYLON.Mesh("", owner),
    (owner) => new BABYLON.TransformNode("", owner),
    (owner) => new BABYLON.PointLight("", origin, owner),
    (owner) => new BABYLON.Camera("", origin, owner),
    (owner) => new BABYLON.StandardMaterial("", owner),
    (owner) => new BABYLON.Texture(null, owner),
  ].map((make) => kit(scene, make)),
  backbone: [
    kit(
      () => new Backbone.Collection(),
      () => new Backbone.Model(),
      "add",
    ),
  ],
  ember: [
    kit(
      () => A([]),
      () => ({}),
      "pushObject",
    ),
  ],
  fabric: [
    kit(
      () => new fabric.Group(),
      () => new fabric.Rect(),
      "add",
    ),
  ],
  knockout: [
    kit(
      () => ko.observableArray(),
      () => ({}),
      "push",
    ),
  ],
  konva: [
    kit(
      () => new Konva.Group(),
      () => new Konva.Group(),
      "add",
    ),
  ],
  openlayers: [
    kit(map, () => new Layer({}), "addLayer"),
    kit(map, () => new Overlay({}), "addOverlay"),
    kit(map, () => new Interaction(), "addInteraction"),
    kit(map, () => new Control({ element: document.createElement("p") }), "addControl"),
    kit(
      () => new Collection(),
      () => ({}),
      "push",
    ),
  ],
  phaser: [
    kit(() => new Phaser.GameObjects.Group(stage), gameObject, "add"),
    kit(gameObject, gameObject, "add"),
  ],
  pixi: [
    kit(
      () => new PIXI.Container(),
      () => new PIXI.Container(),
      "addChild",
    ),
  ],
  three: [
    kit(
      () => new THREE.Group(),
      () => new THREE.Group(),
      "add",
    ),
  ],
};
