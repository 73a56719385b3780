// Whether a file needs the compiler, which takes longer to load than a small run takes in all.
import type { Script } from "../analysis/project/host.js";
import { memo } from "../analysis/project/memo.js";
import { startWords } from "../models/start-words.js";
import { attempt } from "../workspace/errors.js";
import { loadOxc } from "../workspace/libraries.js";
import type { Settings } from "./settings.js";

/** Oxc's parser is native and recursive, so deep code would end the process. Code this small cannot be that deep. */
const MOST_CHARACTERS = 40_000;
const MOST_OPERATORS = 1000;

const wordsFor = memo(startWords);

/** It does if a rule could start in it, or if its syntax is in doubt: only TypeScript's verdict is reported. */
export function needsCompiler({ text, dialect }: Script, { lists }: Settings): boolean {
  if (wordsFor(lists).test(text) || text.includes("iterfix-")) return true;
  if (text.length > MOST_CHARACTERS || text.replace(/[\w\s,;)\]}*"'/@]+/g, "").length > MOST_OPERATORS)
    return true;
  // There may be no build of it for this platform.
  return (
    attempt(() => loadOxc().parseSync(`script.${dialect === "js" ? "jsx" : dialect}`, text).errors.length) !==
    0
  );
}
