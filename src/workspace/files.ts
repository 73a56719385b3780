// What imports and configs are looked up in: the disk, or the file system of someone's ts-morph Project.
import { realpathSync } from "node:fs";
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

/** The disk as it is at the first look. `read` may take content from elsewhere: git's index, or stdin. */
export const diskFiles = (read = readBytes): Files => ({
  read,
  kindOf: cached((path) => {
    const stats = statOf(path);
    return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined;
  }),
  realPath: cached((path) => attempt(() => realpathSync.native(path)) ?? path),
  glob(cwd, patterns) {
    const options = { cwd, ignore: "**/node_modules/**", expandDirectories: false };
    return attempt(() => loadGlob().globSync(patterns, options).sort()) ?? [];
  },
  // In the cache's JSON, a missing filter has become null.
  included: (folder, extensions, exclude, include) =>
    loadTypeScript().sys.readDirectory(folder, extensions, exclude ?? undefined, include ?? undefined),
});
