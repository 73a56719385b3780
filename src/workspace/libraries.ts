// Libraries that synchronous code needs only now and then. Loading them all would double a short run.
import { createRequire } from "node:module";
import type ignore from "ignore";
import type * as jsonc from "jsonc-parser";
import type picomatch from "picomatch";
import type { ts } from "ts-morph";

const load = createRequire(import.meta.url);
let compiler: typeof ts | undefined;

export const loadIgnore = (): typeof ignore => load("ignore");
export const loadJsonc = (): typeof jsonc => load("jsonc-parser");
export const loadPicomatch = (): typeof picomatch => load("picomatch");
export const loadCompiler = (): typeof ts => (compiler ??= load("ts-morph").ts as typeof ts);

/** Hands over a compiler that is already imported, so that no second copy is loaded. */
export function shareCompiler(imported: typeof ts): void {
  compiler = imported;
}
