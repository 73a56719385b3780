// Answers questions of type. ts-morph's own program would bind every file of the Project, and again after each new
// one, so this one takes from it only the file that is asked about and what that imports.
import { Project, ts } from "ts-morph";
import { type Codebase, codebaseOf, KEPT_CHARACTERS, scriptOf } from "./codebase.js";
import { fileQuestion, TYPES_READ } from "./facts.js";
import type { Script } from "./host.js";
import { lazyByName, memo, untraced } from "./memo.js";
import { parseAlone } from "./parse.js";

/** Where ts-morph keeps the standard library, in memory. */
const LIBRARY_FOLDER = "/node_modules/typescript/lib";

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  jsx: ts.JsxEmit.Preserve,
  lib: ["lib.es5.d.ts", "lib.es2015.collection.d.ts", "lib.es2015.iterable.d.ts"],
  types: [],
  // A component is asked about under its own name.
  allowNonTsExtensions: true,
};

export const isLibrary = ({ fileName }: { fileName: string }): boolean =>
  fileName.startsWith(`${LIBRARY_FOLDER}/`);

const libraryAt = lazyByName((path): ts.SourceFile | undefined => {
  const text = new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost().readFile(path);
  return text === undefined ? undefined : parseAlone({ path, text, dialect: "ts" });
});

const isDeclarationFile = (path: string): boolean => /\.d\.[cm]?ts$/.test(path);

interface Program {
  asked: ts.SourceFile;
  /** The tree that stands for `asked`. */
  root: ts.SourceFile;
  checker: ts.TypeChecker;
}

class TypedProject {
  private readonly trees = new Map<string, ts.SourceFile | undefined>();
  private latest: Program | undefined;
  characters = 0;
  private mostCharacters = KEPT_CHARACTERS;

  constructor(
    private readonly codebase: Codebase,
    private readonly noUncheckedIndexedAccess: boolean,
  ) {}

  get isFull(): boolean {
    return this.characters > this.mostCharacters;
  }

  programOf(asked: ts.SourceFile): Program {
    if (this.latest?.asked === asked) return this.latest;
    const before = this.characters;
    const root = this.asModule(scriptOf(asked), asked);
    const program = ts.createProgram({
      rootNames: [root.fileName],
      options: { ...OPTIONS, noUncheckedIndexedAccess: this.noUncheckedIndexedAccess },
      host: this.hostFor(root),
    });
    // Where one question needs many files, the next needs them too.
    this.mostCharacters = Math.max(this.mostCharacters, 2 * (this.characters - before));
    return (this.latest = { asked, root, checker: program.getTypeChecker() });
  }

  private hostFor(root: ts.SourceFile): ts.CompilerHost {
    const reached = new Map([[root.fileName, root]]);
    const resolve = (specifier: string, importer: ts.SourceFile): ts.ResolvedModuleFull | undefined => {
      const path = this.codebase.host.resolveTypes(specifier, scriptOf(importer).path);
      const tree = path === scriptOf(root).path ? root : path && this.treeAt(path);
      if (!tree) return undefined;
      reached.set(tree.fileName, tree);
      const extension = tree.isDeclarationFile ? ts.Extension.Dts : ts.Extension.Ts;
      return { resolvedFileName: tree.fileName, extension };
    };
    return {
      getSourceFile: (fileName) =>
        reached.get(fileName) ?? (isLibrary({ fileName }) ? libraryAt(fileName) : undefined),
      resolveModuleNameLiterals: (specifiers, _path, _reference, _options, importer) =>
        specifiers.map(({ text }) => ({ resolvedModule: resolve(text, importer) })),
      getDefaultLibLocation: () => LIBRARY_FOLDER,
      getDefaultLibFileName: () => `${LIBRARY_FOLDER}/lib.d.ts`,
      getCurrentDirectory: () => "/",
      getCanonicalFileName: (fileName) => fileName,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => "\n",
      fileExists: () => false,
      readFile: () => undefined,
      writeFile: () => undefined,
    };
  }

  private treeAt(path: string): ts.SourceFile | undefined {
    if (!this.trees.has(path)) {
      const script = /\.[cm]?tsx?$/.test(path) ? this.codebase.host.read(path) : undefined;
      this.characters += script?.text.length ?? 0;
      this.trees.set(path, script && this.treeOf(script));
    }
    return this.trees.get(path);
  }

  private treeOf(script: Script): ts.SourceFile {
    if (isDeclarationFile(script.path)) return this.codebase.parseAside(script);
    // A larger project outlasts the codebase's trees, and each that it held would keep its neighbours alive.
    const shared = this.characters <= KEPT_CHARACTERS ? this.codebase.treeAt(script.path) : undefined;
    // The file under review may differ from what others import.
    return this.asModule(script, shared && scriptOf(shared).text === script.text ? shared : undefined);
  }

  /** What a script declares must not show in other files. */
  private asModule(script: Script, tree: ts.SourceFile | undefined): ts.SourceFile {
    return tree && ts.isExternalModule(tree)
      ? tree
      : this.codebase.parseAside({ ...script, text: `${script.text}\nexport {};` });
  }
}

function sameNodeIn(tree: ts.Node, node: ts.Node): ts.Node | undefined {
  if (tree.pos > node.pos || tree.end < node.end) return undefined;
  const isSame = tree.kind === node.kind && tree.pos === node.pos && tree.end === node.end;
  return isSame ? tree : ts.forEachChild(tree, (child) => sameNodeIn(child, node));
}

const projectsOf = memo<object, Map<boolean, TypedProject | undefined>>(() => new Map());

/** Tells the cache that the checker has read all that a file imports. */
const readTypes = fileQuestion(TYPES_READ, () => true);

/** Hands `read` the compiler's type of a node, and the checker that can take it apart. */
export function withCompilerType<T>(
  node: ts.Node,
  read: (type: ts.Type, checker: ts.TypeChecker) => T,
): T | undefined {
  const codebase = codebaseOf(node);
  const { host, generation } = codebase;
  readTypes(node.getSourceFile());
  const checksIndexes = !!host.configFor(scriptOf(node).path)?.options.noUncheckedIndexedAccess;
  const kept = projectsOf(generation).get(checksIndexes) ?? projectsOf(host).get(checksIndexes);
  const project = kept && !kept.isFull ? kept : new TypedProject(codebase, checksIndexes);
  return untraced(() => {
    const { root, checker } = project.programOf(node.getSourceFile());
    projectsOf(generation).set(checksIndexes, project);
    // It goes with the codebase's trees, unless it takes longer to make again than they do.
    projectsOf(host).set(checksIndexes, project.characters > KEPT_CHARACTERS ? project : undefined);
    const twin = sameNodeIn(root, node);
    return twin && read(checker.getTypeAtLocation(twin), checker);
  });
}
