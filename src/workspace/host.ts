import { basename, dirname } from "node:path";
import type { Host, ProjectConfig } from "../analysis/project/host.js";
import { attempt } from "./errors.js";
import { diskFiles, type Files } from "./files.js";
import { ImportResolver } from "./imports.js";
import { loadTypeScript } from "./libraries.js";
import { Packages, targetYear } from "./packages.js";
import { sourceOf } from "./sources.js";
import { Tsconfigs, type ConfigProblem } from "./tsconfig.js";

export interface HostOptions {
  files?: Files;
  /** What serves for every file, in place of each one's nearest tsconfig: the path of one, or its content. */
  project?: string | ProjectConfig;
}

export interface WorkspaceHost extends Host {
  readBytes(path: string): Buffer;
  configProblems(path: string): ConfigProblem[];
}

export function createHost({ files = diskFiles(), project }: HostOptions = {}): WorkspaceHost {
  const packages = new Packages(files);
  const tsconfigs = new Tsconfigs(files, packages, typeof project === "string" ? project : undefined);
  const configFor = (path: string): (ProjectConfig & { problems?: ConfigProblem[] }) | undefined =>
    typeof project === "object" ? project : tsconfigs.governing(path);
  const imports = new ImportResolver(files, packages, (path) => configFor(path)?.options);

  return {
    readBytes: files.read,

    read(path) {
      const source = attempt(() => sourceOf(path, files.read(path)));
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
