// Two linters with the nearest rules that they have. They need a newer Node than iterfix, so all three run on that.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bin } from "../support/cli.js";
import { installed } from "../support/packages.js";

const NODE = `node-${process.platform}-${process.arch}`;
const RULES = {
  "uni/no-loop-iterable-mutation": "warn",
  "uni/no-useless-delete-check": "warn",
  "e18e/prefer-get-or-insert": "warn",
};

const ESLINT_CONFIG = `import e18e from "@e18e/eslint-plugin";
import uni from "eslint-plugin-unicorn";
import { parser } from "typescript-eslint";
export default { files: ["**/*.{js,ts,tsx}"], plugins: { uni, e18e }, languageOptions: { parser }, rules: ${JSON.stringify(RULES)} };
`;
const OXLINT_CONFIG = {
  categories: { correctness: "off" },
  jsPlugins: [{ name: "uni", specifier: "eslint-plugin-unicorn" }, "@e18e/eslint-plugin"],
  rules: RULES,
};

/** The best wall seconds of each tool, which take turns. With `cache`, a folder, those that have a cache use it. */
export function race(cwd, paths, rounds, { cache, before = () => {} } = {}) {
  const home = installed(
    "eslint@10.17.0",
    ...["typescript@6.0.3", "typescript-eslint@8.76.0", "eslint-plugin-unicorn@81.0.2"],
    ...["@e18e/eslint-plugin@0.8.1", "oxlint@1.98.0", `${NODE}@24.21.0`],
  );
  const inModules = (name) => join(home, "node_modules", name);
  const [eslintConfig, oxlintConfig] = [join(home, "eslint.config.mjs"), join(home, "oxlint.json")];
  writeFileSync(eslintConfig, ESLINT_CONFIG);
  writeFileSync(oxlintConfig, JSON.stringify(OXLINT_CONFIG));
  const eslintCache = cache ? ["--cache", "--cache-location", join(cache, "eslint")] : [];
  const tools = {
    iterfix: [bin, ...(cache ? [] : ["--no-cache"])],
    ESLint: [inModules("eslint/bin/eslint.js"), "-c", eslintConfig, "--no-inline-config", ...eslintCache],
    oxlint: [inModules("oxlint/bin/oxlint"), "-c", oxlintConfig],
  };
  const options = { cwd, env: { ...process.env, ITERFIX_CACHE_DIR: cache }, maxBuffer: 2 ** 30 };
  const best = {};
  for (let round = 0; round < rounds; round++) {
    before();
    for (const [name, args] of Object.entries(tools)) {
      const start = performance.now();
      const run = spawnSync(inModules(`${NODE}/bin/node`), [...args, "--format", "json", ...paths], options);
      if (run.status !== 0 && run.status !== 1) throw new Error(`${name} failed: ${run.error ?? run.stderr}`);
      best[name] = Math.min(best[name] ?? Infinity, (performance.now() - start) / 1000);
    }
  }
  const row = { ...best, "× ESLint": best.iterfix / best.ESLint, "× oxlint": best.iterfix / best.oxlint };
  return Object.fromEntries(Object.entries(row).map(([name, value]) => [name, value.toFixed(2)]));
}
