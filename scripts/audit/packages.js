import { corpus } from "../support/corpus.js";

/** Games, editors, emitters, DOM libraries, servers and build tools, each with the paths of its source. */
export const audited = {
  ...corpus,
  "@hapi/hapi@21.3.10": ["lib"],
  "ace-code@1.36.2": ["src"],
  "cannon-es@0.20.0": ["dist/cannon-es.js"],
  "clean-css@5.3.3": ["lib"],
  "codemirror@5.65.18": ["src", "addon", "keymap", "mode"],
  "cytoscape@3.30.2": ["src"],
  "eslint@8.57.0": ["lib"],
  "eventemitter2@6.4.9": ["lib"],
  "excalibur@0.29.3": ["build/esm/excalibur.js"],
  "fabric@6.4.3": ["src"],
  "fastify@5.0.0": ["lib"],
  "hls.js@1.5.15": ["src"],
  "jquery-ui@1.14.0": ["ui"],
  "jquery@3.7.1": ["src"],
  "konva@9.3.16": ["lib"],
  "leaflet@1.9.4": ["src"],
  "matter-js@0.20.0": ["src"],
  "melonjs@17.4.0": ["src"],
  "paper@0.12.18": ["dist/paper-core.js"],
  "playcanvas@1.73.4": ["build/playcanvas/src"],
  "prosemirror-view@1.34.3": ["src"],
  "quill@2.0.2": ["blots", "core", "formats", "modules"],
  "socket.io@4.8.0": ["dist"],
  "sortablejs@1.15.3": ["src"],
  "svgo@3.3.2": ["lib", "plugins"],
  "wolfy87-eventemitter@5.2.9": ["EventEmitter.js"],
};

/** Each set was picked before iterfix first ran on it, and starts with five applications. */
const first = {
  "ghost@5.96.0": ["core/server"],
  "@directus/api@23.1.0": ["dist"],
  "homebridge@1.8.4": ["lib"],
  "ungit@1.5.27": ["source", "components"],
  "zigbee2mqtt@2.14.1": ["dist"],
  "@ckeditor/ckeditor5-engine@43.3.1": ["src"],
  "@videojs/http-streaming@3.15.0": ["src"],
  "aframe@1.6.0": ["src"],
  "diagram-js@15.2.2": ["lib"],
  "discord.js@14.16.3": ["src"],
  "element-ui@2.15.14": ["packages", "src"],
  "mineflayer@4.23.0": ["lib"],
  "@antv/x6@2.18.1": ["src"],
  "reveal.js@5.1.0": ["js"],
  "objection@3.1.5": ["lib"],
};

const second = {
  "codeceptjs@3.6.7": ["lib"],
  "karma@6.4.4": ["lib", "context"],
  "nightwatch@3.9.0": ["lib"],
  "nodebb@1.4.0": ["src", "public/src"],
  "serverless@3.39.0": ["lib"],
  "bpmn-js@17.11.1": ["lib"],
  "jointjs@3.7.7": ["src"],
  "kafkajs@2.2.4": ["src"],
  "knex@3.1.0": ["lib"],
  "mocha@10.8.2": ["lib"],
  "openlayers@4.6.5": ["src"],
  "plyr@3.7.8": ["src/js"],
  "shaka-player@4.11.7": ["lib", "ui"],
  "vant@2.13.2": ["es"],
  "yjs@13.6.20": ["src"],
};

const third = {
  "@11ty/eleventy@3.0.0": ["src"],
  "ember-cli@5.12.0": ["lib"],
  "newman@6.2.1": ["lib"],
  "testem@3.15.2": ["lib", "public/testem"],
  "webpack-dev-server@5.1.0": ["lib", "client"],
  "@pixi/core@7.4.2": ["lib"],
  "bootstrap-vue@2.23.1": ["src"],
  "dojo@1.17.3": ["_base", "store", "dnd"],
  "flowchart.js@1.18.0": ["src"],
  "golden-layout@2.6.0": ["src"],
  "gridstack@10.3.1": ["dist/gridstack.js", "dist/gridstack-engine.js"],

  "loopback@3.28.0": ["lib", "common"],
  "mediasoup-client@3.7.17": ["lib"],
  "tui-calendar@1.15.3": ["src/js"],
};

const fourth = {
  "apostrophe@4.8.0": ["modules", "lib"],
  "iobroker.js-controller@3.3.22": ["lib", "main.js"],
  "magicmirror@2.29.0": ["js", "modules"],
  "nodecg@1.9.0": ["lib", "src"],
  "tiddlywiki@5.3.5": ["core", "boot"],
  "@cesium/engine@11.0.0": ["Source"],
  "@converse/headless@10.1.7": ["core.js", "plugins", "shared", "utils"],
  "blockly@3.20200625.2": ["core"],
  "craftyjs@0.9.0": ["src"],
  "exceljs@4.4.0": ["lib"],
  "medium-editor@5.23.3": ["src"],
  "mojito@0.9.8": ["lib"],
  "muuri@0.9.5": ["src"],
  "openseadragon@4.1.1": ["build/openseadragon/openseadragon.js"],
  "quasar@2.17.0": ["src"],
};

export const heldOut = { first, second, third, fourth };
