// Published bundles, each a single untyped file. The analysis was not tuned on these.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unpacked } from "../support/packages.js";
import { inFolder, measure } from "./measure.js";

const BUNDLES = {
  "d3@7.9.0": "dist/d3.js",
  "cytoscape@3.30.2": "dist/cytoscape.umd.js",
  "playcanvas@1.73.4": "build/playcanvas.js",
  "ag-grid-community@30.2.1": "dist/ag-grid-community.noStyle.js",
  "plotly.js@2.30.0": "dist/plotly.js",
  "typescript@5.4.5": "lib/typescript.js",
};

/** `only` picks the packages whose names hold it. */
export async function bundles(only = "") {
  const table = {};
  for (const [spec, name] of Object.entries(BUNDLES).filter(([spec]) => spec.includes(only))) {
    const text = readFileSync(join(unpacked(spec), name));
    const run = (folder) => measure(folder, ["--no-cache", "--format", "json", "."], 1);
    const { seconds, megabytes } = await inFolder({ "a.js": text }, run);
    table[spec] = { MB: (text.length / 1e6).toFixed(1), seconds, "peak MB": megabytes };
  }
  return table;
}
