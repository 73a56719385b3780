// Published bundles, each a single untyped file, beside the linters.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unpacked } from "../support/packages.js";
import { inFolder } from "./measure.js";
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

/** One at ten times its size, and the slowest that are known. */
const TUNED_ON = [
  ["three@0.160.0", "build/three.js"],
  ["three@0.160.0", "build/three.js", 10],
  ["playcanvas@1.73.4", "build/playcanvas.js"],
  ["plotly.js@2.30.0", "dist/plotly.js"],
];

/** `only` picks the packages whose names hold it. */
export async function bundles(only = "") {
  const table = {};
  for (const row of [...UNSEEN, ...TUNED_ON].filter(([spec]) => spec.includes(only))) {
    const [spec, name, copies = 1] = row;
    const text = readFileSync(join(unpacked(spec), name), "utf8").repeat(copies);
    table[copies > 1 ? `${spec}, ${copies} copies` : spec] = {
      "tuned on": TUNED_ON.includes(row) ? "yes" : "no",
      MB: (text.length / 1e6).toFixed(1),
      ...(await inFolder({ "a.js": text }, (folder) => race(folder, ["."], 1))),
    };
  }
  return table;
}
