import type { ts } from "ts-morph";

export type Dialect = "js" | "ts" | "tsx";
export type ComponentKind = "vue" | "svelte" | "astro" | "html";

/** Code ready to parse. In a component, all but the `<script>` blocks is blanked, so offsets are the file's own. */
export interface Script {
  /** Absolute. */
  path: string;
  text: string;
  dialect: Dialect;
  /** Set when a template outside `text` may hold or react to the top-level variables. */
  component?: ComponentKind;
}

export interface ProjectConfig {
  /** The tsconfig or jsconfig. */
  path: string;
  options: ts.CompilerOptions;
}

/** All that the analysis may ask of the outside world. Answers are cached, and none throws. */
export interface Host {
  read(path: string): Script | undefined;
  /**
   * The project file that an import or `require` names; undefined for packages and missing files.
   * A relative specifier is resolved without loading the compiler.
   */
  resolveImport(specifier: string, importer: string): string | undefined;
  /** The same for the type checker, which also reads the declarations of packages. Loads the compiler. */
  resolveTypes(specifier: string, importer: string): string | undefined;
  /** The text of one of the compiler's library files, such as `lib.es5.d.ts`. Loads the compiler. */
  readLibrary(name: string): string;
  /** The config that governs a file. Loads the compiler. */
  configFor(path: string): ProjectConfig | undefined;
  /** The newest ECMAScript year that the project declares it runs (`engines`, a jsconfig target), if it does. */
  declaredEcmaYear(path: string): number | undefined;
}
