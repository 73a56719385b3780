// The ts-morph Project that answers questions of type. A program takes in every file of its project, so this one
// is apart from the codebase's, and holds only the files that were asked about and what they import.
import { Project, ts } from "ts-morph";
import { codebaseOf, KEPT_CHARACTERS, scriptOf } from "./codebase.js";
import { fileQuestion, TYPES_READ } from "./facts.js";
import type { Host, Script } from "./host.js";
import { memo } from "./memo.js";
import { withoutMark } from "./parse.js";

/** Where ts-morph keeps the standard library, in memory. */
const LIBRARY_FOLDER = "/node_modules/typescript/lib";
const LIBRARIES = ["lib.es5.d.ts", "lib.es2015.collection.d.ts", "lib.es2015.iterable.d.ts"];

/** The file under review may differ from what others import, so its copy has a name of its own. */
const COPY_SUFFIX = /\.asked\.tsx?$/;

/** Where this stands in a template and not in a comment, the mark that it gets keeps different texts different. */
const JSDOC_START = /^([ \t]*\/\*)\*(?=\s)/gm;

/** A project that makes a program has no switch for JSDoc. Offsets stay. */
const withoutJsDoc = (text: string): string => text.replace(JSDOC_START, "$1\x01");

/** What a script declares must not show in the files that happen to be reviewed after it. */
const asModule = (text: string): string => `${withoutJsDoc(withoutMark(text))}\nexport {};`;

export const isLibrary = (file: ts.SourceFile): boolean => file.fileName.startsWith(`${LIBRARY_FOLDER}/`);

class TypedProject {
  private readonly project: Project;
  private readonly resolved = new Map<string, ts.ResolvedModule | undefined>();
  private asked: { script: Script; path: string } | undefined;
  characters = 0;
  private mostCharacters = KEPT_CHARACTERS;

  constructor(
    private readonly host: Host,
    noUncheckedIndexedAccess: boolean,
  ) {
    this.project = new Project({
      useInMemoryFileSystem: true,
      compilerOptions: {
        strict: true,
        noUncheckedIndexedAccess,
        target: ts.ScriptTarget.ESNext,
        module: ts.ModuleKind.Preserve,
        jsx: ts.JsxEmit.Preserve,
        lib: LIBRARIES,
        types: [],
      },
      resolutionHost: () => ({
        resolveModuleNames: (specifiers, importer) => specifiers.map((to) => this.resolve(to, importer)),
      }),
    });
  }

  get isFull(): boolean {
    return this.characters > this.mostCharacters;
  }

  typeAt(node: ts.Node): { type: ts.Type; checker: ts.TypeChecker } | undefined {
    const before = this.characters;
    const twin = sameNodeIn(this.copyOf(scriptOf(node)), node);
    const checker = this.project.getTypeChecker().compilerObject;
    // Where one question needs many files, the next needs them too.
    this.mostCharacters = Math.max(this.mostCharacters, 2 * (this.characters - before));
    return twin && { type: checker.getTypeAtLocation(twin), checker };
  }

  private copyOf(script: Script): ts.SourceFile {
    if (this.asked?.script !== script) {
      if (this.asked) this.project.getSourceFile(this.asked.path)?.forget();
      const { path, text, dialect } = script;
      const copy = this.project.createSourceFile(`${path}.asked.${dialect}`, asModule(text));
      this.asked = { script, path: copy.getFilePath() };
    }
    return this.project.getSourceFileOrThrow(this.asked.path).compilerNode;
  }

  /** Also puts the file where the program will look for it. */
  private resolve(specifier: string, importer: string): ts.ResolvedModule | undefined {
    const key = `${importer}\0${specifier}`;
    if (!this.resolved.has(key)) {
      const path = this.host.resolveTypes(specifier, importer.replace(COPY_SUFFIX, ""));
      const script = path !== undefined && /\.[cm]?tsx?$/.test(path) ? this.host.read(path) : undefined;
      if (script) {
        const text = /\.d\.[cm]?ts$/.test(script.path) ? withoutJsDoc(script.text) : asModule(script.text);
        this.characters += text.length;
        this.project.getFileSystem().writeFileSync(script.path, text);
      }
      this.resolved.set(key, script && { resolvedFileName: script.path });
    }
    return this.resolved.get(key);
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

/** The compiler's type of a node, with the checker that can take it apart. */
export function compilerTypeOf(node: ts.Node): ReturnType<TypedProject["typeAt"]> {
  const { host, generation } = codebaseOf(node);
  readTypes(node.getSourceFile());
  const checksIndexes = !!host.configFor(scriptOf(node).path)?.options.noUncheckedIndexedAccess;
  const kept = projectsOf(generation).get(checksIndexes) ?? projectsOf(host).get(checksIndexes);
  const project = kept && !kept.isFull ? kept : new TypedProject(host, checksIndexes);
  const found = project.typeAt(node);
  projectsOf(generation).set(checksIndexes, project);
  // It goes with the codebase's trees, unless it takes longer to make again than they do.
  projectsOf(host).set(checksIndexes, project.characters > KEPT_CHARACTERS ? project : undefined);
  return found;
}
