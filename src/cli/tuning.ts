// V8's flags for a long run. They are set late, since a change of flags voids the cached code of what loads after it.
import { availableParallelism } from "node:os";
import { threadsFor } from "../engine/shares.js";

const MUCH_MEMORY = 220 << 20;
const TOO_MUCH_MEMORY = 1250 << 20;

let growth: number | undefined;

/** To be called now and then. */
export function tuneIfLarge(files: number): void {
  const memory = process.memoryUsage.rss();
  const wanted = memory < TOO_MUCH_MEMORY ? 50 : 15;
  if (memory < MUCH_MEMORY || growth === wanted) return;
  growth = wanted;
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  // Each thread's heap would grow to four times what is alive, and dropped trees fill that.
  setFlagsFromString(`--heap-growing-percent=${growth}`);
  // With no core to spare, V8's best compiler costs more than it gains on all but the hottest code.
  // Other versions may have no second best, or print an error for the flag.
  if (process.versions.v8.startsWith("13.") && threadsFor(files) >= availableParallelism())
    setFlagsFromString("--invocation-count-for-turbofan=100000");
}
