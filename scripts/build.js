// Bundles the CLI, the API and the ESLint plugin into dist/. Code behind a dynamic import gets a chunk of its own, so `--help` loads no compiler.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build, transform } from "esbuild";
import { ts } from "ts-morph";

const common = { platform: "node", target: "node20.19", logLevel: "warning" };

/** An object with those members of `owner` that the source names after `prefix` as its own, and the rest inherited. */
function copyOf(owner, prefix) {
  const source = readdirSync("src", { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(join("src", name), "utf8"));
  const names = new Set(source.join().match(new RegExp(`(?<=${prefix}\\.)\\w+`, "g")));
  const copies = [...names].sort().map((name) => `${name}: ${owner}.${name}`);
  return `{ __proto__: ${owner}, ${copies.join(", ")} }`;
}

/** Each `ts.isCallExpression` would run three getters, which V8 cannot inline, so the members are read once. */
const plainCompiler = {
  name: "plain-compiler",
  setup(build) {
    build.onResolve({ filter: /^ts-morph$/ }, ({ path, namespace }) =>
      namespace === "file" ? { path, namespace: "plain" } : { external: true },
    );
    build.onLoad({ filter: /./, namespace: "plain" }, () => ({
      contents: `import { ts as real } from "ts-morph";
        export { Project } from "ts-morph";
        export const ts = ${copyOf("real", "\\bts")};
        ts.SyntaxKind = ${copyOf("real.SyntaxKind", "Kind")};`,
    }));
  },
};

const { outputFiles } = await build({
  ...common,
  entryPoints: {
    cli: "src/cli/main.ts",
    api: "src/api/index.ts",
    eslint: "src/eslint/index.ts",
    thread: "src/engine/thread.ts",
    prettier: "src/workspace/prettier-thread.ts",
  },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  splitting: true,
  format: "esm",
  packages: "external",
  plugins: [plainCompiler],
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
    // The same for what one chunk takes from another. No exported variable changes.
    footer: basename(path).startsWith("chunk-") ? "module.exports = { ...module.exports };" : "",
    // Names stay, for the stack traces of bug reports.
    minifyWhitespace: true,
    minifySyntax: true,
    supported: { "dynamic-import": false },
    define: { "import.meta.filename": "__filename", "import.meta.dirname": "__dirname" },
  });
  writeFileSync(path, code);
}

// `import` and `require` must both give the plugin itself, since ESLint refuses two plugins under one name.
writeFileSync(
  "dist/plugin.cjs",
  `const plugin = require("./eslint.cjs").default;
module.exports = Object.defineProperty(plugin, "default", { value: plugin });
`,
);

/** Declares a module, and those that its declarations refer to. */
function declare(name, done = new Set()) {
  if (done.has(name)) return;
  done.add(name);
  const fileName = join("src", `${name}.ts`);
  const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(fileName, "utf8"), { fileName });
  if (diagnostics.length > 0) throw new Error(`${fileName}: ${diagnostics[0].messageText}`);
  const target = join("dist/types", `${name}.d.ts`);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, outputText);
  for (const { fileName: specifier } of ts.preProcessFile(outputText).importedFiles) {
    if (specifier.startsWith(".")) declare(join(dirname(name), specifier.replace(/\.js$/, "")), done);
  }
}

declare("api/index");
declare("eslint/index");
writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
writeFileSync(
  "dist/types/plugin.d.ts",
  'import eslint = require("./eslint/index.js");\ndeclare const plugin: eslint.Plugin;\nexport = plugin;\n',
);
