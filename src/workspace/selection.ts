// From what the user named to the files that are reviewed.
import { realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { causeOf } from "./errors.js";
import { compileGlob, exclusion, isGlob, type PathTest, type Pattern } from "./globs.js";
import { compareNames, isFile, isWithin, relativeName, statOf } from "./paths.js";
import { isSourceName, whyNotSource } from "./sources.js";
import type { Tsconfig } from "./tsconfig.js";
import { isInForeignFolder, sourcesUnder } from "./walk.js";

export interface Request {
  cwd: string;
  /** Files, folders and globs. With none: the project's files, or else all in `cwd`. */
  paths: readonly string[];
  exclude: readonly Pattern[];
  project?: readonly Tsconfig[];
  /** Choose among these files, which git has listed, and not among those on the disk. */
  among?: ReadonlySet<string>;
}

export interface Selection {
  /** Absolute, each once, sorted by their relative names. */
  files: string[];
  /** Those of them that were named one by one. */
  named: ReadonlySet<string>;
  /** The plain files that a walk of the disk has come by. */
  listed?: ReadonlySet<string>;
  /** What could not be read, and what was passed over although the user may expect otherwise. */
  remarks: { path: string; severity: "error" | "note"; message: string }[];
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
  const chosen = new Set(files);
  const remarks = selector.remarks.filter(({ path }) => !selector.roots.has(path) && !chosen.has(path));
  return {
    files: sorted.map(([, path]) => path),
    named: selector.namedFiles,
    listed: selector.listed,
    remarks: [...selector.failures, ...remarks],
  };
}

class Selector {
  readonly failures: Selection["remarks"] = [];
  readonly remarks: Selection["remarks"] = [];
  readonly namedFiles = new Set<string>();
  readonly listed = new Set<string>();
  readonly roots = new Set<string>();
  private readonly isExcluded: PathTest;

  constructor(private readonly request: Request) {
    this.isExcluded = exclusion(request.exclude);
  }

  named(given: string): string[] {
    const { cwd, among } = this.request;
    const path = resolve(cwd, given);
    if (this.isExcluded(path)) return this.passOver(path, "it is excluded");
    try {
      // A patch must name the file itself, not a link to it.
      const real = realpathSync.native(path);
      if (statSync(real).isDirectory()) return this.under(real);
      if (!isSourceName(path)) return this.namedFile(path);
      if (!isFile(real)) return this.fail(path, "it is not a regular file");
      return this.namedFile(isSourceName(real) ? real : path);
    } catch (error) {
      if (among?.has(path)) return this.namedFile(path);
      return isGlob(given) ? this.matching(given) : this.fail(path, causeOf(error));
    }
  }

  under(folder: string): string[] {
    const { cwd, among } = this.request;
    this.roots.add(folder);
    if (among) return [...among].filter((path) => isWithin(folder, path) && !this.objection(path, folder));
    const found = sourcesUnder(folder, {
      cwd,
      isExcluded: this.isExcluded,
      onUnreadable: (path, error) => this.fail(path, causeOf(error)),
      onRepository: (path) =>
        this.passOver(path, "it is a submodule or another repository; name it to check it"),
    });
    for (const path of found) this.listed.add(path);
    return found;
  }

  includedIn(config: Tsconfig): string[] {
    const { files, folders } = config.included();
    // The walk knows what is ignored, and TypeScript does not.
    const walked = folders
      .filter((folder) => statOf(folder)?.isDirectory())
      .flatMap((folder) => this.under(folder));
    const listed = [...files].filter(
      (path) => !folders.some((folder) => isWithin(folder, path)) && isFile(path),
    );
    return [...listed.filter((path) => !this.objection(path)), ...walked.filter((path) => files.has(path))];
  }

  private namedFile(path: string): string[] {
    const why = this.objection(path);
    if (why) return this.passOver(path, why);
    this.namedFiles.add(path);
    return [path];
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

  private objection(path: string, from = this.request.cwd): string | undefined {
    if (this.isExcluded(path)) return "it is excluded";
    if (isInForeignFolder(relativeName(from, path)))
      return "it is among the dependencies; name its folder to check it";
    return (
      whyNotSource(path) ??
      (this.request.among?.has(path) === false ? "git lists no change to it" : undefined)
    );
  }

  private passOver(path: string, why: string): string[] {
    this.remarks.push({ path, severity: "note", message: `passed over: ${why}` });
    return [];
  }

  private fail(path: string, message: string): string[] {
    this.failures.push({ path, severity: "error", message });
    return [];
  }
}
