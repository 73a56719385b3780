import { grownWalks, liveWalks, shrunkWalks } from "../analysis/calls/text/suspects.js";
import type { Host, Script } from "../analysis/host.js";
import type { RuleName } from "./catalog.js";
import { mayFindThenInsert } from "./find-then-insert/screen.js";
import { mayRace } from "./racy-insert/screen.js";
import type { FormOptions } from "./rule.js";

/** Says, without the compiler, whether a rule could find anything. It may err only towards yes. */
export type Screen = (script: Script, host: Host, options: FormOptions) => boolean;

const mentions =
  (pattern: RegExp): Screen =>
  ({ text }) =>
    pattern.test(text);

const loop = mentions(/\b(?:for|while|forEach|each|map|flatMap|filter|some|every|find\w*|reduce\w*)\b/);

export const screens: Record<RuleName, Screen> = {
  "erase-in-loop": mentions(/\b(?:splice|shift|pop|pull|pullAll)\b|\b(?:_|lodash)\s*\.remove\b|["']lodash/),

  "indirect-erase": (script, host) => shrunkWalks(script, host).size > 0,

  "live-collection": (script) => liveWalks(script).size > 0,

  "insert-in-loop": (script, host) => grownWalks(script, host).size > 0,

  "unchecked-erase": mentions(/\bsplice\b/),

  "stale-index": mentions(/\bsplice\b/),

  "quadratic-erase": mentions(/\b(?:splice|shift|pop)\b|\.\s*delete\b/),

  "find-then-insert": mayFindThenInsert,

  "racy-insert": mayRace,
};
