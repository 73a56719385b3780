// Which files hold code for us, and how one is read.
import { extname } from "node:path";
import type { ComponentKind, Dialect } from "../analysis/project/host.js";
import { componentScript, type EmbeddedScript } from "./components.js";
import { readings, type Decoded } from "./encoding.js";
import { InputError } from "./errors.js";
import { loadTypeScript } from "./libraries.js";
import { isMinified, otherFormat } from "./not-code.js";
import { readInto } from "./paths.js";

const SIZE_LIMIT = 10 << 20;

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
export const componentExtensions = Object.keys(components);

const isComponentName = (path: string): boolean => extname(path).toLowerCase() in components;

/** Why a file's name rules it out, if it does. */
export function whyNotSource(path: string): string | undefined {
  const extension = extname(path).toLowerCase();
  if (!(extension in dialects || extension in components))
    return "it is not a type of file that iterfix reads";
  if (/\.d\.(?:[cm]?|\w+\.)ts$/.test(path)) return "it is a declaration file";
  return /[.-]min\.[cm]?js$|\.pnp\.(?:loader\.)?[cm]?js$/.test(path)
    ? "it is minified or generated"
    : undefined;
}

export const isSourceName = (path: string): boolean => whyNotSource(path) === undefined;

export function toScript(path: string, text: string): EmbeddedScript {
  const extension = extname(path).toLowerCase();
  const component = components[extension];
  return component
    ? componentScript(path, text, component)
    : { path, text, dialect: dialects[extension] ?? "js" };
}

export interface Source extends Decoded {
  script: EmbeddedScript;
  /** Why the file is passed over, if it is. */
  notCode?: string;
}

/** The code in a file's bytes. */
export function sourceOf(path: string, bytes: Buffer): Source {
  const format = otherFormat(bytes, isComponentName(path));
  if (format) return { ...sourceOf(path, Buffer.alloc(0)), notCode: `it is ${format}` };
  if (bytes.length > SIZE_LIMIT)
    throw new InputError(`it is over the limit of ${SIZE_LIMIT >> 20} MB; leave it out with --exclude`);
  const read = (decoded: Decoded): Source => sourceFrom(path, decoded);
  const [likeliest, ...others] = readings(bytes);
  // In Shift_JIS and its like, a character's second byte may look like a backslash or a bracket.
  const sound =
    others.length > 0 ? [likeliest, ...others].map(read).find(({ script }) => parses(script)) : undefined;
  return sound ?? read(likeliest);
}

export function sourceFrom(path: string, decoded: Decoded): Source {
  const script = toScript(path, decoded.text);
  return {
    ...decoded,
    script,
    notCode: !script.component && isMinified(script.text) ? "it is minified" : undefined,
  };
}

/** Whether TypeScript finds no fault in the syntax. */
function parses({ text, dialect }: EmbeddedScript): boolean {
  const fileName = `script.${dialect === "js" ? "tsx" : dialect}`;
  return !loadTypeScript()
    .transpileModule(text, { fileName, reportDiagnostics: true })
    .diagnostics?.some(({ file }) => file);
}

let scratch: Buffer | undefined;

/** A file's bytes until the next call, for those who keep none. Of a file that is too large, only enough to show that. */
export function lendBytes(path: string): Buffer {
  scratch ??= Buffer.allocUnsafeSlow(SIZE_LIMIT + 1);
  return scratch.subarray(0, readInto(scratch, path));
}

export const readBytes = (path: string): Buffer => Buffer.from(lendBytes(path));
