// Libraries that synchronous code needs only now and then.
import { createRequire } from "node:module";
import type * as childProcess from "node:child_process";
import type * as crypto from "node:crypto";
import type * as tty from "node:tty";
import type * as zlib from "node:zlib";
import type * as codeFrame from "@babel/code-frame";
import type prettier from "@prettier/sync";
import type * as chalk from "chalk";
import type * as diff from "diff";
import type * as levenshtein from "fastest-levenshtein";
import type ignore from "ignore";
import type * as jsonc from "jsonc-parser";
import type picomatch from "picomatch";

const load = createRequire(import.meta.filename);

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
export const loadPrettier = (): typeof prettier => load("@prettier/sync");
