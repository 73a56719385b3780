// What each package is made to do. `root` is the copy under test; `original` stays untouched and serves as input.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

const load = createRequire(import.meta.url);

const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => pattern.test(path))
    .sort()
    .map((path) => join(folder, path));

async function bundle(root, original) {
  const output = { path: join(root, "out"), filename: "bundle.js" };
  const entry = join(original, "../ajv/lib/ajv.js");
  const optimization = {
    minimize: false,
    splitChunks: { chunks: "all", minSize: 0, filename: "[name].part.js" },
  };
  const stats = await promisify(load(root))({
    mode: "production",
    context: original,
    entry,
    output,
    optimization,
  });
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  return filesIn(output.path, /\.js$/).map((path) => readFileSync(path, "utf8"));
}

function lint(root, original) {
  const linter = new (load(root).Linter)();
  const rules = Object.fromEntries([...linter.getRules().keys()].map((name) => [name, "error"]));
  const config = { rules, env: { node: true, es2022: true }, parserOptions: { ecmaVersion: 2022 } };
  return filesIn(join(original, "lib/linter"), /\.js$/).map((path) =>
    linter.verify(readFileSync(path, "utf8"), config),
  );
}

async function minify(root, original) {
  const terser = await import(pathToFileURL(join(root, "main.js")));
  const sources = filesIn(join(original, "lib/compress"), /\.js$/).map((path) => readFileSync(path, "utf8"));
  const results = await Promise.all(
    sources.map((source) => terser.minify(source, { module: true, compress: { passes: 2 } })),
  );
  return results.map(({ code }) => code);
}

function optimiseImages(root) {
  const plugins = ["preset-default", "removeXlink", "removeScriptElement", "reusePaths"];
  const path = '<path d="M0 0h10v10z" fill="#ff0000"/>';
  const bodies = [
    `<g><g>${path}</g><g transform="scale(2)">${path}</g></g>`,
    `<a xlink:href="javascript:void 0">${path}</a><script>1</script>`,
    `<defs><path id="p" d="M1 1h5"/></defs><use xlink:href="#p"/><use xlink:href="#p" x="3"/>`,
  ];
  const image = (body) =>
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink">${body}</svg>`;
  return bodies.map((body) => load(root).optimize(image(body), { plugins, multipass: true }).data);
}

function typeCheck(root) {
  const ts = load("typescript");
  const options = {
    strict: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
  };
  const modules = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Preserve };
  const program = ts.createProgram(filesIn(join(root, "src"), /(?<!\.test|\.d)\.ts$/), {
    ...options,
    ...modules,
  });
  const errors = program.getSemanticDiagnostics().map(({ file, code }) => `${file?.fileName} TS${code}`);
  if (program.getRootFileNames().length === 0) throw new Error(`no TypeScript in ${root}`);
  return errors;
}

const timesIn = (errors, error) => errors.filter((other) => other === error).length;

const typeChecked = {
  folders: ["src"],
  checks: "no new type error under the strictest options",
  run: typeCheck,
  holds: (before, after) =>
    [...new Set(after)].every((error) => timesIn(after, error) <= timesIn(before, error)),
};

/** `isRun`: the rewritten code is executed, not only read. */
export const exercises = {
  "webpack@5.89.0": { folders: ["lib"], checks: "the same bundle, byte for byte", run: bundle, isRun: true },
  "eslint@8.57.0": { folders: ["lib"], checks: "the same report with every rule on", run: lint, isRun: true },
  "terser@5.36.0": { folders: ["lib"], checks: "the same minified code", run: minify, isRun: true },
  "svgo@3.3.2": {
    folders: ["lib", "plugins"],
    checks: "the same optimised images",
    run: optimiseImages,
    isRun: true,
  },
  "maplibre-gl@4.0.0": typeChecked,
  "matrix-js-sdk@30.0.0": typeChecked,
};
