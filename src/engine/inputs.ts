// Which files a run reviews, and where their content comes from: the disk, or git's index.
import { changedSince, readIndex, type Index } from "../workspace/git.js";
import { selectFiles, type Selection } from "../workspace/selection.js";
import { readBytes } from "../workspace/sources.js";
import type { ReviewPlan } from "./plan.js";

export interface Inputs extends Selection {
  readBytes(path: string): Buffer;
  index?: Index;
}

export interface InputChoice {
  paths: readonly string[];
  staged?: boolean;
  since?: string;
}

export function findInputs(
  { cwd, exclude, project }: ReviewPlan,
  { paths, staged, since }: InputChoice,
): Inputs {
  const index = staged ? readIndex(cwd) : undefined;
  const changed = index?.staged ?? (since === undefined ? undefined : changedSince(cwd, since));
  const selection = selectFiles({ cwd, paths, exclude, project, among: changed && new Set(changed) });
  return { ...selection, index, readBytes: index?.readBytes ?? readBytes };
}
