// From a script to its tree, and what is wrong with its syntax.
import { type Project, ts } from "ts-morph";
import type { Script } from "./host.js";
import { memo } from "./memo.js";

export interface SyntaxProblem {
  position: number;
  message: string;
}

const scriptKinds = { js: ts.ScriptKind.JSX, ts: ts.ScriptKind.TS, tsx: ts.ScriptKind.TSX };

/** Adds a script to a project, in place of any other at its path. */
export function parseInto(project: Project, { path, text, dialect }: Script): ts.SourceFile {
  project.getSourceFile(path)?.forget();
  // ts-morph would drop a byte order mark, and so move every offset.
  const source = text.replace(/^\uFEFF/, " ");
  return project.createSourceFile(path, source, { scriptKind: scriptKinds[dialect] }).compilerNode;
}

/** A tree that belongs to no project. */
export const parseAlone = ({ path, text, dialect }: Script): ts.SourceFile =>
  ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true, scriptKinds[dialect]);

/** TypeScript's parser objects to `0755` and `"\033"`, which scripts may use, but builds the right tree. */
const LEGAL_IN_SCRIPTS =
  /^(?:Octal (?:literals|escape)|Decimals with leading zeros|Escape sequence '\\[89]')/;

export const firstSyntaxError = memo((file: ts.SourceFile): SyntaxProblem | undefined => {
  // The public way to these needs a whole program.
  const { parseDiagnostics } = file as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] };
  const isJavaScript = (file.flags & ts.NodeFlags.JavaScriptFile) !== 0;
  return parseDiagnostics
    .map(({ start, messageText }) => ({
      position: start,
      message: ts.flattenDiagnosticMessageText(messageText, " "),
    }))
    .find(({ message }) => !(isJavaScript && LEGAL_IN_SCRIPTS.test(message)));
});
