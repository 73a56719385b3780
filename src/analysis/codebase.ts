import { ts } from "ts-morph";
import type { Host, Script } from "./host.js";
import { Attachment } from "./memo.js";
import { parseIndexed } from "./node-index.js";
import { type Code, codeOf } from "./text/code.js";
import { bodySpansIn } from "./tree/body-spans.js";
import { parseDiagnostics } from "./tree/pieces.js";

export interface SyntaxProblem {
  position: number;
  message: string;
}

interface Origin {
  script: Script;
  codebase: Codebase;
}

const origins = new Attachment<ts.SourceFile, Origin>();

/** How much imported source stays parsed at once; a tree weighs about 25 times its text. */
const CACHED_CHARACTERS = 2_000_000;

/** Parses scripts, and finds the files that they import. */
export class Codebase {
  private readonly cache = new Map<string, ts.SourceFile>();
  private cachedCharacters = 0;
  /** Kept out of the cache, so that it is garbage as soon as the next file's turn comes. */
  private reviewed: ts.SourceFile | undefined;

  private readonly broken = new Set<string>();

  constructor(
    readonly host: Host,
    /** Whether the text may decide what is parsed and which loops are looked at. */
    readonly usesScreens = true,
  ) {}

  /** The tree of a file under review. Trees handed out before this call must no longer be in use. */
  parse(script: Script): ts.SourceFile {
    if (this.cachedCharacters > CACHED_CHARACTERS) this.forget();
    const cached = this.cache.get(script.path);
    return (this.reviewed = cached?.text === script.text ? cached : this.build(script, this.usesScreens));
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

  /** A whole tree that no import leads to. */
  parseAside(script: Script): ts.SourceFile {
    return this.build(script, false);
  }

  /** After a `BrokenBody`: from now on the script is parsed whole, and what was learnt with its help is dropped. */
  distrust({ path }: Script): void {
    this.broken.add(path);
    this.forget();
  }

  private forget(): void {
    this.cache.clear();
    this.cachedCharacters = 0;
  }

  private build(script: Script, defersBodies: boolean): ts.SourceFile {
    const spans = defersBodies && !this.broken.has(script.path) ? bodySpansIn(script) : [];
    const file = parseIndexed(script, spans);
    origins.set(file, { script, codebase: this });
    return file;
  }

  private remember(script: Script): ts.SourceFile {
    const file = this.build(script, this.usesScreens);
    this.cache.set(script.path, file);
    this.cachedCharacters += script.text.length;
    return file;
  }
}

export function syntaxProblems(file: ts.SourceFile): SyntaxProblem[] {
  return parseDiagnostics(file).map(({ start, messageText }) => ({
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
export const codeAt = (node: ts.Node): Code => codeOf(scriptOf(node));
export const codebaseOf = (node: ts.Node): Codebase => originOf(node).codebase;
export const isTypeScript = (node: ts.Node): boolean => scriptOf(node).dialect !== "js";
