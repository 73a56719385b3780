import { grownWalks, liveWalks, shrunkWalks } from "../analysis/calls/text/suspects.js";
import type { Host, Script } from "../analysis/host.js";
import type { RuleName } from "./catalog.js";
import { mayEraseInLoop, mentionsSplice } from "./erase-in-loop/screen.js";
import { mayFindThenInsert } from "./find-then-insert/screen.js";
import { mayBeQuadratic } from "./quadratic-erase/screen.js";
import { mayRace } from "./racy-insert/screen.js";
import type { FormOptions } from "./rule.js";

/** Says, without the compiler, whether a rule could find anything. It may err only towards yes. */
export type Screen = (script: Script, host: Host, options: FormOptions) => boolean;

export const screens: Record<RuleName, Screen> = {
  "erase-in-loop": mayEraseInLoop,
  "indirect-erase": (script, host) => shrunkWalks(script, host).size > 0,
  "live-collection": (script) => liveWalks(script).size > 0,
  "insert-in-loop": (script, host) => grownWalks(script, host).size > 0,
  "unchecked-erase": mentionsSplice,
  "stale-index": mentionsSplice,
  "quadratic-erase": mayBeQuadratic,
  "find-then-insert": mayFindThenInsert,
  "racy-insert": mayRace,
};
