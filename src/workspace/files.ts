// What imports and configs are looked up in: the disk, or the file system of someone's ts-morph Project.
import { realpathSync } from "node:fs";
import { attempt } from "./errors.js";
import { cached, statOf } from "./paths.js";
import { readBytes } from "./sources.js";

export interface Files {
  /** Throws if it cannot. */
  read(path: string): Buffer;
  kindOf(path: string): "file" | "folder" | undefined;
  /** Of a path that exists. */
  realPath(path: string): string;
}

/** The disk as it is at the first look. `read` may take content from elsewhere: git's index, or stdin. */
export const diskFiles = (read = readBytes): Files => ({
  read,
  kindOf: cached((path) => {
    const stats = statOf(path);
    return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined;
  }),
  realPath: cached((path) => attempt(() => realpathSync.native(path)) ?? path),
});
