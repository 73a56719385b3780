// Which syntax a rewrite may use in a file.
import { ts } from "ts-morph";
import { codebaseOf, scriptOf } from "./codebase.js";
import { fileQuestion } from "./facts.js";
import { memo } from "./memo.js";
import { isBinary } from "./operators.js";
import { findAll } from "./tree.js";

const Kind = ts.SyntaxKind;

function yearIntroduced(node: ts.Node): number {
  if (isBinary(node, "??=", "||=", "&&=")) return 2021;

  if (node.kind === Kind.QuestionQuestionToken || node.kind === Kind.QuestionDotToken) return 2020;
  const isModern =
    ts.isArrowFunction(node) ||
    ts.isClassLike(node) ||
    ts.isForOfStatement(node) ||
    node.kind === Kind.AsyncKeyword ||
    (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) !== 0);
  return isModern ? 2015 : 5;
}

/** Whether a node's file keeps to `var` and `function`, as ES5 must. */
export const isOldStyle = (at: ts.Node): boolean => keepsToES5(at.getSourceFile());

const keepsToES5 = fileQuestion("keepsToES5", (file): boolean => {
  if (scriptOf(file).dialect !== "js" || ts.isExternalModule(file)) return false;
  const isModern = (node: ts.Node): boolean => yearIntroduced(node) > 5 || !!ts.forEachChild(node, isModern);
  return !isModern(file) && findAll(file, ts.isVariableDeclarationList).length > 0;
});

const newestYearUsed = memo((file: ts.SourceFile): number =>
  findAll(file, (node) => yearIntroduced(node) > 5).reduce(
    (year, node) => Math.max(year, yearIntroduced(node)),
    5,
  ),
);

/** TypeScript is compiled. JavaScript gets what its project declares that it runs, or what the file already uses. */
export function allowsSyntaxOf(year: number, at: ts.Node): boolean {
  const file = at.getSourceFile();
  const { dialect, path } = scriptOf(file);
  if (dialect !== "js") return true;
  if (isOldStyle(file)) return false;
  // A file that is not in the old style has `let` and its kin.
  return (
    year <= Math.max(2015, codebaseOf(file).host.declaredEcmaYear(path) ?? 0) || year <= newestYearUsed(file)
  );
}

/** The compiler options of a TypeScript or checked JavaScript file; none without a config. */
export const compilerOptionsAt = (node: ts.Node): ts.CompilerOptions =>
  codebaseOf(node).host.configFor(scriptOf(node).path)?.options ?? {};

/** Whether `Map` and `Set` may be used: not in ES5 code, nor where the compiler's libraries lack them. */
export function hasCollections(at: ts.Node): boolean {
  if (scriptOf(at).dialect === "js") return allowsSyntaxOf(2015, at);
  const { lib, target = ts.ScriptTarget.Latest } = compilerOptionsAt(at);
  return lib
    ? lib.some((name) => /^lib\.es(?:6|20\d\d|next)\b/.test(name))
    : target >= ts.ScriptTarget.ES2015;
}
