// Whether a file needs the compiler, which takes longer to load than a small run takes in all.
import type { Script } from "../analysis/project/host.js";
import { START_WORDS } from "../models/start-words.js";
import { loadOxc } from "../workspace/libraries.js";
import type { Settings } from "./settings.js";

/** Oxc's parser is native and recursive, so deep code would end the process. Code this small cannot be that deep. */
const MOST_CHARACTERS = 40_000;
const MOST_OPERATORS = 1000;

/** It does if a rule could start in it, or if its syntax is in doubt: only TypeScript's verdict is reported. */
export function needsCompiler({ text, dialect }: Script, settings: Settings & { lists?: object }): boolean {
  // The methods of the lists that a config describes are not in the word list.
  if (START_WORDS.test(text) || text.includes("iterfix-") || Object.keys(settings.lists ?? {}).length > 0)
    return true;
  if (text.length > MOST_CHARACTERS || text.replace(/[\w\s,;)\]}*"'/@]+/g, "").length > MOST_OPERATORS)
    return true;
  try {
    return loadOxc().parseSync(`script.${dialect === "js" ? "jsx" : dialect}`, text).errors.length > 0;
  } catch {
    // There is no build of it for this platform.
    return true;
  }
}
