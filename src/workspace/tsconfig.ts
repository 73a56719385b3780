// Has TypeScript read tsconfig and jsconfig files, and finds the one that governs a file.
import { dirname, isAbsolute, join, normalize } from "node:path";
import type { ts } from "ts-morph";
import { compilerFiles } from "./compiler-files.js";
import { causeOf } from "./errors.js";
import type { Files } from "./files.js";
import { loadTypeScript } from "./libraries.js";
import type { Packages } from "./packages.js";
import { cached, nearest, withSlashes } from "./paths.js";
import { componentExtensions } from "./sources.js";

export interface ConfigProblem {
  path: string;
  message: string;
  /** Only a package is missing, as when dependencies are not installed. */
  isMild?: boolean;
}

export interface Tsconfig {
  path: string;
  options: ts.CompilerOptions;
  references: string[];
  problems: ConfigProblem[];
  /** It reads the folders, so it is left until someone asks. */
  included(): Included;
}

export interface Included {
  files: ReadonlySet<string>;
  /** The folders that were searched for them. */
  folders: string[];
}

/** Codes of TypeScript's messages. Others, such as an unknown option, may be due to its version alone. */
const isSyntaxError = (code: number): boolean => code < 2000 || code === 5092;
const MISSING_BASE = [5083, 6053];
const CIRCULAR = 18000;

export class Tsconfigs {
  /** With `project`, that config serves for every file. */
  constructor(
    private readonly files: Files,
    private readonly packages: Packages,
    private readonly project?: string,
  ) {}

  readonly configAt = (path: string): string | undefined =>
    [path, join(path, "tsconfig.json"), join(path, "jsconfig.json")].find(
      (to) => this.files.kindOf(to) === "file",
    );

  private readonly nearestTo = nearest(this.configAt);

  private readonly read = cached((path): Tsconfig => {
    const { options, projectReferences = [], problems } = this.parse(path, () => []);
    let included: Included | undefined;
    const list = (): Included => {
      const { fileNames, wildcardDirectories = {} } = this.parse(
        path,
        (folder, extensions, exclude, include) => this.files.included(folder, extensions, exclude, include),
      );
      return {
        files: new Set(fileNames.map(normalize)),
        folders: Object.keys(wildcardDirectories).map(normalize),
      };
    };
    const references = projectReferences.map((reference) => normalize(reference.path));
    return { path, options, references, problems, included: () => (included ??= list()) };
  });

  /** A config and all that it refers to, however indirectly. */
  readonly family = cached((path): Tsconfig[] => {
    const paths = new Set([path]);
    for (const member of paths) {
      for (const reference of this.read(member).references) paths.add(this.configAt(reference) ?? reference);
    }
    return [...paths].map(this.read);
  });

  /** The nearest config; or, of the projects that it refers to, the one that includes the file. */
  governing(path: string): Tsconfig | undefined {
    const root = this.project ?? this.nearestTo(dirname(path));
    const family = root === undefined ? [] : this.family(root);
    return (family.length > 1 && family.find((config) => config.included().files.has(path))) || family[0];
  }

  private parse(
    path: string,
    readDirectory: ts.ParseConfigHost["readDirectory"],
  ): ts.ParsedCommandLine & { problems: ConfigProblem[] } {
    const ts = loadTypeScript();
    const host = {
      ...compilerFiles(this.files, this.packages),
      readDirectory,
      useCaseSensitiveFileNames: true,
    };
    const name = withSlashes(path);
    const extensions = componentExtensions.map((extension) => ({
      extension,
      isMixedContent: true,
      scriptKind: ts.ScriptKind.Deferred,
    }));
    try {
      this.files.read(path);
      const file = ts.readJsonConfigFile(name, host.readFile);
      const parsed = ts.parseJsonSourceFileConfigFileContent(
        file,
        host,
        dirname(name),
        {},
        name,
        [],
        extensions,
      );
      const problems = ts.getConfigFileParsingDiagnostics(parsed).flatMap((error) => problemOf(path, error));
      // One slip in JSON brings many complaints.
      return {
        ...parsed,
        problems: problems.sort((a, b) => Number(!!a.isMild) - Number(!!b.isMild)).slice(0, 1),
      };
    } catch (error) {
      return { options: {}, fileNames: [], errors: [], problems: [{ path, message: causeOf(error) }] };
    }
  }
}

function problemOf(config: string, { code, file, start = 0, messageText }: ts.Diagnostic): ConfigProblem[] {
  const text = loadTypeScript().flattenDiagnosticMessageText(messageText, " ");
  const path = file ? normalize(file.fileName) : config;
  if (code === CIRCULAR) return [{ path, message: "it extends itself" }];
  if (MISSING_BASE.includes(code)) {
    const name = /'(.*)'/.exec(text)?.[1] ?? "";
    return [
      {
        path,
        message: `"${name}", which it extends, is missing`,
        isMild: !name.startsWith(".") && !isAbsolute(name),
      },
    ];
  }
  if (!file || !isSyntaxError(code)) return [];
  return [
    { path, message: `invalid JSON at line ${file.getLineAndCharacterOfPosition(start).line + 1}: ${text}` },
  ];
}
