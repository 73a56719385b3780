// The ts-morph Project that holds the files. They join it as they are needed, with the text that the host gives.
import type { ts } from "ts-morph";
import { watchUnits } from "./facts.js";
import type { Host, Script } from "./host.js";
import { Attachment, isWithinTrace, untraced } from "./memo.js";
import { isPackage, type Outline, scannedSpecifiers, wordsIn } from "./outline.js";
import { emptyProject, firstSyntaxError, parseAlone, parseInto } from "./parse.js";

interface Origin {
  script: Script;
  codebase: Codebase;
  isAside: boolean;
}

const origins = new Attachment<ts.SourceFile, Origin>();

/** How much source stays parsed whether it is in use or not, and how much if it is. A tree weighs many times its text. */
const IDLE_CHARACTERS = 2_000_000;
export const KEPT_CHARACTERS = 5_000_000;
const BUSY_CHARACTERS = 2 * KEPT_CHARACTERS;

/** A tree is in use if one of this many latest reviews has led to it. */
const RECENT_REVIEWS = 40;

/** What was looked at on behalf of a file's tree. What is remembered of the tree holds while these do. */
export interface Uses {
  /** The paths of other trees. */
  trees: Set<string>;
  /** The outlines of all that is in sight. */
  outlines: boolean;
}

export class Codebase {
  private project = emptyProject();
  private readonly trees = new Map<string, ts.SourceFile | undefined>();
  private readonly reached = new Map<string, Outline[]>();
  private characters = 0;
  private charactersBeforeReview = 0;
  private mostForOneReview = 0;
  private nextPruning = IDLE_CHARACTERS;
  private readonly recent: string[] = [];
  /** Of the host's text, even while another is under review. */
  readonly outlines = new Map<string, Outline | undefined>();
  readonly uses = new Map<string, Uses>();
  /** The paths whose tree was asked for in vain. */
  readonly missed = new Set<string>();
  /** Lasts until trees are dropped, and so does what is remembered on it. */
  generation = {};
  /** The paths of the trees that some other tree has used. */
  private readonly used = new Set<string>();

  constructor(readonly host: Host) {}

  /** The tree of a file under review. Trees handed out before this call must no longer be in use. */
  parse(script: Script): ts.SourceFile {
    if (this.recent.push(script.path) > RECENT_REVIEWS) this.recent.shift();
    this.mostForOneReview = Math.max(this.mostForOneReview, this.characters - this.charactersBeforeReview);
    if (this.characters > this.nextPruning) this.prune();
    this.charactersBeforeReview = this.characters;
    const known = this.trees.get(script.path);
    if (known && scriptOf(known).text !== script.text) this.release(script.path);
    return this.trees.get(script.path) ?? this.add(script);
  }

  /** Drops the trees that are no longer in use, once those are many. */
  private prune(): void {
    const busy = new Set(this.recent);
    let characters = 0;
    for (const path of busy) {
      characters += this.trees.get(path)?.text.length ?? 0;
      for (const other of this.uses.get(path)?.trees ?? []) busy.add(other);
    }
    // Where one review needs many trees, the next needs them too, and must not parse them all again.
    if (characters > Math.max(BUSY_CHARACTERS, 3 * this.mostForOneReview)) busy.clear();
    if (busy.size === 0 || this.characters - characters > IDLE_CHARACTERS) {
      for (const path of this.trees.keys()) if (!busy.has(path)) this.drop(path);
      this.generation = {};
      this.reached.clear();
      if (busy.size === 0) this.mostForOneReview = 0;
    }
    this.nextPruning = this.characters + IDLE_CHARACTERS / 4;
  }

  /** Makes room for what follows the last review. */
  dropAllTrees(): void {
    this.project = emptyProject();
    this.trees.clear();
    this.generation = {};
    this.characters = 0;
  }

  private drop(path: string): boolean {
    this.characters -= this.trees.get(path)?.text.length ?? 0;
    untraced(() => this.project.getSourceFile(path)?.forget());
    this.trees.delete(path);
    return this.used.delete(path);
  }

  /** Lets go of a tree, whose text may not be the host's, and of every tree that knows something of it. */
  release(path: string): void {
    const stale = new Set([path]);
    for (const gone of stale) {
      if (!this.drop(gone)) continue;
      for (const [user, { trees }] of this.uses) if (trees.has(gone)) stale.add(user);
    }
  }

  usesOf(file: ts.SourceFile): Uses {
    const { path } = scriptOf(file);
    let uses = this.uses.get(path);
    if (!uses) this.uses.set(path, (uses = { trees: new Set(), outlines: false }));
    return uses;
  }

  /** A tree that no import leads to, such as that of a rewritten text. */
  parseAside(script: Script): ts.SourceFile {
    const file = parseAlone(script);
    origins.set(file, { script, codebase: this, isAside: true });
    return file;
  }

  /** The project file that `specifier` names, unless it is missing or does not parse. */
  imported(specifier: string, importer: ts.SourceFile): ts.SourceFile | undefined {
    const path = this.host.resolveImport(specifier, scriptOf(importer).path);
    return path === undefined ? undefined : this.fileAt(path, importer);
  }

  fileAt(path: string, user: ts.SourceFile): ts.SourceFile | undefined {
    this.usesOf(user).trees.add(path);
    this.used.add(path);
    const file = this.treeAt(path);
    if (!file) this.missed.add(path);
    return file;
  }

  treeAt(path: string): ts.SourceFile | undefined {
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
      next: undefined,
      search: undefined,
    };
  }

  /** These files and all that they import, nearest first. Files with the same imports share the list. */
  reachedFrom(imports: readonly string[]): Outline[] {
    const key = imports.join("\0");
    const known = this.reached.get(key);
    if (known) return known;
    const search: Outline[] = [];
    const outlinesAt = (paths: readonly string[]): Outline[] =>
      paths.flatMap((path) => this.outlineAt(path) ?? []);
    const visit = (outline: Outline): void => {
      if (outline.search !== search) search.push(outline);
      outline.search = search;
    };
    outlinesAt(imports).forEach(visit);
    for (const outline of search) (outline.next ??= outlinesAt(outline.imports)).forEach(visit);
    this.reached.set(key, search);
    return search;
  }

  resolveAll(specifiers: readonly string[], importer: string): string[] {
    return specifiers.flatMap((specifier) => this.host.resolveImport(specifier, importer) ?? []);
  }

  private add(script: Script): ts.SourceFile {
    const file = parseInto(this.project, script);
    origins.set(file, { script, codebase: this, isAside: false });
    if (isWithinTrace()) watchUnits(file);
    this.trees.set(script.path, file);
    this.characters += script.text.length;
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

/** The path of a tree that imports lead to; none for one that was parsed aside. */
export const sharedPathOf = (file: ts.SourceFile): string | undefined =>
  origins.get(file)?.isAside === false ? scriptOf(file).path : undefined;
