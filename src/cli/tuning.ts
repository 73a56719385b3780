// V8's flags for a long run. They are set late, since a change of flags voids the cached code of what loads after it.
import { availableParallelism } from "node:os";

/** Collecting sooner costs a twentieth of the time, and fewer files than this fit in memory without it. */
const MANY_FILES = 8000;
const MUCH_MEMORY = 220 << 20;
const TOO_MUCH_MEMORY = 1200 << 20;

let growth: number | undefined;

/** To be called now and then. */
export function tuneIfLarge(files: number): void {
  const memory = process.memoryUsage.rss();
  const wanted = memory < TOO_MUCH_MEMORY ? 40 : 15;
  if (memory < (files > MANY_FILES ? MUCH_MEMORY : TOO_MUCH_MEMORY) || growth === wanted) return;
  growth = wanted;
  // Each thread's heap would grow to four times what is alive, and dropped trees fill that.
  process.getBuiltinModule("node:v8").setFlagsFromString(`--heap-growing-percent=${growth}`);
}

export function flagsForThreads(threads: number): string {
  // Other versions may have no second best compiler, or print an error for a flag.
  if (!process.versions.v8.startsWith("13.")) return "";
  // Prettier's thread, which starts later, needs no more for new objects than the others have.
  const small = "--max-semi-space-size=16";
  // With no core to spare, V8's best compiler costs more than it gains.
  return threads >= availableParallelism() ? `${small} --no-turbofan` : small;
}
