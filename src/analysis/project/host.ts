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

/**
 * All that the analysis may ask of the outside world, be that the disk, an editor or someone's ts-morph Project.
 * None of these throws.
 */
export interface Host {
  read(path: string): Script | undefined;
  /** The project file that an import or `require` names; undefined for packages and missing files. */
  resolveImport(specifier: string, importer: string): string | undefined;
  /** The same for the type checker, which also reads the declarations of packages. */
  resolveTypes(specifier: string, importer: string): string | undefined;
  /** The config that governs a file. */
  configFor(path: string): ProjectConfig | undefined;
  /** The newest ECMAScript year that the project declares it runs (`engines`, a jsconfig target), if it does. */
  declaredEcmaYear(path: string): number | undefined;
  /** The names of the packages that the package which holds a file depends on, in any way. */
  dependenciesOf(path: string): readonly string[];
}
