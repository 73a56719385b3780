// What imports and configs are looked up in: the disk, or the file system of someone's ts-morph Project.
import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { attempt } from "./errors.js";
import { loadGlob, loadTypeScript } from "./libraries.js";
import { cached, statOf } from "./paths.js";
import { readBytes } from "./sources.js";

export interface Files {
  /** Throws if it cannot. */
  read(path: string): Buffer;
  kindOf(path: string): "file" | "folder" | undefined;
  /** Of a path that exists. */
  realPath(path: string): string;
  /** Relative names, in order. */
  glob(folder: string, patterns: string[]): string[];
  /** As TypeScript finds the files that a config includes. */
  included(folder: string, ...filters: (readonly string[] | undefined)[]): string[];
}

/**
 * The disk as it is at the first look. `read` may take content from elsewhere: git's index, or stdin.
 * `listed` are known to be files, and no links.
 */
export function diskFiles(read = readBytes, listed?: ReadonlySet<string>): Files {
  const look = cached((path) => {
    if (listed?.has(path)) return { isLink: false, kind: "file" } as const;
    const own = attempt(() => lstatSync(path, { throwIfNoEntry: false }));
    const stats = own?.isSymbolicLink() ? statOf(path) : own;
    return {
      isLink: stats !== own,
      kind: stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined,
    } as const;
  });
  const realPath: Files["realPath"] = cached((path) =>
    // Elsewhere the system also mends the case of a name.
    process.platform === "linux" && look(path).kind === "file" && !look(path).isLink
      ? join(realPath(dirname(path)), basename(path))
      : (attempt(() => realpathSync.native(path)) ?? path),
  );
  return {
    read,
    kindOf: (path) => look(path).kind,
    realPath,
    glob(cwd, patterns) {
      const options = { cwd, ignore: "**/node_modules/**", expandDirectories: false };
      return attempt(() => loadGlob().globSync(patterns, options).sort()) ?? [];
    },
    // In the cache's JSON, a missing filter has become null.
    included: (folder, extensions, exclude, include) =>
      loadTypeScript().sys.readDirectory(folder, extensions, exclude ?? undefined, include ?? undefined),
  };
}
