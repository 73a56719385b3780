// Published packages, fetched once into the temporary folder.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const workshop = join(tmpdir(), "iterfix-packages");

const npm = (cwd, ...args) => execFileSync("npm", [...args, "--silent"], { cwd, encoding: "utf8" }).trim();

/** A folder gets its name only once it is whole. */
function once(name, fill) {
  const folder = join(workshop, name.replaceAll("/", "+"));
  if (existsSync(folder)) return folder;
  mkdirSync(workshop, { recursive: true });
  const draft = mkdtempSync(join(workshop, "draft-"));
  fill(draft);
  renameSync(draft, folder);
  return folder;
}

/** The files of `name@version`, without its dependencies. */
export const unpacked = (spec) =>
  once(spec, (folder) => {
    const tarball = npm(folder, "pack", spec).split("\n").at(-1);
    execFileSync("tar", ["xzf", tarball, "--strip-components=1"], { cwd: folder, stdio: "pipe" });
    rmSync(join(folder, tarball));
  });

/** A project in which each `name@version` is installed. No install script runs. */
export const installed = (...specs) =>
  once(`installed-${specs.join("+")}`, (folder) => {
    writeFileSync(join(folder, "package.json"), "{}");
    npm(folder, "install", ...specs, "--ignore-scripts", "--no-audit", "--no-fund");
  });

export const nameOf = (spec) => spec.slice(0, spec.lastIndexOf("@"));
