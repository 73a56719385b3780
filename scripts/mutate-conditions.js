// Shows that the fixtures guard every safety condition: switches each off in turn, and expects one to go red.
//
//   node scripts/mutate-conditions.js [rule or path…]      (by default, all of src/transforms and src/rewrite)
//
// A safety condition is an `if` that only returns or continues, under a `//` comment that gives its reason.
// Each operand of its `||` counts apart. The switches are put into a scratch bundle, never into the source.
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { ts } from "ts-morph";

const root = resolve(import.meta.dirname, "..");
const bundle = resolve(root, `node_modules/.cache/iterfix-mutants-${process.pid}.mjs`);

function targetsFrom(args) {
  return (args.length > 0 ? args : ["src/transforms", "src/rewrite"]).map((name) => {
    const path = [resolve(root, "src/transforms", name), resolve(root, name)].find(existsSync);
    if (path) return path;
    console.error(`mutate-conditions: "${name}" is neither a rule nor a path`);
    process.exit(2);
  });
}

function isRefusal(node, text) {
  if (!ts.isIfStatement(node) || node.elseStatement) return false;
  const [action, ...rest] = ts.isBlock(node.thenStatement)
    ? node.thenStatement.statements
    : [node.thenStatement];
  const leaves =
    !!action && rest.length === 0 && (ts.isReturnStatement(action) || ts.isContinueStatement(action));
  const comments = ts.getLeadingCommentRanges(text, node.pos) ?? [];
  return leaves && comments.some(({ kind }) => kind === ts.SyntaxKind.SingleLineCommentTrivia);
}

const operandsOf = (test) =>
  ts.isBinaryExpression(test) && test.operatorToken.kind === ts.SyntaxKind.BarBarToken
    ? [...operandsOf(test.left), ...operandsOf(test.right)]
    : [test];

/** Routes each condition of a file through `globalThis.condition(number, value)`, and lists it. */
function withSwitches(path, conditions) {
  const text = readFileSync(path, "utf8");
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  const insertions = [];
  const visit = (node) => {
    for (const operand of isRefusal(node, text) ? operandsOf(node.expression) : []) {
      const line = file.getLineAndCharacterOfPosition(operand.getStart()).line + 1;
      const code = operand.getText().replace(/\s+/g, " ").slice(0, 90);
      const number = conditions.push({ path: relative(root, path), line, code, witnesses: new Set() }) - 1;
      insertions.push([operand.getStart(), `globalThis.condition(${number}, `], [operand.end, ")"]);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return insertions
    .sort(([a], [b]) => b - a)
    .reduce((result, [at, insertion]) => result.slice(0, at) + insertion + result.slice(at), text);
}

async function loadHarness(targets, conditions) {
  const isTarget = (path) => targets.some((target) => path === target || path.startsWith(target + sep));
  const switches = {
    name: "switches",
    setup: (builder) =>
      builder.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        isTarget(path) ? { contents: withSwitches(path, conditions), loader: "ts" } : undefined,
      ),
  };
  const support = resolve(root, "test/support");
  mkdirSync(resolve(bundle, ".."), { recursive: true });
  await build({
    stdin: { contents: 'export * from "./fixture.js"; export * from "./review.js";', resolveDir: support },
    define: { "import.meta.url": JSON.stringify(pathToFileURL(resolve(support, "fixture.js")).href) },
    outfile: bundle,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    plugins: [switches],
  });
  try {
    return await import(pathToFileURL(bundle).href);
  } finally {
    rmSync(bundle);
  }
}

const conditions = [];
const { loadFixtures, asMark, review } = await loadHarness(targetsFrom(process.argv.slice(2)), conditions);

/** The first test of test/fixtures.test.js: the marked findings, and the expected output. */
function passes({ path, outPath, text, expected, options }) {
  const { findings, output, problems } = review(path, text, options);
  const marks = findings.map((finding) => asMark(text, finding));
  const wanted = existsSync(outPath) ? readFileSync(outPath, "utf8") : text;
  return problems.length === 0 && marks.join() === expected.join() && output === wanted;
}

// Only a fixture in which a condition holds can notice that it is gone.
for (const fixture of loadFixtures()) {
  globalThis.condition = (number, holds) => (holds && conditions[number].witnesses.add(fixture), holds);
  if (!passes(fixture)) {
    console.error(`mutate-conditions: ${fixture.name} fails with nothing switched off, and is left out`);
    for (const { witnesses } of conditions) witnesses.delete(fixture);
  }
}

let unguarded = 0;
const inOrder = conditions.toSorted((a, b) => a.path.localeCompare(b.path) || a.line - b.line);
for (const mutant of inOrder) {
  globalThis.condition = (number, holds) => conditions[number] !== mutant && holds;
  const red = [...mutant.witnesses].find((fixture) => !passes(fixture));
  if (!red) unguarded++;
  console.log(`${red ? "red  " : "GREEN"} ${mutant.path}:${mutant.line}  ${red?.name ?? mutant.code}`);
}
console.log(
  `${conditions.length - unguarded} of ${conditions.length} conditions turn a fixture red when switched off`,
);
process.exitCode = unguarded > 0 ? 1 : 0;
