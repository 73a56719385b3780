// Published bundles, each a single untyped file.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unpacked } from "../support/packages.js";
import { inFolder, measure } from "./measure.js";
import { race } from "./peers.js";

/** Replace one that the analysis gets tuned on. */
const UNSEEN = [
  ["xlsx@0.18.5", "xlsx.js"],
  ["react-dom@18.2.0", "umd/react-dom.development.js"],
  ["tinymce@6.8.2", "tinymce.js"],
  ["vis-network@9.1.9", "dist/vis-network.js"],
  ["openlayers@4.6.5", "dist/ol-debug.js"],
  ["handsontable@12.4.0", "dist/handsontable.js"],
];

/** Two at ten times their size, or as near as the limit on a file allows, and the slowest that are known. */
const TUNED_ON = [
  ["d3@7.9.0", "dist/d3.js"],
  ["d3@7.9.0", "dist/d3.js", 10],
  ["three@0.160.0", "build/three.js"],
  ["three@0.160.0", "build/three.js", 7],
  ["playcanvas@1.73.4", "build/playcanvas.js"],
  ["plotly.js@2.30.0", "dist/plotly.js"],
  ["typescript@6.0.3", "lib/typescript.js"],
];

/** `only` picks the packages whose names hold it. */
async function timed(rows, only, time) {
  const table = {};
  for (const [spec, name, copies = 1] of rows.filter(([spec]) => spec.includes(only))) {
    const text = readFileSync(join(unpacked(spec), name), "utf8").repeat(copies);
    table[copies > 1 ? `${spec}, ${copies} copies` : spec] = {
      MB: (text.length / 1e6).toFixed(1),
      ...(await inFolder({ "a.js": text }, time)),
    };
  }
  return table;
}

export const bundles = (only = "") => timed(UNSEEN, only, (folder) => race(folder, ["."], 1));

export const large = (only = "") =>
  timed(TUNED_ON, only, (folder) => measure(folder, ["--no-cache", "--format", "json", "."], 1));
