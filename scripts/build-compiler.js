// Makes the two files that stand in for ts-morph's `ts` in dist/: the parser, and the checker that it loads late.
import { readdirSync, readFileSync } from "node:fs";
import { Project } from "ts-morph";
import { isCompilerExport, trimmedCompiler } from "./trim-compiler.js";

const CHECKER_EXPORTS = ["createProgram", "resolveModuleName", "sys"];

const source = readdirSync("src", { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => readFileSync(`src/${path}`, "utf8"))
  .join("\n");
const found = (pattern) => [...new Set(source.match(pattern))];

const parserExports = found(/(?<=\b(?:ts|compiler|loadCompiler\(\))\.)\w+/g).filter(
  (name) => isCompilerExport(name) && !CHECKER_EXPORTS.includes(name),
);

/** A name that the search above missed is slow to reach, but never wrong. */
const lateExports = `
Object.setPrototypeOf(module.exports, new Proxy({}, {
  get: (_, name) => ${JSON.stringify(CHECKER_EXPORTS)}.includes(name)
    ? require("./checker.cjs")[name]
    : name === "__esModule" ? undefined : require("ts-morph").ts[name],
}));`;

/** File names with their code. */
export const compilerFiles = {
  "parser.cjs": trimmedCompiler(parserExports) + lateExports,
  "checker.cjs": trimmedCompiler(CHECKER_EXPORTS),
};

const libraries = new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost();

/** The declarations of the standard library that the checker is given. */
export const libraryFiles = Object.fromEntries(
  found(/(?<=")lib\.[\w.]+\.d\.ts(?=")/g).map((name) => [
    name,
    libraries.readFile(`/node_modules/typescript/lib/${name}`),
  ]),
);

/** An esbuild plugin that points the source's imports of ts-morph at the parser. */
export const useTrimmedCompiler = {
  name: "trimmed-compiler",
  setup(build) {
    build.onResolve({ filter: /^ts-morph$/ }, ({ path }) => ({ path, namespace: "trimmed" }));
    build.onResolve({ filter: /^\.\/parser\.cjs$/ }, ({ path }) => ({ path, external: true }));
    build.onLoad({ filter: /^/, namespace: "trimmed" }, () => ({
      contents: 'export const ts = require("./parser.cjs");',
    }));
  },
};
