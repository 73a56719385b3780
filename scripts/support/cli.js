import { spawnSync } from "node:child_process";
import { join } from "node:path";

export const bin = join(import.meta.dirname, "../../bin/iterfix.js");

/** Runs the built CLI. A file that it could not handle is an error here. */
export function iterfix(cwd, args, nodeOptions = [], env = {}) {
  const run = spawnSync(process.execPath, [...nodeOptions, bin, ...args], {
    cwd,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (run.status !== 0)
    throw new Error(`iterfix ${args.join(" ")} failed in ${cwd}:\n${run.stderr.slice(-2000)}`);
  return run;
}

export const findingsOf = (cwd, args) =>
  JSON.parse(iterfix(cwd, ["--format", "json", ...args]).stdout).findings;
