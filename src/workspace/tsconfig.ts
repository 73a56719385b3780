// Reads tsconfig and jsconfig files.
import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { causeOf } from "./errors.js";
import { isObject, objectOr, readJsonObject, readJsonObjectIfSound, stringsIn } from "./json.js";
import type { JsonObject } from "./json.js";
import { cached, isFile, nearest, withSlashes } from "./paths.js";

export interface ConfigProblem {
  path: string;
  message: string;
  /** Only a package is missing, as when dependencies are not installed. */
  isMild?: boolean;
}

/** With `extends` merged in, and every path absolute. */
interface Settings {
  options: JsonObject;
  /** The folder of the file that gave `paths`. */
  pathsBase?: string;
  files?: string[];
  include?: string[];
  exclude?: string[];
}

export interface Tsconfig extends Settings {
  path: string;
  references: string[];
  problems: ConfigProblem[];
}

const PATH_OPTIONS = ["baseUrl", "outDir", "rootDir", "rootDirs", "typeRoots"];

export const configAt = (path: string): string | undefined =>
  [path, join(path, "tsconfig.json"), join(path, "jsconfig.json")].find(isFile);

export function readTsconfig(path: string): Tsconfig {
  const problems: ConfigProblem[] = [];
  let references: string[] = [];
  const expand = (value: string): string => value.replace("${configDir}", () => dirname(path));

  function read(file: string, heirs: string[]): Settings {
    let json: JsonObject = {};
    try {
      if (heirs.includes(file)) problems.push({ path: file, message: "it extends itself" });
      else json = readJsonObject(file);
    } catch (error) {
      problems.push({ path: file, message: causeOf(error) });
    }
    const folder = dirname(file);
    const absolute = (value: unknown): string[] => stringsIn(value).map((to) => resolve(folder, expand(to)));
    const own: Settings = { options: { ...objectOr(json.compilerOptions) } };
    for (const key of PATH_OPTIONS.filter((key) => own.options[key])) {
      const value = own.options[key];
      own.options[key] = Array.isArray(value) ? absolute(value) : absolute(value)[0];
    }
    if (isObject(own.options.paths)) {
      own.pathsBase = folder;
      const entries = Object.entries(own.options.paths);
      own.options.paths = Object.fromEntries(entries.map(([from, to]) => [from, stringsIn(to).map(expand)]));
    }
    for (const key of ["files", "include", "exclude"] as const) if (json[key]) own[key] = absolute(json[key]);
    if (file === path && Array.isArray(json.references)) {
      references = absolute(json.references.map((reference) => objectOr(reference).path));
    }
    const bases = stringsIn(json.extends).flatMap((name) => {
      const base = findBase(name, folder);
      if (base) return [read(base, [...heirs, file])];
      problems.push({
        path: file,
        message: `"${name}", which it extends, is missing`,
        isMild: isPackage(name),
      });
      return [];
    });
    return [...bases, own].reduce((a, b) => ({ ...a, ...b, options: { ...a.options, ...b.options } }));
  }

  const settings = read(path, []);
  if (basename(path) === "jsconfig.json") settings.options.allowJs ??= true;
  return { ...settings, path, references, problems };
}

const isPackage = (name: string): boolean => !name.startsWith(".") && !isAbsolute(name);

function findBase(name: string, folder: string): string | undefined {
  const fileAt = (path: string): string | undefined => [path, `${path}.json`].find(isFile);
  if (!isPackage(name)) return fileAt(resolve(folder, name));
  const found = nearest((above) => {
    const path = join(above, "node_modules", name);
    const entry = stringsIn(readJsonObjectIfSound(join(path, "package.json"))?.tsconfig)[0];
    return fileAt(path) ?? fileAt(join(path, entry ?? "tsconfig.json"));
  })(folder);
  return found && realpathSync(found);
}

export const includePatterns = (config: Tsconfig): string[] =>
  config.include ?? (config.files ? [] : [dirname(config.path)]);

/** A tsconfig pattern knows only `*`, `?` and `**`, and one that names a folder takes all that is in it. */
const patternToRegExp = cached((pattern) => {
  const wildcards: Partial<Record<string, string>> = { "/**": "(?:/.*)?", "*": "[^/]*", "?": "[^/]" };
  const source = withSlashes(pattern).replace(/\/\*\*|[*?.+^${}()|[\]\\]/g, (s) => wildcards[s] ?? `\\${s}`);
  return new RegExp(`^${source}${/\*[^/\\]*$/.test(pattern) ? "$" : "(?:/|$)"}`);
});

export function includes(config: Tsconfig, path: string): boolean {
  if (config.files?.includes(path)) return true;
  const { allowJs, checkJs, outDir } = config.options;
  if (/\.(?:[cm]?js|jsx)$/.test(path) && !(allowJs ?? checkJs)) return false;
  const matches = (pattern: string): boolean => patternToRegExp(pattern).test(withSlashes(path));
  const excluded = (config.exclude ?? stringsIn(outDir)).some((to) => matches(to) || matches(join(to, "**")));
  return !excluded && includePatterns(config).some(matches);
}

export class Tsconfigs {
  private readonly read = cached(readTsconfig);
  private readonly nearestTo = nearest(configAt);

  /** With `project`, that config serves for every file. */
  constructor(private readonly project?: string) {}

  /** A config and all that it refers to, however indirectly. */
  readonly family = cached((path): Tsconfig[] => {
    const paths = new Set([path]);
    for (const member of paths) {
      for (const reference of this.read(member).references) paths.add(configAt(reference) ?? reference);
    }
    return [...paths].map(this.read);
  });

  /** The nearest config; or, of the projects that it refers to, the one that includes the file. */
  governing(path: string): Tsconfig | undefined {
    const root = this.project ?? this.nearestTo(dirname(path));
    const family = root === undefined ? [] : this.family(root);
    return (family.length > 1 && family.find((config) => includes(config, path))) || family[0];
  }
}
