// Has the built CLI rewrite a batch of programs. It relies only on the released contract.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const bin = resolve(
  process.env.ITERFIX_BIN ?? fileURLToPath(new URL("../../../bin/iterfix.js", import.meta.url)),
);

async function findingsOfWrite(folder, flags) {
  // With `--write`, the JSON describes the files as they were before, so one run gives both.
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [bin, ...flags, "--write", "--format", "json", "."],
    {
      cwd: folder,
      env: { ...process.env, ITERFIX_CACHE_DIR: join(folder, ".cache") },
      encoding: "utf8",
      maxBuffer: Infinity,
    },
  );
  return JSON.parse(stdout).findings;
}

/** Gives the programs that were changed, each with its `output` and the `fixes` that were applied. */
export async function rewriteAll(programs, { unsafe = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "iterfix-free-"));
  try {
    const files = new Map(
      programs.map((program, at) => [`p${at}.${program.language}`, { ...program, fixes: [] }]),
    );
    // Layout is not what is tested here, and takes long.
    writeFileSync(join(folder, ".prettierignore"), "*");
    for (const [name, { text }] of files) writeFileSync(join(folder, name), text);
    for (const { file, rule, fix } of await findingsOfWrite(folder, unsafe ? ["--unsafe"] : [])) {
      if (fix && (unsafe || fix.safety !== "unsafe")) files.get(file).fixes.push({ rule, ...fix });
    }
    return [...files]
      .map(([name, program]) => ({ ...program, output: readFileSync(join(folder, name), "utf8") }))
      .filter(({ text, output }) => output !== text);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
