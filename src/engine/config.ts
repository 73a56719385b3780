// The nearest .iterfixrc.json, or "iterfix" key in a package.json.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { methodKinds, type ListModel } from "../models/list-model.js";
import { unknownName } from "./suggest.js";
import { attempt, concerning, InputError } from "../workspace/errors.js";
import { isObject, readJsonObject } from "../workspace/json.js";
import { isFile, relativeName, repositoryOf } from "../workspace/paths.js";
import { choose, rulesIn, type Choice } from "./choices.js";

/** What both a flag and the config can say. */
export interface Preferences {
  only?: readonly Choice<"rule">[];
  skip?: readonly Choice<"rule">[];
  level?: Choice<"level">;
  style?: Choice<"style">;
  upsert?: Choice<"upsert">;
  unsafe?: boolean;
  exclude?: readonly string[];
  baseline?: string;
  project?: string;
  lists?: readonly ListModel[];
}

export interface Config extends Preferences {
  /** Its paths and globs are relative to this. */
  folder: string;
}

export function text(value: unknown): string {
  if (typeof value !== "string" || value === "") throw new InputError("it must be a string, and not empty");
  return value;
}

export function list(value: unknown): string[] {
  const items: unknown[] = [value].flat();
  if (items.every((item) => typeof item === "string" && item !== "")) return items as string[];
  throw new InputError("it must be a list of strings");
}

export function flag(value: unknown): boolean {
  if (typeof value !== "boolean") throw new InputError("it must be true or false");
  return value;
}

function someRules(value: unknown): Choice<"rule">[] {
  if (list(value).length === 0) throw new InputError("it must name at least one rule");
  return list(value).flatMap(rulesIn);
}

/** Checks each key that has a value by the reader of its name. */
export function readKeys(
  given: object,
  readers: Record<string, (value: unknown) => unknown>,
  kind = "key",
): object {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([key, value]) => {
      if (!Object.hasOwn(readers, key)) throw new InputError(unknownName(kind, key, Object.keys(readers)));
      return [key, concerning(`"${key}"`, () => readers[key]?.(value))];
    }),
  );
}

function listModel(row: unknown): ListModel {
  if (!isObject(row)) throw new InputError("it must be a list of objects");
  const keys = ["packages", "globals", "list", "types", "parent", ...methodKinds];
  return readKeys(row, { ...Object.fromEntries(keys.map((key) => [key, list])), array: text });
}

export const configReaders: { [Key in keyof Preferences]-?: (value: unknown) => Preferences[Key] } = {
  only: someRules,
  skip: (value) => list(value).flatMap(rulesIn),
  level: (value) => choose("level", text(value)),
  style: (value) => choose("style", text(value)),
  upsert: (value) => choose("upsert", text(value)),
  unsafe: flag,
  exclude: list,
  baseline: text,
  project: text,
  lists: (value) => [value].flat().map(listModel),
};

export const CONFIG_FILES = [".iterfixrc.json", "package.json"] as const;

/** The search goes up from `cwd`, and ends at the top of the repository. */
export function findConfig(cwd: string): Config {
  for (let folder = cwd; ; folder = dirname(folder)) {
    const [own, manifest] = [join(folder, CONFIG_FILES[0]), join(folder, CONFIG_FILES[1])];
    const path = [own, manifest].find((path) => isFile(path) && (path === own || mentionsUs(path)));
    const preferences =
      path &&
      concerning(relativeName(cwd, path), () => {
        const json = path === own ? readJsonObject(path) : readJsonObject(path).iterfix;
        return json === undefined ? undefined : preferencesIn(json);
      });
    if (preferences) return { ...preferences, folder };
    if (folder === repositoryOf(cwd) || folder === dirname(folder)) return { folder: cwd };
  }
}

/** A package.json that is broken, but holds no config, is not our concern. */
const mentionsUs = (manifest: string): boolean =>
  !!attempt(() => readFileSync(manifest, "latin1").replaceAll("\0", "").includes('"iterfix"'));

function preferencesIn(json: unknown): Preferences {
  if (!isObject(json)) throw new InputError('"iterfix" must hold an object');
  return readKeys({ ...json, $schema: undefined }, configReaders);
}
