// From a script to its tree, and what is wrong with its syntax.
import { type Project, ts } from "ts-morph";
import type { Script } from "./host.js";
import { memo } from "./memo.js";

export interface SyntaxProblem {
  position: number;
  message: string;
}

const scriptKinds = { js: ts.ScriptKind.JSX, ts: ts.ScriptKind.TS, tsx: ts.ScriptKind.TSX };

/** Where this stands in a template and not in a comment, the mark that it gets keeps different texts different. */
const JSDOC_START = /^([ \t]*\/\*)\*(?=\s)/gm;

/** Parsing JSDoc takes a fifth of the time and of the room, and ts-morph has no switch for it. Offsets stay. */
export const withoutJsDoc = (text: string): string => text.replace(JSDOC_START, "$1\x01");

/** Adds a script to a project, in place of any other at its path. */
export function parseInto(project: Project, { path, text, dialect }: Script): ts.SourceFile {
  project.getSourceFile(path)?.forget();
  // ts-morph would drop a byte order mark, and so move every offset.
  const source = text.replace(/^\uFEFF/, " ");
  const file = project.createSourceFile(path, withoutJsDoc(source), { scriptKind: scriptKinds[dialect] });
  return Object.assign(file.compilerNode, { text: source });
}

/** A tree that belongs to no project. */
export const parseAlone = ({ path, text, dialect }: Script): ts.SourceFile =>
  ts.createSourceFile(
    path,
    text,
    { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
    true,
    scriptKinds[dialect],
  );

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
