// The ts-morph Project that holds the files. They join it as they are needed, with the text that the host gives.
import { Project, type ts } from "ts-morph";
import { Attachment } from "./memo.js";
import type { Host, Script } from "./host.js";
import { isPackage, type Outline, scannedSpecifiers, wordsIn } from "./outline.js";
import { firstSyntaxError, parseAlone, parseInto } from "./parse.js";

interface Origin {
  script: Script;
  codebase: Codebase;
}

const origins = new Attachment<ts.SourceFile, Origin>();

/** How much source stays parsed from one review to the next. A tree weighs many times its text. */
export const KEPT_CHARACTERS = 5_000_000;

const emptyProject = (): Project => new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });

/** What was looked at on behalf of a file's tree. What is remembered of the tree holds while these do. */
export interface Uses {
  /** The paths of other trees. */
  trees: Set<string>;
  /** The outlines of all that is in sight. */
  outlines: boolean;
  /** The type checker, and so all that the file imports. */
  types: boolean;
}

/** Lasts until the project is emptied, and so does what is remembered on it. */
export type Generation = Pick<Codebase, "wordsSought">;

export class Codebase {
  private project = emptyProject();
  private readonly trees = new Map<string, ts.SourceFile | undefined>();
  private readonly reached = new Map<string, Outline[]>();
  private characters = 0;
  private charactersBeforeReview = 0;
  private mostCharacters = KEPT_CHARACTERS;
  /** Of the host's text, even while another is under review. */
  readonly outlines = new Map<string, Outline | undefined>();
  readonly uses = new Map<string, Uses>();
  /** The words that were looked for in outlines. */
  readonly wordsSought = new Set<number>();
  generation: Generation = { wordsSought: this.wordsSought };
  /** The paths of the trees that some other tree has used. */
  private readonly used = new Set<string>();

  constructor(readonly host: Host) {}

  /** The tree of a file under review. Trees handed out before this call must no longer be in use. */
  parse(script: Script): ts.SourceFile {
    // Where one review needs many trees, the next needs them too, and must not parse them all again.
    this.mostCharacters = Math.max(this.mostCharacters, 3 * (this.characters - this.charactersBeforeReview));
    if (this.characters > this.mostCharacters) {
      this.project = emptyProject();
      this.generation = { wordsSought: this.wordsSought };
      this.trees.clear();
      this.used.clear();
      this.reached.clear();
      this.characters = 0;
      this.mostCharacters = KEPT_CHARACTERS;
    }
    this.charactersBeforeReview = this.characters;
    const known = this.trees.get(script.path);
    if (known && scriptOf(known).text !== script.text) this.release(script.path);
    return this.trees.get(script.path) ?? this.add(script);
  }

  /** Lets go of a tree, whose text may not be the host's, and of every tree that knows something of it. */
  release(path: string): void {
    const stale = new Set([path]);
    for (const gone of stale) {
      this.project.getSourceFile(gone)?.forget();
      this.trees.delete(gone);
      if (!this.used.delete(gone)) continue;
      for (const [user, { trees }] of this.uses) if (trees.has(gone)) stale.add(user);
    }
  }

  usesOf(file: ts.SourceFile): Uses {
    const { path } = scriptOf(file);
    let uses = this.uses.get(path);
    if (!uses) this.uses.set(path, (uses = { trees: new Set(), outlines: false, types: false }));
    return uses;
  }

  /** A tree that no import leads to, such as that of a rewritten text. */
  parseAside(script: Script): ts.SourceFile {
    return this.adopt(parseAlone(script), script);
  }

  /** The project file that `specifier` names, unless it is missing or does not parse. */
  imported(specifier: string, importer: ts.SourceFile): ts.SourceFile | undefined {
    const path = this.host.resolveImport(specifier, scriptOf(importer).path);
    return path === undefined ? undefined : this.fileAt(path, importer);
  }

  fileAt(path: string, user: ts.SourceFile): ts.SourceFile | undefined {
    this.usesOf(user).trees.add(path);
    this.used.add(path);
    return this.treeAt(path);
  }

  private treeAt(path: string): ts.SourceFile | undefined {
    if (!this.trees.has(path)) {
      const script = this.host.read(path);
      this.trees.set(path, script && unlessTooDeep(() => this.add(script)));
    }
    const file = this.trees.get(path);
    return file && !firstSyntaxError(file) ? file : undefined;
  }

  outlineAt(path: string): Outline | undefined {
    if (!this.outlines.has(path)) {
      const script = this.host.read(path);
      this.outlines.set(path, script && this.outlineOf(script));
    }
    return this.outlines.get(path);
  }

  private outlineOf(script: Script): Outline {
    const { path, text } = script;
    // The clone lets go of the text, which every slice of it would keep alive.
    const specifiers = structuredClone(
      scannedSpecifiers(text, () => unlessTooDeep(() => parseAlone(script))),
    );
    const imports = this.resolveAll(specifiers, path);
    const hasStars = /\bexport\s*(?:type\s*)?[*/]/.test(text);
    return {
      path,
      specifiers,
      imports,
      packages: specifiers.filter(isPackage),
      hasStars,
      words: wordsIn(text),
    };
  }

  /** These files and all that they import, nearest first. Files with the same imports share the list. */
  reachedFrom(imports: readonly string[]): Outline[] {
    const key = imports.join("\0");
    let outlines = this.reached.get(key);
    if (outlines) return outlines;
    this.reached.set(key, (outlines = []));
    const paths = new Set(imports);
    for (const path of paths) {
      const outline = this.outlineAt(path);
      if (outline) outlines.push(outline);
      for (const next of outline?.imports ?? []) paths.add(next);
    }
    return outlines;
  }

  resolveAll(specifiers: readonly string[], importer: string): string[] {
    return specifiers.flatMap((specifier) => this.host.resolveImport(specifier, importer) ?? []);
  }

  private add(script: Script): ts.SourceFile {
    const file = this.adopt(parseInto(this.project, script), script);
    this.trees.set(script.path, file);
    this.characters += script.text.length;
    return file;
  }

  private adopt(file: ts.SourceFile, script: Script): ts.SourceFile {
    origins.set(file, { script, codebase: this });
    return file;
  }
}

/** An import that is nested too deeply to parse is out of sight; its own review says so. */
function unlessTooDeep<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function originOf(node: ts.Node): Origin {
  const origin = origins.get(node.getSourceFile());
  if (!origin) throw new Error("a node from outside the codebase was analysed");
  return origin;
}

export const scriptOf = (node: ts.Node): Script => originOf(node).script;
export const codebaseOf = (node: ts.Node): Codebase => originOf(node).codebase;
export const isTypeScript = (node: ts.Node): boolean => scriptOf(node).dialect !== "js";
