import { basename, dirname } from "node:path";
import type { Host, ProjectConfig } from "../analysis/project/host.js";
import { attempt } from "./errors.js";
import { diskFiles, type Files } from "./files.js";
import { ImportResolver } from "./imports.js";
import { loadTypeScript } from "./libraries.js";
import { Packages, targetYear } from "./packages.js";
import { type Source, sourceOf } from "./sources.js";
import { Tsconfigs, type ConfigProblem } from "./tsconfig.js";

export interface HostOptions {
  files?: Files;
  /** What serves for every file, in place of each one's nearest tsconfig: the path of one, or its content. */
  project?: string | ProjectConfig;
}

interface SourceRead {
  bytes: Buffer;
  source: Source;
}

export interface WorkspaceHost extends Host {
  /** Throws if the file cannot be read as code. */
  readSource(path: string): SourceRead;
  configProblems(path: string): ConfigProblem[];
}

/** A file is read for its outline, its tree and its review, mostly soon after each other. */
const MOST_KEPT_BYTES = 10_000_000;

export function createHost({ files = diskFiles(), project }: HostOptions = {}): WorkspaceHost {
  const packages = new Packages(files);
  const tsconfigs = new Tsconfigs(files, packages, typeof project === "string" ? project : undefined);
  const configFor = (path: string): (ProjectConfig & { problems?: ConfigProblem[] }) | undefined =>
    typeof project === "object" ? project : tsconfigs.governing(path);
  const imports = new ImportResolver(files, packages, (path) => configFor(path)?.options);

  const latest = new Map<string, SourceRead>();
  let keptBytes = 0;

  function readSource(path: string): SourceRead {
    const known = latest.get(path);
    if (known) return known;
    const bytes = files.read(path);
    const read = { bytes, source: sourceOf(path, bytes) };
    if ((keptBytes += bytes.length) > MOST_KEPT_BYTES) {
      latest.clear();
      keptBytes = bytes.length;
    }
    latest.set(path, read);
    return read;
  }

  return {
    readSource,
    read(path) {
      const source = attempt(() => readSource(path).source);
      return source?.notCode ? undefined : source?.script;
    },

    resolveImport: (specifier, importer) => imports.resolve(specifier, importer),
    resolveTypes: (specifier, importer) => imports.resolveTypes(specifier, importer),
    configFor,
    configProblems: (path) => configFor(path)?.problems?.filter(({ isMild }) => !isMild) ?? [],
    dependenciesOf: (path) => packages.dependencies(dirname(path)) ?? [],

    declaredEcmaYear(path) {
      const config = configFor(path);
      const target = config && basename(config.path) === "jsconfig.json" ? config.options.target : undefined;
      const years = [
        packages.enginesYear(dirname(path)),
        target === undefined ? undefined : targetYear(loadTypeScript().ScriptTarget[target]),
      ].filter((year) => year !== undefined);
      return years.length > 0 ? Math.min(...years) : undefined;
    },
  };
}
