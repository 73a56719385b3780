// Finds the project file that an import names, with plain file checks.
import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isObject, objectOr, stringsIn, type JsonObject } from "./json.js";
import type { Packages } from "./packages.js";
import { cached, isFile } from "./paths.js";
import { isSourceName } from "./sources.js";
import type { Tsconfig, Tsconfigs } from "./tsconfig.js";

const TYPED_FIRST = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs"];
const PLAIN_FIRST = [".js", ".jsx", ".ts", ".tsx", ".mjs", ".mts", ".cjs", ".cts"];
const BUILD_FOLDER = /^(?:\.\/)?(?:dist|build|lib|out)(?:\/(?:esm?|cjs|types))?\//;

export class ImportResolver {
  /** One listing answers all the guesses at an extension. */
  private readonly entriesOf = cached((folder): Map<string, Dirent> => {
    try {
      return new Map(readdirSync(folder, { withFileTypes: true }).map((entry) => [entry.name, entry]));
    } catch {
      return new Map();
    }
  });

  private readonly realFolder = cached((folder) => realpathSync.native(folder));

  private readonly relativeTo = cached((folder) =>
    [false, true].map((isTyped) =>
      cached((specifier) => this.probe(join(folder, specifier.replace(/^\.\.?$/, "$&/")), isTyped)),
    ),
  );

  constructor(
    private readonly tsconfigs: Tsconfigs,
    private readonly packages: Packages,
  ) {}

  resolve(specifier: string, importer: string): string | undefined {
    const isTyped = /\.[cm]?tsx?$/.test(importer);
    if (/^\.\.?(?:\/|$)/.test(specifier)) {
      return this.relativeTo(dirname(importer))[Number(isTyped)]?.(specifier);
    }
    if (specifier.startsWith("node:")) return undefined;
    for (const candidate of this.candidates(specifier, importer)) {
      const found = this.probe(candidate, isTyped);
      if (found) return /[\\/]node_modules[\\/]/.test(found) ? undefined : found;
    }
    return undefined;
  }

  private probe(path: string, isTyped: boolean): string | undefined {
    const extensions = isTyped ? TYPED_FIRST : PLAIN_FIRST;
    const name = /[\\/]$/.test(path) ? "" : basename(path);
    const typed = /\.[cm]?jsx?$/.test(name)
      ? [name.replace(/js(x?)$/, "ts$1"), name.replace(/\.js$/, ".tsx")]
      : [];
    const exact = isTyped ? [...typed, name] : [name, ...typed];
    return (
      (name
        ? this.sourceAmong(dirname(path), [...exact, ...extensions.map((to) => name + to)])
        : undefined) ??
      this.sourceAmong(
        path,
        extensions.map((to) => `index${to}`),
      )
    );
  }

  /** The real path of the first of these files that is source code of the project's own. */
  private sourceAmong(folder: string, names: string[]): string | undefined {
    const entries = this.entriesOf(folder);
    for (const name of names) {
      const entry = entries.get(name);
      if (!entry || !isSourceName(name)) continue;
      const path = join(this.realFolder(folder), name);
      if (entry.isFile()) return path;
      if (isFile(path)) return realpathSync.native(path);
    }
    return undefined;
  }

  private *candidates(specifier: string, importer: string): Generator<string> {
    const config = this.tsconfigs.governing(importer);
    if (config) yield* mappedByConfig(specifier, config);
    if (specifier.startsWith("#")) {
      const owner = this.packages.owning(dirname(importer));
      if (owner) yield* inPackage(owner.folder, lookUp(specifier, objectOr(owner.manifest.imports)));
      return;
    }
    const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
    const sibling = this.packages.inWorkspace(name, dirname(importer));
    if (sibling) yield* inPackage(sibling.folder, entryPoints(sibling.manifest, subpath));
  }
}

function mappedByConfig(specifier: string, { options, pathsBase }: Tsconfig): string[] {
  const [baseUrl] = stringsIn(options.baseUrl);
  const mapped = lookUp(specifier, objectOr(options.paths)).map((to) =>
    resolve(baseUrl ?? pathsBase ?? "", to),
  );
  return baseUrl === undefined ? mapped : [...mapped, join(baseUrl, specifier)];
}

function entryPoints(manifest: JsonObject, subpath: string): string[] {
  const { exports, source, module, main } = manifest;
  const bySubpath = isObject(exports) && Object.keys(exports).some((key) => key.startsWith("."));
  const exported = lookUp(`.${subpath}`, bySubpath ? exports : { ".": exports });
  if (subpath) return [...exported, `.${subpath}`, `src${subpath}`];
  return [...stringsIn(source), ...exported, ...stringsIn([module, main]), "index", "src/index"];
}

/** An entry point is often build output, which may be absent or stale; its source is tried first. */
const inPackage = (folder: string, entries: string[]): string[] =>
  [...entries.map((entry) => entry.replace(BUILD_FOLDER, "src/")), ...entries].map((to) => join(folder, to));

/** Looks in a table such as `paths` or `exports`: an exact key, or else the longest prefix before a `*`. */
function lookUp(specifier: string, table: JsonObject): string[] {
  if (Object.hasOwn(table, specifier)) return targets(table[specifier]);
  const [best] = Object.keys(table)
    .map((key) => key.split("*") as [string, string?])
    .filter(
      ([prefix, suffix]) =>
        suffix !== undefined && specifier.startsWith(prefix) && specifier.endsWith(suffix),
    )
    .sort(([a], [b]) => b.length - a.length);
  if (!best) return [];
  const [prefix, suffix = ""] = best;
  const middle = specifier.slice(prefix.length, specifier.length - suffix.length);
  return targets(table[`${prefix}*${suffix}`]).map((to) => to.replaceAll("*", () => middle));
}

function targets(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(targets) : [];
}
