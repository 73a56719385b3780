// Libraries that synchronous code needs only now and then. Loading them all would double a short run.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as childProcess from "node:child_process";
import type * as crypto from "node:crypto";
import type * as tty from "node:tty";
import type * as zlib from "node:zlib";
import type * as codeFrame from "@babel/code-frame";
import type * as chalk from "chalk";
import type * as diff from "diff";
import type * as levenshtein from "fastest-levenshtein";
import type ignore from "ignore";
import type * as jsonc from "jsonc-parser";
import type picomatch from "picomatch";
import type { Project, ts } from "ts-morph";

const load = createRequire(import.meta.filename);
let compiler: typeof ts | undefined;

export const loadChildProcess = (): typeof childProcess => load("node:child_process");
export const loadCrypto = (): typeof crypto => load("node:crypto");
export const loadTty = (): typeof tty => load("node:tty");
export const loadZlib = (): typeof zlib => load("node:zlib");
export const loadCodeFrame = (): typeof codeFrame => load("@babel/code-frame");
export const loadChalk = (): typeof chalk => load("chalk");
export const loadDiff = (): Pick<typeof diff, "diffArrays"> => load("diff/lib/diff/array.js");
export const loadLevenshtein = (): typeof levenshtein => load("fastest-levenshtein");
export const loadIgnore = (): typeof ignore => load("ignore");
export const loadJsonc = (): typeof jsonc => load("jsonc-parser");
export const loadPicomatch = (): typeof picomatch => load("picomatch");
export const loadCompiler = (): typeof ts => (compiler ??= load("ts-morph").ts as typeof ts);

/** Hands over a compiler that is already imported, so that no second copy is loaded. */
export function shareCompiler(imported: typeof ts): void {
  compiler = imported;
}

/** The build puts a copy beside the bundle. ts-morph itself keeps the files in memory, and is slow to load. */
export function readLibrary(name: string): string {
  const copy = join(import.meta.dirname, name);
  if (existsSync(copy)) return readFileSync(copy, "utf8");
  const morph = load("ts-morph") as { Project: typeof Project };
  const project = new morph.Project({ useInMemoryFileSystem: true });
  return project.getModuleResolutionHost().readFile(`/node_modules/typescript/lib/${name}`) ?? "";
}
