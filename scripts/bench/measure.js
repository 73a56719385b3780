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

/** The best wall time of several runs, and the most memory that any took. */
export function measure(cwd, args, times) {
  const results = Array.from({ length: times }, () => {
    const start = performance.now();
    const { stderr } = iterfix(cwd, args, ["--require", join(import.meta.dirname, "peak-memory.cjs")]);
    return {
      seconds: (performance.now() - start) / 1000,
      kilobytes: Number(/peak (\d+)\s*$/.exec(stderr)[1]),
    };
  });
  return {
    seconds: Number(Math.min(...results.map(({ seconds }) => seconds)).toFixed(3)),
    megabytes: Math.round(Math.max(...results.map(({ kilobytes }) => kilobytes)) / 1024),
  };
}
