// Finds the file that an import names. TypeScript does the resolving; this steers it to sources.
import { dirname, extname, join, sep } from "node:path";
import type { ts } from "ts-morph";
import { compilerFiles } from "./compiler-files.js";
import type { Files } from "./files.js";
import { stringsIn } from "./json.js";
import { loadTypeScript } from "./libraries.js";
import type { Packages } from "./packages.js";
import { cached, nearest, withSlashes } from "./paths.js";
import { isSourceName } from "./sources.js";

const RELATIVE = /^\.\.?(?:\/|$)/;
const BUNDLERS_GUESSES = ["", ".mjs", ".mts", ".cjs", ".cts", ".vue"];
const BUILD_FOLDER = /^(.*)\/(?:dist|build|lib|out)(?:\/(?:esm?|cjs|types))?\//;

export class ImportResolver {
  private readonly answers = new Map<ts.CompilerOptions | undefined, Map<string, string | undefined>>();
  private readonly hosts: Record<"sources" | "built" | "types", ReturnType<typeof compilerFiles>>;
  private readonly manifests: Partial<Record<keyof typeof this.hosts, ts.PackageJsonInfoCache>> = {};

  constructor(
    private readonly files: Files,
    private readonly packages: Packages,
    private readonly optionsFor: (path: string) => ts.CompilerOptions | undefined,
  ) {
    const own = (path: string): string | undefined => {
      if (path.endsWith("package.json")) return path;
      // TypeScript ends its guesses with ".jsx", which leaves room for a bundler's.
      const others = path.endsWith(".jsx") ? BUNDLERS_GUESSES.map((to) => path.slice(0, -4) + to) : [];
      return [path, ...others].find((to) => isSourceName(to) && files.kindOf(to) === "file");
    };
    this.hosts = {
      sources: compilerFiles(files, packages, own),
      built: compilerFiles(files, packages, (path) => own(this.sourceOfBuilt(path))),
      types: compilerFiles(files, packages),
    };
  }

  /** A source file of the project's own. */
  resolve(specifier: string, importer: string): string | undefined {
    if (specifier.startsWith("node:")) return undefined;
    const isRelative = RELATIVE.test(specifier);
    const extension = /\.[cm]?tsx?$/.test(importer) ? "ts" : "js";
    const sibling = isRelative && this.asWritten(`${dirname(importer)}\0${specifier}\0${extension}`);
    if (sibling) return sibling;
    return this.remembered("sources", specifier, importer, () => {
      const found = isRelative
        ? this.ask("sources", specifier, importer)
        : (this.ask("built", specifier, importer) ?? this.inWorkspace(specifier, importer));
      const isForeign = !isRelative && found?.includes(`${sep}node_modules${sep}`);
      return found && isSourceName(found) && !isForeign ? found : undefined;
    });
  }

  private remembered(
    kind: string,
    specifier: string,
    importer: string,
    find: () => string | undefined,
  ): string | undefined {
    const options = this.optionsFor(importer);
    const answers = this.answers.get(options) ?? new Map<string, string | undefined>();
    this.answers.set(options, answers);
    const folder = RELATIVE.test(specifier) ? dirname(importer) : this.rootOver(dirname(importer));
    const key = `${kind} ${folder}${sep}${specifier}`;
    if (!answers.has(key)) answers.set(key, find());
    return answers.get(key);
  }

  /** A package's name means the same in all the folders below this one. */
  private readonly rootOver = nearest((folder) =>
    ["package.json", "node_modules"].some((name) => this.files.kindOf(join(folder, name))) ||
    this.packages.membersOf(folder).size > 0
      ? folder
      : undefined,
  );

  /** The same, or else a declaration file, which may be a package's. */
  resolveTypes(specifier: string, importer: string): string | undefined {
    const found =
      this.resolve(specifier, importer) ??
      this.remembered("types", specifier, importer, () => this.ask("types", specifier, importer));
    return found?.endsWith(".json") ? undefined : found;
  }

  /** Beside its own compiled output, a file means those of its own language. */
  private readonly asWritten = cached((key): string | undefined => {
    const [folder = "", specifier = "", extension = ""] = key.split("\0");
    const path = join(folder, specifier.replace(/(?<=^|\/)\.\.?$/, "$&/"));
    const own = extname(path) === "" ? `${path}.${extension}` : path.replace(/(?<=\.[cm]?)js$/, extension);
    return this.files.kindOf(own) === "file" && isSourceName(own) ? this.files.realPath(own) : undefined;
  });

  private ask(view: keyof typeof this.hosts, specifier: string, importer: string): string | undefined {
    const ts = loadTypeScript();
    const own = this.optionsFor(importer);
    const options = {
      ...own,
      // The most lenient kind: it is not for us to refuse an import that some tool of the project takes.
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      customConditions: [...(own?.customConditions ?? []), "source", "node"],
      allowJs: true,
      traceResolution: false,
    };
    const host = this.hosts[view];
    // Only what the package.json files say is shared between questions; it would be parsed again for each.
    const cache = ts.createModuleResolutionCache("/", (name) => name, options, this.manifests[view]);
    this.manifests[view] = cache.getPackageJsonInfoCache();
    const modes = RELATIVE.test(specifier)
      ? [undefined]
      : ([ts.ModuleKind.ESNext, ts.ModuleKind.CommonJS] as const);
    for (const mode of modes) {
      const { resolvedModule } = ts.resolveModuleName(
        specifier,
        importer,
        options,
        host,
        cache,
        undefined,
        mode,
      );
      if (resolvedModule) return host.realpath(resolvedModule.resolvedFileName);
    }
    return undefined;
  }

  /** A package's entry point is often build output, which may be absent or stale; its source is taken first. */
  private sourceOfBuilt(path: string): string {
    const source = withSlashes(path).replace(BUILD_FOLDER, (whole, root: string) =>
      this.packages.manifestIn(join(root, ".")).name ? `${root}/src/` : whole,
    );
    const twins = [source, source.replace(/\.[cm]([jt]s)$/, ".$1")].map((twin) => join(twin));
    return twins.find((twin) => this.files.kindOf(twin) === "file") ?? path;
  }

  private readonly memberNamed = cached((name) => nearest((root) => this.packages.membersOf(root).get(name)));

  /** Where a package's entry points lead nowhere, as before it is built, its source is looked for by custom. */
  private inWorkspace(specifier: string, importer: string): string | undefined {
    const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
    const folder = this.memberNamed(name)(dirname(importer));
    if (folder === undefined) return undefined;
    const { source, module } = this.packages.manifestIn(folder);
    const entries = subpath ? [subpath, `src${subpath}`] : [...stringsIn([source, module]), "src/index"];
    return entries.map((entry) => this.ask("built", join(folder, entry), importer)).find(Boolean);
  }
}
