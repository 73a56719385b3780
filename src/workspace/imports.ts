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
  /** The file's real path, if it is source code of the project's own. */
  private readonly sourceAt = cached((path) => {
    const entry = isSourceName(path) ? this.entriesOf(dirname(path)).get(basename(path)) : undefined;
    if (entry?.isFile()) return join(this.realFolder(dirname(path)), entry.name);
    return entry && isFile(path) ? realpathSync.native(path) : undefined;
  });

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
    const typed = /\.[cm]?jsx?$/.test(path)
      ? [path.replace(/js(x?)$/, "ts$1"), path.replace(/\.js$/, ".tsx")]
      : [];
    const asFile = [...(isTyped ? [...typed, path] : [path, ...typed]), ...extensions.map((to) => path + to)];
    for (const candidate of /[\\/]$/.test(path) ? [] : asFile) {
      const found = this.sourceAt(candidate);
      if (found) return found;
    }
    for (const extension of extensions) {
      const found = this.sourceAt(join(path, `index${extension}`));
      if (found) return found;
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
