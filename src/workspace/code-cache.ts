// Node's compile cache holds only the code that runs while a module loads. For the compiler and the analysis,
// this one also holds the functions that a run has called, which would be compiled again in every run.
import { isAscii } from "node:buffer";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { basename, dirname, join } from "node:path";
import type { Script } from "node:vm";
import { attempt } from "./errors.js";
import { readInto, statOf } from "./paths.js";

const IN_COMPILER = /[\\/]@?ts-morph[\\/](?:common[\\/])?dist[\\/]/;
const LEAST_BYTES = 100_000;
const OPENING = "(function (exports, require, module, __filename, __dirname) {";
const CLOSING = "\n})";

/** Only for a process of our own, since it changes how modules load. It goes where Node's cache is, if that is on. */
export function useCodeCache({ writes }: { writes: boolean }): void {
  const node = Module as { enableCompileCache?(): unknown; getCompileCacheDir?(): string | undefined };
  node.enableCompileCache?.();
  const folder = node.getCompileCacheDir?.();
  if (!folder) return;
  const { extensions } = createRequire(import.meta.filename);
  const loadPlainly = extensions[".js"];
  extensions[".js"] = (module, path) => {
    const isOurs = IN_COMPILER.test(path) || dirname(path) === import.meta.dirname;
    const size = (isOurs && statOf(path)?.size) || 0;
    if (size < LEAST_BYTES) return loadPlainly(module, path);
    const run = compiled(path, size, folder, writes).runInThisContext() as (...args: unknown[]) => void;
    run.call(module.exports, module.exports, createRequire(path), module, path, dirname(path));
  };
}

/** Read into place, since a copy of the compiler's source takes as long as the reading does. */
function wrappedSource(path: string, size: number): Buffer {
  const source = Buffer.allocUnsafeSlow(OPENING.length + size + CLOSING.length);
  const end = readInto(source, path, source.write(OPENING));
  return source.subarray(0, end + source.write(CLOSING, end));
}

function compiled(path: string, size: number, folder: string, writes: boolean): Script {
  const { crc32 } = process.getBuiltinModule("node:zlib");
  const source = wrappedSource(path, size);
  const place = join(folder, `iterfix-${crc32(path + process.version)}-${basename(path)}.code`);
  // V8 makes sure of neither: that the code is whole, and that it is of this source.
  const seal = (code: Buffer): Buffer => Buffer.from(Uint32Array.of(crc32(source), crc32(code)).buffer);
  const stored = attempt(() => readFileSync(place));
  const cachedData = stored?.subarray(0, 8).equals(seal(stored.subarray(8))) ? stored.subarray(8) : undefined;
  const script = new (process.getBuiltinModule("node:vm").Script)(
    source.toString(isAscii(source) ? "latin1" : "utf8"),
    { filename: path, cachedData },
  );
  const store = (): void => {
    const code = script.createCachedData();
    writeFileSync(`${place}.${process.pid}`, Buffer.concat([seal(code), code]), { mode: 0o600, flag: "wx" });
    renameSync(`${place}.${process.pid}`, place);
  };
  if (writes && (!cachedData || script.cachedDataRejected)) process.once("exit", () => attempt(store));
  return script;
}
