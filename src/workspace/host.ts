import { basename, dirname } from "node:path";
import { ts } from "ts-morph";
import type { Host, ProjectConfig, Script } from "../analysis/project/host.js";
import { decode } from "./encoding.js";
import { ImportResolver } from "./imports.js";
import { Packages, targetYear } from "./packages.js";
import { isMinified, readBytes, toScript } from "./sources.js";
import { Tsconfigs, type ConfigProblem, type Tsconfig } from "./tsconfig.js";

export interface HostOptions {
  /** The tsconfig that serves for every file, in place of each one's nearest. */
  project?: string;
  /** Where content comes from, if not from the disk: git's index, or stdin. */
  readBytes?: (path: string) => Buffer;
}

export interface WorkspaceHost extends Host {
  readBytes(path: string): Buffer;
  configProblems(path: string): ConfigProblem[];
}

export function createHost(options: HostOptions = {}): WorkspaceHost {
  const bytesOf = options.readBytes ?? readBytes;
  const tsconfigs = new Tsconfigs(options.project);
  const packages = new Packages();
  const imports = new ImportResolver(tsconfigs, packages);
  const compiled = new Map<Tsconfig, ProjectConfig>();

  function readScript(path: string): Script | undefined {
    try {
      const script = toScript(path, decode(bytesOf(path)).text);
      return isMinified(script.text) ? undefined : script;
    } catch {
      return undefined;
    }
  }

  return {
    readBytes: bytesOf,

    read: readScript,

    resolveImport: (specifier, importer) => imports.resolve(specifier, importer),

    resolveTypes(specifier, importer) {
      const own = imports.resolve(specifier, importer);
      if (own) return own;
      const options = { moduleResolution: ts.ModuleResolutionKind.Bundler };
      const { resolvedModule } = ts.resolveModuleName(specifier, importer, options, ts.sys);
      return /ts$/.test(resolvedModule?.extension ?? "") ? resolvedModule?.resolvedFileName : undefined;
    },

    configFor(path) {
      const config = tsconfigs.governing(path);
      if (config && !compiled.has(config)) compiled.set(config, compile(config));
      return config && compiled.get(config);
    },

    configProblems: (path) => tsconfigs.governing(path)?.problems ?? [],

    dependenciesOf: (path) => packages.dependencies(dirname(path)) ?? [],
declaredEcmaYear(path) {
      const config = tsconfigs.governing(path);
      const isJsconfig = config && basename(config.path) === "jsconfig.json";
      const years = [packages.enginesYear(dirname(path)), targetYear(isJsconfig && config.options.target)];
      const declared = years.filter((year) => year !== undefined);
      return declared.length > 0 ? Math.min(...declared) : undefined;
    },
  };
}

/** Options that this compiler does not know are dropped: the project may use an older or a newer one. */
function compile({ path, options: json, pathsBase }: Tsconfig): ProjectConfig {
  const { options } = ts.convertCompilerOptionsFromJson(json, dirname(path), path);
  return { path, options: { ...options, pathsBasePath: pathsBase } };
}
