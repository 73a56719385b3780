import { readdirSync } from "node:fs";
import { sep } from "node:path";
import { Gitignore } from "./gitignore.js";
import type { PathTest } from "./globs.js";
import { isSourceName } from "./sources.js";

const FOREIGN_FOLDERS = new Set(["node_modules", "bower_components", ".yarn", ".git", ".hg", ".svn"]);

export const isInForeignFolder = (name: string): boolean =>
  name.split("/").some((segment) => FOREIGN_FOLDERS.has(segment));

export interface WalkOptions {
  cwd: string;
  isExcluded: PathTest;
  onUnreadable(folder: string, error: unknown): void;
}

/** The source files under a folder. Links are not followed: what they lead to is met anyway, or lies outside. */
export function sourcesUnder(root: string, { cwd, isExcluded, onUnreadable }: WalkOptions): string[] {
  const found: string[] = [];
  const pending = [{ folder: root, inherited: Gitignore.above(root, cwd) }];
  for (let next; (next = pending.pop());) {
    const { folder, inherited } = next;
    try {
      const entries = readdirSync(folder, { withFileTypes: true });
      const gitignore = entries.some(({ name }) => name === ".gitignore")
        ? inherited.enter(folder)
        : inherited;
      for (const entry of entries) {
        const isFolder = entry.isDirectory();
        if (isFolder ? FOREIGN_FOLDERS.has(entry.name) : !entry.isFile() || !isSourceName(entry.name))
          continue;
        const path = (folder.endsWith(sep) ? folder : folder + sep) + entry.name;
        if (gitignore.ignores(path, isFolder) || isExcluded(path)) continue;
        if (isFolder) pending.push({ folder: path, inherited: gitignore });
        else found.push(path);
      }
    } catch (error) {
      onUnreadable(folder, error);
    }
  }
  return found;
}
