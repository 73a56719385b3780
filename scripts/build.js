// Bundles the CLI into dist/. Code behind a dynamic import gets a chunk of its own, so `--help` loads no compiler.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { build, transform } from "esbuild";

const common = { platform: "node", target: "node20.19", logLevel: "warning" };

const { outputFiles } = await build({
  ...common,
  entryPoints: { cli: "src/cli/main.ts" },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  splitting: true,
  format: "esm",
  packages: "external",
  write: false,
});

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
// esbuild splits only ES modules, but Node starts CommonJS sooner.
for (const { path, text } of outputFiles) {
  const { code } = await transform(text, {
    ...common,
    format: "cjs",
    banner: '"use strict";',
    // Names stay, for the stack traces of bug reports.
    minifyWhitespace: true,
    minifySyntax: true,
    supported: { "dynamic-import": false },
    define: { "import.meta.filename": "__filename", "import.meta.dirname": "__dirname" },
  });
  writeFileSync(path, code);
}
