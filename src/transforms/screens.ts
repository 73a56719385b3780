import type { Host } from "../analysis/host.js";
import type { Code } from "../analysis/text/code.js";
import type { Suspects } from "../analysis/text/suspects.js";
import type { RuleName } from "./catalog.js";
import { mayEraseInLoop, mentionsSplice } from "./erase-in-loop/screen.js";
import { suspectUpserts } from "./find-then-insert/screen.js";
import { shrunkWalks } from "./indirect-erase/screen.js";
import { grownWalks, refilledWalks, walksGrownByCalls } from "./insert-in-loop/screen.js";
import { liveWalks } from "./live-collection/screen.js";
import { mayBeQuadratic } from "./quadratic-erase/screen.js";
import { suspectRaces } from "./racy-insert/screen.js";
import type { FormOptions } from "./rule.js";

/** Says, without the compiler, whether a rule could find anything. It may err only towards yes. */
export type Screen = (code: Code, host: Host, options: FormOptions) => boolean;

const anyOf =
  (...kinds: Suspects[]): Screen =>
  (code, host) =>
    kinds.some((suspects) => suspects(code, host).places.length > 0);

export const screens: Record<RuleName, Screen> = {
  "erase-in-loop": mayEraseInLoop,
  "indirect-erase": anyOf(shrunkWalks),
  "live-collection": anyOf(liveWalks),
  "insert-in-loop": anyOf(grownWalks, walksGrownByCalls, refilledWalks),
  "unchecked-erase": mentionsSplice,
  "stale-index": mentionsSplice,
  "quadratic-erase": mayBeQuadratic,
  "find-then-insert": (code, host, options) => suspectUpserts(code, host, options).length > 0,
  "racy-insert": (code) => suspectRaces(code).length > 0,
};
