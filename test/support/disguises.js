// The same program, with other names, comments and neighbours. Each takes and gives a Map of path to text.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { ts } from "ts-morph";
import { lifecycleHook } from "../../src/models/name-guesses.js";
import { componentOptions } from "../../src/models/wrappers.js";
import { restylers } from "./restyle.js";

const parse = (path, text) => ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);

function nodesIn(node, nodes = []) {
  nodes.push(node);
  ts.forEachChild(node, (child) => void nodesIn(child, nodes));
  return nodes;
}

const edited = (text, edits) =>
  edits.reduceRight((out, [start, end, put]) => out.slice(0, start) + put + out.slice(end), text);

const eachFile = (change) => async (files) =>
  new Map(await Promise.all([...files].map(async ([path, text]) => [path, await change(path, text)])));

const libraries = dirname(createRequire(import.meta.url).resolve("typescript"));
const platformWords = new Set(
  readdirSync(libraries)
    .filter((name) => /^lib\.(es|dom).*\.d\.ts$/.test(name))
    .flatMap(
      (name) =>
        readFileSync(join(libraries, name), "utf8")
          .replace(/\/\*.*?\*\//gs, "")
          .match(/\w+/g) ?? [],
    ),
);

/** Renames what the program declares, unless the platform, a package, a string or JSDoc may mean the same name. */
function renamed(files, nameFor) {
  const trees = [...files].map(([path, text]) => ({ path, text, nodes: nodesIn(parse(path, text)) }));
  const nodes = trees.flatMap((tree) => tree.nodes);
  const names = nodes.filter(ts.isIdentifier);
  const isVariable = ({ parent }) =>
    ts.isVariableDeclaration(parent) ||
    ts.isFunctionDeclaration(parent) ||
    (ts.isParameter(parent) && !parent.modifiers);
  const isMember = (id) => (id.parent.name === id && !isVariable(id)) || id.parent.propertyName === id;
  const isFromPackage = (id) =>
    /^["'][^.]/.test(ts.findAncestor(id, ts.isImportDeclaration)?.moduleSpecifier.getText() ?? "") ||
    /^require\(["'][^.]/.test(ts.findAncestor(id, ts.isVariableDeclaration)?.initializer?.getText() ?? "");
  const usesPackages = names.some(isFromPackage);
  const isFixed = (id) =>
    /^[A-Z]|^(?:this|exports|module|require|window|document|\w+Storage)$/.test(id.text) ||
    isFromPackage(id) ||
    componentOptions.includes(id.text) ||
    lifecycleHook.test(id.text) ||
    (isMember(id) && (usesPackages || platformWords.has(id.text)));
  const fixed = new Set([
    ...[...names.filter(isFixed), ...nodes.filter(ts.isStringLiteralLike)].map(({ text }) => text),
    ...trees.flatMap(
      ({ text }) =>
        text
          .match(/\/\*\*.*?\*\//gs)
          ?.join()
          .match(/\w+/g) ?? [],
    ),
  ]);
  const declared = names.filter((id) => id.parent.name === id && !ts.isPropertyAccessExpression(id.parent));
  const free = [...new Set(declared.map(({ text }) => text))].filter((name) => !fixed.has(name));
  const newNames = new Map(free.map((name, n) => [name, nameFor(n)]));
  const editsOf = (nodes) =>
    nodes
      .filter((node) => ts.isIdentifier(node) && newNames.has(node.text))
      .map((id) => [id.getStart(), id.end, newNames.get(id.text)]);
  return new Map(trees.map(({ path, text, nodes }) => [path, edited(text, editsOf(nodes))]));
}

const SUGGESTIVE = [
  "toggleCheckbox",
  "unlockDoor",
  "cachedIcon",
  "removeHint",
  "queueSize",
  "pendingSum",
  "assertiveTone",
];
const COMMENT = "\n// The cache is observable: lock the queue, then splice(i, 1) and await the check.".repeat(
  40,
);
const EXTRAS = Array.from({ length: 8 }, (_, n) => `extra${n}`);

export const disguises = {
  "short names": (files) => renamed(files, (n) => `q${n}z`),
  "suggestive names": (files) => renamed(files, (n) => `${SUGGESTIVE[n % SUGGESTIVE.length]}${n}`),
  "no indentation": eachFile((_, text) => text.replace(/^[ \t]+/gm, "")),
  ...Object.fromEntries(
    Object.entries(restylers).map(([style, restyle]) => [`${style} layout`, eachFile(restyle)]),
  ),
  "long comments": eachFile((path, text) => {
    const bodies = nodesIn(parse(path, text)).filter(
      (node) => ts.isBlock(node) && ts.isFunctionLike(node.parent),
    );
    const starts = bodies.map((body) => body.getStart() + 1).sort((a, b) => a - b);
    return edited(
      text,
      starts.map((start) => [start, start, `${COMMENT}\n`]),
    );
  }),
  "more imports and files"(files) {
    const head = EXTRAS.map((name) => `import { ${name} } from "./${name}.js";\n`).join("");
    return new Map(
      [...files].flatMap(([path, text]) => [
        [path, ts.isExternalModule(parse(path, text)) ? head + text.replace(/^#!.*/, "") : text],
        ...EXTRAS.map((name) => [join(dirname(path), `${name}.js`), `export function ${name}() {}\n`]),
      ]),
    );
  },
};
