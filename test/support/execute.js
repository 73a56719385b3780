// Runs a module's `run()` in this process.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { ts } from "ts-morph";
import { host } from "./review.js";

const requirePackage = createRequire(import.meta.url);

export function loadModule(path, text, loaded = new Map()) {
  const compilerOptions = { module: "commonjs", target: "es2022", jsx: "react" };
  const { outputText } = ts.transpileModule(text, {
    fileName: path.replace(/\.[cm](?=[jt]s$)/, "."),
    compilerOptions,
  });
  const module = { exports: {} };
  loaded.set(path, module);
  const require = (specifier) => {
    const target = host.resolveImport(specifier, path);
    if (!target) return requirePackage(specifier);
    return loaded.get(target)?.exports ?? loadModule(target, readFileSync(target, "utf8"), loaded);
  };
  new Function("module", "exports", "require", outputText)(module, module.exports, require);
  return module.exports;
}

/** What `run` gives or throws. It is stopped after `timeout` milliseconds, since some bugs never end. */
export async function outcome(run, timeout) {
  try {
    return await runInNewContext("run()", { run }, { timeout });
  } catch (error) {
    return { threw: error.code ?? error.name };
  }
}

// What `--upsert native` writes, for the Node versions that lack it.
for (const { prototype } of [Map, WeakMap]) {
  const { has, get, set } = prototype;
  prototype.getOrInsertComputed ??= function (key, compute) {
    if (!has.call(this, key)) set.call(this, key, compute(key));
    return get.call(this, key);
  };
  prototype.getOrInsert ??= function (key, value) {
    return this.getOrInsertComputed(key, () => value);
  };
}
