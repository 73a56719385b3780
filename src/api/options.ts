// A caller may not have the types, so the arguments are checked as the config file is.
import { resolve } from "node:path";
import { configReaders, flag, list, readKeys, text } from "../engine/config.js";
import { planReview, type ReviewPlan } from "../engine/plan.js";
import { InputError } from "../workspace/errors.js";
import { diskFiles } from "../workspace/files.js";
import { isObject } from "../workspace/json.js";
import type { ReviewOptions, TextOptions } from "./types.js";

type AnyOptions = ReviewOptions & Partial<TextOptions>;

const ownReaders = { paths: list, staged: flag, since: text, cache: flag, filename: text };

/** `own` are the options that this function takes besides those of the config. */
export function planFrom(
  given: unknown,
  own: (keyof typeof ownReaders)[],
): { plan: ReviewPlan; options: AnyOptions } {
  if (!isObject(given)) throw new InputError("the options must be an object");
  const readers: Record<string, (value: unknown) => unknown> = {
    ...configReaders,
    ...Object.fromEntries(own.map((key) => [key, ownReaders[key]])),
    cwd: text,
    baseline: (value) => value !== false && text(value),
  };
  const options: AnyOptions = readKeys(given, readers, "option");
  const files = diskFiles();
  const cwd = resolve(options.cwd ?? ".");
  if (files.kindOf(cwd) !== "folder") throw new InputError(`"cwd": ${cwd} is not a folder`);
  return { plan: planReview(options, files.realPath(cwd)), options };
}
