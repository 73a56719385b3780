// Flags, config and defaults, merged into what a run is to do. Flags win.
import { resolve } from "node:path";
import { Baseline } from "../engine/baseline.js";
import { defaultSettings, type Settings } from "../engine/settings.js";
import { ruleNames } from "../transforms/catalog.js";
import { concerning, InputError } from "../workspace/errors.js";
import type { Pattern } from "../workspace/globs.js";
import { relativeName, repositoryOf } from "../workspace/paths.js";
import { configAt, Tsconfigs, type Tsconfig } from "../workspace/tsconfig.js";
import type { Choice } from "./choices.js";
import { findConfig, type Config } from "./config.js";
import type { Options } from "./options.js";

export interface Plan {
  options: Options;
  cwd: string;
  /** The top of the repository, or else `cwd`. Git and GitHub take names as relative to it. */
  top: string;
  settings: Settings;
  writes: boolean;
  /** What stdout carries, if anything. */
  format?: Choice<"format">;
  exclude: Pattern[];
  /** The chosen tsconfig, and then those that it refers to. */
  project?: Tsconfig[];
  baseline?: Baseline;
}

export function makePlan(options: Options, cwd: string): Plan {
  const config = findConfig(cwd);
  const pathOf = (key: "project" | "baseline"): string | undefined => {
    const [flag, configured] = [options[key], config[key]];
    if (flag !== undefined) return flag === false ? undefined : resolve(cwd, flag);
    return configured && resolve(config.folder, configured);
  };
  const [project, baseline] = [pathOf("project"), pathOf("baseline")];
  const mayBeMissing = options.updateBaseline;
  if (mayBeMissing && baseline === undefined) {
    throw new InputError('--update-baseline needs --baseline <file>, or "baseline" in the config');
  }
  const writes = options.write || options.interactive;
  const usualFormat = options.check ? "text" : writes ? undefined : "diff";
  const stdoutIsTaken = options.updateBaseline || (writes && options.stdinFilename !== undefined);
  return {
    options,
    cwd,
    top: repositoryOf(cwd) ?? cwd,
    settings: settingsFrom(options, config),
    writes,
    format: options.format ?? (stdoutIsTaken ? undefined : usualFormat),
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

function settingsFrom(options: Options, config: Config): Settings {
  const only = options.only ?? config.only ?? ruleNames;
  const skip = options.skip ?? (options.only ? [] : (config.skip ?? []));
  const fallback = { ...defaultSettings, ...config };
  return {
    rules: ruleNames.filter((rule) => only.includes(rule) && !skip.includes(rule)),
    level: options.level ?? fallback.level,
    style: options.style ?? fallback.style,
    upsert: options.upsert ?? fallback.upsert,
    unsafe: options.unsafe ?? fallback.unsafe,
  };
}

/** A tsconfig that was asked for must be sound. */
function readProject(given: string, cwd: string): Tsconfig[] {
  const path = configAt(given);
  if (path === undefined) throw new InputError(`${relativeName(cwd, given) || "."}: no tsconfig is there`);
  const family = new Tsconfigs().family(path);
  const fault = family.flatMap(({ problems }) => problems).find(({ isMild }) => !isMild);
  if (fault) throw new InputError(`${relativeName(cwd, fault.path)}: ${fault.message}`);
  return family;
}
