import { ts } from "ts-morph";
import type { Host, Script } from "./host.js";
import { Attachment } from "./memo.js";
import { indexNodes } from "./node-index.js";

export interface SyntaxProblem {
  position: number;
  message: string;
}

interface Origin {
  script: Script;
  codebase: Codebase;
}

const origins = new Attachment<ts.SourceFile, Origin>();
const scriptKinds = { js: ts.ScriptKind.JSX, ts: ts.ScriptKind.TS, tsx: ts.ScriptKind.TSX };

/** How much imported source stays parsed at once; a tree weighs about 25 times its text. */
const CACHED_CHARACTERS = 2_000_000;

/** Parses scripts, and finds the files that they import. */
export class Codebase {
  private readonly cache = new Map<string, ts.SourceFile>();
  private cachedCharacters = 0;
  /** Kept out of the cache, so that it is garbage as soon as the next file's turn comes. */
  private reviewed: ts.SourceFile | undefined;

  constructor(readonly host: Host) {}

  /** The tree of a file under review. Trees handed out before this call must no longer be in use. */
  parse(script: Script): ts.SourceFile {
    if (this.cachedCharacters > CACHED_CHARACTERS) {
      this.cache.clear();
      this.cachedCharacters = 0;
    }
    const cached = this.cache.get(script.path);
    return (this.reviewed = cached?.text === script.text ? cached : this.parseAside(script));
  }

  /** The project file that `specifier` names, unless it is missing or does not parse. */
  imported(specifier: string, importer: ts.SourceFile): ts.SourceFile | undefined {
    const path = this.host.resolveImport(specifier, scriptOf(importer).path);
    return path === undefined ? undefined : this.fileAt(path);
  }

  fileAt(path: string): ts.SourceFile | undefined {
    let file = this.reviewed && scriptOf(this.reviewed).path === path ? this.reviewed : this.cache.get(path);
    if (!file) {
      const script = this.host.read(path);
      file = script && this.remember(script);
    }
    return file && syntaxProblems(file).length === 0 ? file : undefined;
  }

  /** A tree that no import leads to. */
  parseAside(script: Script): ts.SourceFile {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    const file = ts.createSourceFile(script.path, script.text, options, false, scriptKinds[script.dialect]);
    indexNodes(file);
    origins.set(file, { script, codebase: this });
    return file;
  }

  private remember(script: Script): ts.SourceFile {
    const file = this.parseAside(script);
    this.cache.set(script.path, file);
    this.cachedCharacters += script.text.length;
    return file;
  }
}

export function syntaxProblems(file: ts.SourceFile): SyntaxProblem[] {
  // The public way to these needs a whole program.
  const { parseDiagnostics } = file as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] };
  return parseDiagnostics.map(({ start, messageText }) => ({
    position: start,
    message: ts.flattenDiagnosticMessageText(messageText, " "),
  }));
}

function originOf(node: ts.Node): Origin {
  const origin = origins.get(node.getSourceFile());
  if (!origin) throw new Error("a node from outside the codebase was analysed");
  return origin;
}

export const scriptOf = (node: ts.Node): Script => originOf(node).script;
export const codebaseOf = (node: ts.Node): Codebase => originOf(node).codebase;
export const isTypeScript = (node: ts.Node): boolean => scriptOf(node).dialect !== "js";
