// Lays rewritten text out with Prettier, if Prettier accepted the file before. None of the project's code is run.
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Options } from "prettier";
import { attempt } from "./errors.js";
import { rulesIn } from "./gitignore.js";
import { isObject, readJsonObjectIfSound } from "./json.js";
import { loadSynckit } from "./libraries.js";
import { packageRoot } from "./own-package.js";
import { nearest, relativeName } from "./paths.js";
import { guessOptions } from "./prettier-guess.js";
import type { CallPrettier } from "./prettier-thread.js";

/** A thread that has died never answers. */
const PATIENCE_MS = 120_000;

// With the caller's own Node flags, such as --input-type, the thread might not start.
const prettier: CallPrettier = (name, ...args) =>
  loadSynckit().createSyncFn(join(packageRoot(), "dist/prettier.cjs"), {
    execArgv: [],
    timeout: PATIENCE_MS,
  })(name, ...args) as never;

export type Formatter = (text: string) => string | undefined;

/** It gives text back as it came, if Prettier would have changed `original`, and nothing if Prettier fails. */
export function formatterFor(path: string, original: string, candidates?: Options[]): Formatter {
  let found: { options?: Options } | undefined;
  const format = (text: string, options: Options): string =>
    prettier("format", text, { ...options, filepath: path, plugins: [], endOfLine: "auto" });
  const isAccepted = (options: Options): boolean => format(original, options) === original;
  return (text) =>
    attempt(() => {
      if (text === original) return text;
      found ??= { options: (candidates ?? optionsToTry(path, original)).find(isAccepted) };
      if (!found.options) return text;
      const once = format(text, found.options);
      // Prettier keeps some line breaks, so those that it has just made can change its mind.
      return once === text ? text : format(once, found.options);
    });
}

/** Loads Prettier. Throws if the project's config for it is broken. */
export function optionsToTry(path: string, text: string): Options[] {
  if (ignoreTestFor(dirname(path))?.(path)) return [];
  const config = prettier("resolveConfigFile", path) ?? undefined;
  if (config !== undefined && !isMereData(config)) return guessOptions(text, {});
  const options = prettier("resolveConfig", path, { config, editorconfig: true }) ?? {};
  // The second is the default of Prettier 2.
  return config === undefined ? guessOptions(text, options) : [options, { trailingComma: "es5", ...options }];
}

/** Prettier imports a config that is a script, and also the module that a config names by being a string. */
function isMereData(config: string): boolean {
  const name = basename(config);
  if (name === "package.json") return isObject(readJsonObjectIfSound(config)?.prettier);
  if (!/^\.prettierrc(?:\.(?:json5?|ya?ml|toml))?$/.test(name)) return false;
  const body = readFileSync(config, "utf8").replace(/^(?:\s*(?:#.*|---)\r?\n)*\s*/, "");
  return name.endsWith(".toml") || /^(?:\{|\w+:\s|$)/.test(body);
}

const ignoreTestFor = nearest((folder) => {
  const rules = rulesIn(join(folder, ".prettierignore"));
  return rules && ((path: string): boolean => rules.ignores(relativeName(folder, path)));
});
