// Which files hold code for us, and how one is read.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { extname } from "node:path";
import type { ComponentKind, Dialect } from "../analysis/project/host.js";
import { componentScript, type EmbeddedScript } from "./components.js";
import { InputError } from "./errors.js";

export const SIZE_LIMIT_MB = 10;

const dialects: Partial<Record<string, Dialect>> = {
  ".js": "js",
  ".jsx": "js",
  ".mjs": "js",
  ".cjs": "js",
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".tsx": "tsx",
};
const components: Partial<Record<string, ComponentKind>> = {
  ".vue": "vue",
  ".svelte": "svelte",
  ".astro": "astro",
  ".html": "html",
  ".htm": "html",
};
const DECLARED_OR_GENERATED = /\.d\.(?:[cm]?|\w+\.)ts$|[.-]min\.[cm]?js$|\.pnp\.(?:loader\.)?[cm]?js$/;

export function isSourceName(path: string): boolean {
  const extension = extname(path).toLowerCase();
  return (extension in dialects || extension in components) && !DECLARED_OR_GENERATED.test(path);
}

export function toScript(path: string, text: string): EmbeddedScript {
  const extension = extname(path).toLowerCase();
  const component = components[extension];
  return component
    ? componentScript(path, text, component)
    : { path, text, dialect: dialects[extension] ?? "js" };
}

export function refuseIfTooLarge(size: number): void {
  if (size > SIZE_LIMIT_MB * 1024 * 1024) {
    throw new InputError(`it is over the limit of ${SIZE_LIMIT_MB} MB; leave it out with --exclude`);
  }
}

export function readBytes(path: string): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    refuseIfTooLarge(size);
    const bytes = Buffer.allocUnsafe(size);
    for (let filled = 0; filled < size;) {
      const count = readSync(descriptor, bytes, filled, size - filled, null);
      if (count === 0) return bytes.subarray(0, filled);
      filled += count;
    }
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

/** Video streams and Qt's translation files are also named .ts. */
export const isOtherFormat = (path: string, bytes: Buffer): boolean =>
  path.endsWith(".ts") &&
  (bytes.toString("latin1", 0, 5) === "<?xml" ||
    (bytes[0] === 0x47 && bytes[188] === 0x47 && bytes.subarray(0, 188).includes(0)));

const LONG_LINE = 500;

/** Most of the text is in long lines of dense code. A long line of data does not make a file minified. */
export function isMinified(text: string): boolean {
  let dense = 0;
  for (let start = 0; start + LONG_LINE < text.length;) {
    const lastBreak = text.lastIndexOf("\n", start + LONG_LINE);
    if (lastBreak >= start) {
      start = lastBreak + 1;
      continue;
    }
    const nextBreak = text.indexOf("\n", start);
    const end = nextBreak === -1 ? text.length : nextBreak;
    if (isDenseCode(text.slice(start, Math.min(end, start + 20_000)))) dense += end - start;
    start = end + 1;
  }
  return dense > text.length / 2;
}

function isDenseCode(line: string): boolean {
  const count = (pattern: RegExp): number => line.match(pattern)?.length ?? 0;
  const keywords = count(/\b(?:function|return|var|let|const|for|this)\b|=>/g);
  return keywords > line.length / 300 && count(/\s/g) < line.length / 12;
}
