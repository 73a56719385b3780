// From what the user named to the files that are reviewed.
import { realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { causeOf } from "./errors.js";
import { compileGlob, exclusion, isGlob, type PathTest, type Pattern } from "./globs.js";
import { compareNames, isFile, isWithin, relativeName, statOf } from "./paths.js";
import { isSourceName } from "./sources.js";
import { includePatterns, includes, type Tsconfig } from "./tsconfig.js";
import { isInForeignFolder, sourcesUnder } from "./walk.js";

export interface Request {
  cwd: string;
  /** Files, folders and globs. With none: the project's files, or else all in `cwd`. */
  paths: readonly string[];
  exclude: readonly Pattern[];
  project?: readonly Tsconfig[];
  /** Choose among these files, which git has listed, and not among those on the disk. */
  among?: readonly string[];
}

export interface Selection {
  /** Absolute, each once, sorted by their relative names. */
  files: string[];
  failures: { path: string; message: string }[];
}

export function selectFiles(request: Request): Selection {
  const { cwd, paths, project } = request;
  const selector = new Selector(request);
  const files =
    paths.length > 0
      ? paths.flatMap((path) => selector.named(path))
      : (project?.flatMap((config) => selector.includedIn(config)) ?? selector.under(cwd));
  const byName = new Map(files.map((path) => [relativeName(cwd, path), path]));
  const sorted = [...byName].sort(([a], [b]) => compareNames(a, b));
  return { files: sorted.map(([, path]) => path), failures: selector.failures };
}

class Selector {
  readonly failures: Selection["failures"] = [];
  private readonly isExcluded: PathTest;

  constructor(private readonly request: Request) {
    this.isExcluded = exclusion(request.exclude);
  }

  named(given: string): string[] {
    const { cwd, among } = this.request;
    const path = resolve(cwd, given);
    if (this.isExcluded(path)) return [];
    try {
      // A patch must name the file itself, not a link to it.
      const real = realpathSync.native(path);
      if (statSync(real).isDirectory()) return this.under(real);
      if (!isSourceName(path)) return [];
      if (!isFile(real)) return this.fail(path, "it is not a regular file");
      return this.file(isSourceName(real) ? real : path);
    } catch (error) {
      if (among?.includes(path)) return this.file(path);
      return isGlob(given) ? this.matching(given) : this.fail(path, causeOf(error));
    }
  }

  under(folder: string): string[] {
    const { cwd, among } = this.request;
    if (among) return among.filter((path) => isWithin(folder, path) && this.isWanted(path, folder));
    const onUnreadable = (path: string, error: unknown): unknown => this.fail(path, causeOf(error));
    return sourcesUnder(folder, { cwd, isExcluded: this.isExcluded, onUnreadable });
  }

  includedIn(config: Tsconfig): string[] {
    const bases = includePatterns(config).map((pattern) => pattern.replace(/[\\/][^\\/]*[*?].*/, ""));
    const included = [...new Set(bases)].flatMap((base) => {
      if (statOf(base)?.isDirectory()) return this.under(base);
      return isFile(base) ? this.file(base) : [];
    });
    const listed = (config.files ?? []).filter(isFile).flatMap((path) => this.file(path));
    return [...listed, ...included.filter((path) => includes(config, path))];
  }

  private file(path: string): string[] {
    const { cwd, among } = this.request;
    return this.isWanted(path, cwd) && (among?.includes(path) ?? true) ? [path] : [];
  }

  private matching(glob: string): string[] {
    const { cwd, among } = this.request;
    const { base, matches } = compileGlob({ glob, folder: cwd });
    const real = statOf(base)?.isDirectory() ? realpathSync.native(base) : undefined;
    // A folder that matches brings all that is in it, as it would had the shell expanded the glob.
    const isTaken = (path: string): boolean => path !== base && (matches(path) || isTaken(dirname(path)));
    const found = real
      ? this.under(real).filter((path) => isTaken(resolve(base, relativeName(real, path))))
      : [];
    // With --staged or an exclusion, an empty match is no sign of a slip.
    if (found.length > 0 || among || (this.request.exclude.length > 0 && real)) return found;
    return this.fail(resolve(cwd, glob), "no source file matches it");
  }

  private isWanted(path: string, from: string): boolean {
    return isSourceName(path) && !this.isExcluded(path) && !isInForeignFolder(relativeName(from, path));
  }

  private fail(path: string, message: string): string[] {
    this.failures.push({ path, message });
    return [];
  }
}
