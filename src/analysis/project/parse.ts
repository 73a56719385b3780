// From a script to its tree, and what is wrong with its syntax.
import { Project, ts } from "ts-morph";
import type { Script } from "./host.js";
import { memo } from "./memo.js";

export interface SyntaxProblem {
  position: number;
  message: string;
}

const scriptKinds = { js: ts.ScriptKind.JSX, ts: ts.ScriptKind.TS, tsx: ts.ScriptKind.TSX };

/** Parsing JSDoc takes a fifth of the time and of the room. The few comments that matter are read as text. */
const parsing = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };

/** For parsing only: ts-morph hands the target to the parser, which takes all its options in that place. */
export const emptyProject = (): Project =>
  new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: { target: parsing as never },
  });

/** ts-morph would drop a byte order mark, and so move every offset. */
export const withoutMark = (text: string): string => text.replace(/^\uFEFF/, " ");

export const parseInto = (project: Project, { path, text, dialect }: Script): ts.SourceFile =>
  project.createSourceFile(path, withoutMark(text), { scriptKind: scriptKinds[dialect] }).compilerNode;

/** A tree that belongs to no project. */
export const parseAlone = ({ path, text, dialect }: Script): ts.SourceFile =>
  ts.createSourceFile(path, text, parsing, true, scriptKinds[dialect]);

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
