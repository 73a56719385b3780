import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { iterfix } from "../support/cli.js";

/** Gives `work` a new folder that holds these files, and removes it afterwards. */
export async function inFolder(files, work) {
  const folder = mkdtempSync(join(tmpdir(), "iterfix-bench-"));
  try {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The best wall and CPU seconds of several runs, and the most memory that any took. */
export function measure(cwd, args, times, env = {}) {
  const results = Array.from({ length: times }, () => {
    const start = performance.now();
    const { stderr } = iterfix(cwd, args, ["--require", join(import.meta.dirname, "usage.cjs")], env);
    return { wall: performance.now() - start, ...JSON.parse(/usage (.*)\s*$/.exec(stderr)[1]) };
  });
  const least = (milliseconds) => Number((Math.min(...results.map(milliseconds)) / 1000).toFixed(2));
  return {
    seconds: least(({ wall }) => wall),
    cpu: least(({ userCPUTime, systemCPUTime }) => (userCPUTime + systemCPUTime) / 1000),
    megabytes: Math.round(Math.max(...results.map(({ maxRSS }) => maxRSS)) / 1024),
  };
}
