import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** Top to bottom: a layer may import only the ones after it. */
const layers = ["cli|api|eslint", "engine", "workspace", "transforms", "rewrite", "analysis", "models"];
const analyses = ["collections", "calls", "values", "flow", "project"];

const refusing = (folder, above) => ({
  files: [`src/${folder}/**`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${above.join("|")})/`,
            message: "Imports point down only; see the layers in docs/development.md.",
          },
        ],
      },
    ],
  },
});

const oneWayImports = [
  refusing("{api,eslint}", ["cli"]),
  ...layers.slice(1).map((layer, index) => refusing(layer, layers.slice(0, index + 1))),
  ...analyses.map((folder, index) =>
    refusing(`analysis/${folder}`, [
      ...layers.slice(0, layers.indexOf("analysis")),
      ...analyses.slice(0, index),
    ]),
  ),
];

export default defineConfig(
  { ignores: ["dist", "examples", "test/fixtures", "test/released"] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  { files: ["bin/**"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  oneWayImports,
);
