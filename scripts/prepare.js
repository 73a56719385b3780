// Builds the CLI when npm installs or packs a checkout. It prints nothing to stdout, which pre-commit
// takes for the name of the tarball.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

const run = (...args) => execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });

// On a global install from git, npm runs this without the devDependencies.
if (!existsSync("node_modules/esbuild/package.json")) {
  const here = ["--global=false", "--location=project", "--prefix", ".", "--dry-run=false"];
  run(process.env.npm_execpath, "install", ...here, "--include=dev", "--ignore-scripts", "--no-save");
}
run("scripts/build.js");
