// Bundles the CLI into dist/. Code behind a dynamic import, the rules above all, gets a chunk of its own,
// which a run that needs no parsing never reads.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";
import { compilerFiles, libraryFiles, useTrimmedCompiler } from "./build-compiler.js";

const common = { platform: "node", target: "node20.19", logLevel: "warning" };

/** Every run needs commander, and none its subcommands, whose `child_process` takes as long to load as all else. */
const bundleCommander = {
  name: "commander",
  setup(bundler) {
    bundler.onResolve({ filter: /^commander$/ }, () => ({
      path: fileURLToPath(import.meta.resolve("commander")),
    }));
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: "unused" }, () => ({ contents: "" }));
  },
};

const { outputFiles } = await build({
  ...common,
  entryPoints: { cli: "src/cli/main.ts" },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  splitting: true,
  format: "esm",
  packages: "external",
  plugins: [useTrimmedCompiler, bundleCommander],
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
for (const [name, text] of Object.entries(compilerFiles)) {
  const { code } = await transform(text, { ...common, format: "cjs", minify: true, legalComments: "inline" });
  writeFileSync(`dist/${name}`, code);
}
for (const [name, text] of Object.entries(libraryFiles)) writeFileSync(`dist/${name}`, text);
