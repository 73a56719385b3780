// From a script to its tree, and what is wrong with its syntax.
import { Project, ts } from "ts-morph";
import { fillIndex, indexedNames } from "./file-index.js";
import type { Script } from "./host.js";
import { memo } from "./memo.js";
import { hasModifier } from "./routines.js";

export interface SyntaxProblem {
  position: number;
  message: string;
}

const scriptKinds = { js: ts.ScriptKind.JSX, ts: ts.ScriptKind.TS, tsx: ts.ScriptKind.TSX };

const parsing: ts.CreateSourceFileOptions = {
  languageVersion: ts.ScriptTarget.Latest,
  // Parsing JSDoc takes a fifth of the time and of the room. The few comments that matter are read as text.
  jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  // The one hook between parsing and the compiler's walk for parents, which passes over nodes that have theirs.
  setExternalModuleIndicator(file) {
    fillIndex(file);
    const isModule = file.statements.some(importsOrExports) || indexedNames(file, "meta").some(isImportMeta);
    Object.assign(file, { externalModuleIndicator: isModule || undefined });
  },
};

const importsOrExports = (statement: ts.Statement): boolean =>
  ts.isImportDeclaration(statement) ||
  ts.isExportDeclaration(statement) ||
  ts.isExportAssignment(statement) ||
  (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) ||
  hasModifier(statement, ts.SyntaxKind.ExportKeyword);

const isImportMeta = ({ parent }: ts.Node): boolean =>
  ts.isMetaProperty(parent) && parent.keywordToken === ts.SyntaxKind.ImportKeyword;

/** For parsing only: ts-morph hands the target to the parser, which takes all its options in that place. */
export const emptyProject = (): Project =>
  new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: { target: parsing as never },
  });

/** ts-morph would drop a byte order mark, and so move every offset. */
const withoutMark = (text: string): string => text.replace(/^\uFEFF/, " ");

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
