// What git knows. Nothing here writes to the repository.
import { lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import { attempt, causeOf, codeOf, InputError } from "./errors.js";
import { relativeName, repositoryOf } from "./paths.js";
import { readBytes } from "./sources.js";

export interface Index {
  /** Regular files that the next commit adds or changes. */
  staged: string[];
  /** Whether the file on the disk is not what the index holds. */
  differs(path: string): boolean;
  /** A file's content in the index; on the disk, if it is not tracked. */
  readBytes(path: string): Buffer;
}

function git(cwd: string, args: string[], env = process.env): Buffer {
  const options = { cwd, env, maxBuffer: Infinity };
  const { error, status, stdout, stderr } = process
    .getBuiltinModule("node:child_process")
    .spawnSync("git", ["--no-optional-locks", ...args], options);
  if (error) throw new InputError(codeOf(error) === "ENOENT" ? "git is not installed" : causeOf(error));
  if (status !== 0) throw new InputError(`git says: ${stderr.toString().trim().split("\n")[0]}`);
  return stdout;
}

const answerOf = (cwd: string, ...args: string[]): string | undefined =>
  attempt(() => git(cwd, args).toString().trim());

const records = (output: Buffer): string[] => output.toString().split("\0").slice(0, -1);

/** Git is run from the top, because in a hook its environment holds paths that are right only there. */
const topOf = (cwd: string): string =>
  repositoryOf(cwd) ?? resolve(git(cwd, ["rev-parse", "--show-toplevel"]).toString().trim());

const CHANGED_ENTRY = /^1 (.)(.) \S+ \d+ (\d+) \d+ \w+ (\w+) (.*)$/s;

export function readIndex(cwd: string): Index {
  const top = topOf(cwd);
  const staged: string[] = [];
  const blobs = new Map<string, string>();
  const status = git(top, ["status", "--porcelain=v2", "-z", "-uno", "--no-renames", "--ignore-submodules"]);
  for (const record of records(status)) {
    const [, inIndex, onDisk, mode = "", blob = "", name = ""] = CHANGED_ENTRY.exec(record) ?? [];
    if (!mode.startsWith("100")) continue;
    if (inIndex !== ".") staged.push(join(top, name));
    if (onDisk !== ".") blobs.set(join(top, name), blob);
  }
  return {
    staged,
    differs: (path) => blobs.has(path),
    readBytes(path) {
      const blob = blobs.get(path);
      return blob === undefined ? readBytes(path) : git(top, ["cat-file", "blob", blob]);
    },
  };
}

/** The files that differ from where HEAD's history left `ref`'s, untracked ones included. */
export function changedSince(cwd: string, ref: string): string[] {
  const top = topOf(cwd);
  const untracked = git(top, ["ls-files", "-z", "--others", "--exclude-standard"]);
  const commit = answerOf(top, "rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`);
  if (commit === undefined) {
    throw new InputError(
      `--since: git knows no commit "${ref}". If it is a remote's, run git fetch; in a shallow clone, git fetch --unshallow.`,
    );
  }
  const base = answerOf(top, "merge-base", commit, "HEAD");
  if (base === undefined) {
    const cure =
      answerOf(top, "rev-parse", "--is-shallow-repository") === "true"
        ? "This clone is shallow: run git fetch --unshallow, or check out with fetch-depth: 0."
        : "Their histories are unrelated; name an ancestor of HEAD.";
    throw new InputError(`--since: "${ref}" and HEAD have no merge base. ${cure}`);
  }
  const changed = git(top, ["diff", "--name-only", "-z", "--no-renames", "--diff-filter=d", base, "--"]);
  return [...records(changed), ...records(untracked)]
    .map((name) => join(top, name))
    .filter((path) => lstatSync(path, { throwIfNoEntry: false })?.isFile());
}

/** The files and folders in a work tree that git ignores; undefined if git cannot tell. */
export function ignoredIn(top: string, folder: string): Set<string> | undefined {
  // In a hook these name the hook's repository, which may not be this one.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  const list = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory", "--"];
  const output = attempt(() =>
    git(top, ["--literal-pathspecs", ...list, relativeName(top, folder) || "."], env),
  );
  return output && new Set(records(output).map((name) => resolve(top, name)));
}
