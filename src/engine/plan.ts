// A request, the config and the defaults, merged into what a review is to do. The request wins.
import { resolve } from "node:path";
import { Baseline } from "./baseline.js";
import { defaultSettings, type Settings } from "./settings.js";
import { ruleNames } from "../transforms/catalog.js";
import { concerning, InputError } from "../workspace/errors.js";
import { diskFiles } from "../workspace/files.js";
import type { Pattern } from "../workspace/globs.js";
import { Packages } from "../workspace/packages.js";
import { relativeName, repositoryOf } from "../workspace/paths.js";
import { Tsconfigs, type Tsconfig } from "../workspace/tsconfig.js";
import { findConfig, type Config, type Preferences } from "./config.js";

/** The flags, or the API's options. */
export interface Request extends Omit<Preferences, "baseline"> {
  baseline?: string | false;
  updateBaseline?: boolean;
}

export interface ReviewPlan {
  cwd: string;
  /** The top of the repository, or else `cwd`. Git and GitHub take names as relative to it. */
  top: string;
  config: Config;
  settings: Settings;
  exclude: Pattern[];
  /** The chosen tsconfig, and then those that it refers to. */
  project?: Tsconfig[];
  baseline?: Baseline;
}

export function planReview(options: Request, cwd: string): ReviewPlan {
  const config = findConfig(cwd);
  const pathOf = (key: "project" | "baseline"): string | undefined => {
    const [flag, configured] = [options[key], config[key]];
    if (flag !== undefined) return flag === false ? undefined : resolve(cwd, flag);
    return configured && resolve(config.folder, configured);
  };
  const [project, baseline] = [pathOf("project"), pathOf("baseline")];
  const mayBeMissing = !!options.updateBaseline;
  if (mayBeMissing && baseline === undefined) {
    throw new InputError('--update-baseline needs --baseline <file>, or "baseline" in the config');
  }
  return {
    cwd,
    top: repositoryOf(cwd) ?? cwd,
    config,
    settings: settingsFrom(options, config),
    exclude: [
      ...(config.exclude ?? []).map((glob) => ({ glob, folder: config.folder })),
      ...(options.exclude ?? []).map((glob) => ({ glob, folder: cwd })),
    ],
    project: project === undefined ? undefined : readProject(project, cwd),
    baseline:
      baseline === undefined
        ? undefined
        : concerning(relativeName(cwd, baseline), () => Baseline.read(baseline, { mayBeMissing })),
  };
}

function settingsFrom(options: Request, config: Config): Settings {
  const only = options.only ?? config.only ?? ruleNames;
  const skip = options.skip ?? (options.only ? [] : (config.skip ?? []));
  const fallback = { ...defaultSettings, ...config };
  return {
    rules: ruleNames.filter((rule) => only.includes(rule) && !skip.includes(rule)),
    level: options.level ?? fallback.level,
    style: options.style ?? fallback.style,
    upsert: options.upsert ?? fallback.upsert,
    unsafe: options.unsafe ?? fallback.unsafe,
    lists: options.lists ?? fallback.lists,
  };
}

/** A tsconfig that was asked for must be sound. */
function readProject(given: string, cwd: string): Tsconfig[] {
  const files = diskFiles();
  const tsconfigs = new Tsconfigs(files, new Packages(files));
  const path = tsconfigs.configAt(given);
  if (path === undefined) throw new InputError(`${relativeName(cwd, given) || "."}: no tsconfig is there`);
  const family = tsconfigs.family(path);
  const fault = family.flatMap(({ problems }) => problems).find(({ isMild }) => !isMild);
  if (fault) throw new InputError(`${relativeName(cwd, fault.path)}: ${fault.message}`);
  return family;
}
