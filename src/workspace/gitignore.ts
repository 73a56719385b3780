// What a walk leaves out as ignored. In a repository git is asked; elsewhere, the .gitignore files are read.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Ignore } from "ignore";
import { decode } from "./encoding.js";
import { attempt } from "./errors.js";
import { ignoredIn } from "./git.js";
import { loadIgnore } from "./libraries.js";
import { cached, isFile, isWithin, relativeName, repositoryOf } from "./paths.js";

export type IgnoreTest = (path: string, isFolder: boolean) => boolean;

/** For the paths under `root`. A root that is itself ignored was asked for by name, and inherits no rules. */
export function ignoreTest(root: string, cwd: string): IgnoreTest {
  const repository = repositoryOf(root);
  const top = repository ?? (isWithin(cwd, root) ? cwd : root);
  const lineage = (folder: string): string[] => (folder === top ? [] : [folder, ...lineage(dirname(folder))]);
  const listed = repository === undefined ? undefined : ignoredIn(repository, root);
  const test: IgnoreTest = listed ? (path) => listed.has(path) : byGitignoreFiles(top);
  if (!lineage(root).some((folder) => test(folder, true))) return test;
  // Git also lists a folder in which every file is ignored; the rules tell the two apart.
  const byRules = byGitignoreFiles(top);
  return lineage(root).some((folder) => byRules(folder, true)) ? byGitignoreFiles(root) : byRules;
}

/** The innermost file that has a rule for a path decides. */
function byGitignoreFiles(top: string): IgnoreTest {
  const layersOver: (folder: string) => { folder: string; rules: Ignore }[] = cached((folder) => {
    const inherited = folder === top ? [] : layersOver(dirname(folder));
    const rules = rulesIn(join(folder, ".gitignore"));
    return rules ? [{ folder, rules }, ...inherited] : inherited;
  });
  return (path, isFolder) => {
    for (const { folder, rules } of layersOver(dirname(path))) {
      const { ignored, unignored } = rules.test(relativeName(folder, path) + (isFolder ? "/" : ""));
      if (ignored || unignored) return ignored;
    }
    return false;
  };
}

/** Git, too, goes on without a file that it cannot read. */
export function rulesIn(path: string): Ignore | undefined {
  const text = isFile(path) ? attempt(() => decode(readFileSync(path)).text) : undefined;
  return text === undefined
    ? undefined
    : loadIgnore()({ ignorecase: false, allowRelativePaths: true }).add(text);
}
