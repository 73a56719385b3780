import type { Report } from "../engine/report-types.js";
import type { ListModel } from "../models/list-model.js";
import type { RuleName } from "../transforms/catalog.js";
import type { Level } from "../transforms/rule.js";

/** Each does what the flag of its name does, and wins over the config file. */
export interface Options {
  /** Where relative paths start, and the search for the config file. By default, the process's working folder. */
  cwd?: string;
  only?: readonly RuleName[];
  skip?: readonly RuleName[];
  level?: Level;
  style?: "auto" | "in-place";
  upsert?: "portable" | "native";
  unsafe?: boolean;
  exclude?: readonly string[];
  /** Rows that describe lists of your own, as in the config. */
  lists?: readonly ListModel[];
  /** A path, or `false` to do without the config's. */
  baseline?: string | false;
}

export interface ReviewOptions extends Options {
  /** Files, folders and globs. By default, all of `cwd`. */
  paths?: readonly string[];
  /** The path of a tsconfig. */
  project?: string;
  staged?: boolean;
  since?: string;
  cache?: boolean;
}

export interface TextOptions extends Options {
  /** Its extension tells the language, and its folder where imports lead. The file need not exist. */
  filename: string;
  /** The path of a tsconfig. */
  project?: string;
}

export interface Change {
  file: string;
  /** The whole text, with any byte-order mark. */
  before: string;
  after: string;
}

export interface ReviewResult extends Report {
  changes: Change[];
}

export interface TextResult extends Report {
  /** The rewritten text; the same text if nothing can be fixed. */
  output: string;
}

/** What is used of a ts-morph `Project`, so that one from any copy of ts-morph fits. */
export interface MorphProject {
  getSourceFiles(): MorphFile[];
  getCompilerOptions(): object;
  getFileSystem(): {
    readFileSync(path: string): string;
    fileExistsSync(path: string): boolean;
    directoryExistsSync(path: string): boolean;
    realpathSync(path: string): string;
    getCurrentDirectory(): string;
  };
}

export interface MorphFile {
  getFilePath(): string;
  getFullText(): string;
  applyTextChanges(changes: readonly object[]): unknown;
}
