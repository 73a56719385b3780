import { readdirSync } from "node:fs";
import { sep } from "node:path";
import { ignoreTest } from "./gitignore.js";
import type { PathTest } from "./globs.js";
import { repositoryOf } from "./paths.js";
import { isSourceName } from "./sources.js";

const FOREIGN_FOLDERS = new Set(["node_modules", "bower_components", ".yarn", ".git", ".hg", ".svn"]);

export const isInForeignFolder = (name: string): boolean =>
  name.split("/").some((segment) => FOREIGN_FOLDERS.has(segment));

export interface WalkOptions {
  cwd: string;
  isExcluded: PathTest;
  onUnreadable(folder: string, error: unknown): void;
  /** A submodule, or another repository within the one that is walked. It is not entered. */
  onRepository(folder: string): void;
}

/** The source files under a folder. Links are not followed: what they lead to is met anyway, or lies outside. */
export function sourcesUnder(root: string, options: WalkOptions, found: string[] = []): string[] {
  const isIgnored = ignoreTest(root, options.cwd);
  const pending = [root];
  for (let folder; (folder = pending.pop());) {
    try {
      const entries = readdirSync(folder, { withFileTypes: true });
      if (folder !== root && entries.some(({ name }) => name === ".git")) {
        if (repositoryOf(root)) options.onRepository(folder);
        else sourcesUnder(folder, options, found);
        continue;
      }
      for (const entry of entries) {
        const isFolder = entry.isDirectory();
        if (isFolder ? FOREIGN_FOLDERS.has(entry.name) : !entry.isFile() || !isSourceName(entry.name))
          continue;
        const path = (folder.endsWith(sep) ? folder : folder + sep) + entry.name;
        if (!isIgnored(path, isFolder) && !options.isExcluded(path)) (isFolder ? pending : found).push(path);
      }
    } catch (error) {
      options.onUnreadable(folder, error);
    }
  }
  return found;
}
