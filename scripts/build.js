// Bundles the CLI into one file. Code behind a dynamic import, the compiler above all, runs only when asked for.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: ["src/cli/main.ts"],
  bundle: true,
  write: false,
  format: "cjs",
  platform: "node",
  target: "node20.19",
  packages: "external",
  define: { "import.meta.filename": "__filename", "import.meta.dirname": "__dirname" },
  logLevel: "warning",
});

// A run that starts during a build finds the old bundle or the new one.
mkdirSync("dist", { recursive: true });
writeFileSync(`dist/${process.pid}.tmp`, outputFiles[0].contents);
renameSync(`dist/${process.pid}.tmp`, "dist/cli.cjs");
