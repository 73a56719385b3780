// One file, from its bytes to its result. The compiler is loaded for the first file that needs it.
import type { Codebase } from "../analysis/project/codebase.js";
import { causeOf } from "../workspace/errors.js";
import { diskFiles } from "../workspace/files.js";
import { createHost, type WorkspaceHost } from "../workspace/host.js";
import { digestOf } from "../workspace/write.js";
import { Recorder, type Evidence } from "./cache/evidence.js";
import type { Witness } from "./cache/witness.js";
import { Lines } from "./lines.js";
import { emptyResult, failure, locateProblem, type FileResult } from "./results.js";
import type { FileTask, reviewSource } from "./review-source.js";
import { needsCompiler } from "./triage.js";

export interface Task extends Pick<FileTask, "baseline"> {
  path: string;
}

/** What is the same for every file of a run. */
export interface Setup extends Omit<FileTask, "baseline"> {
  /** The tsconfig that serves for every file. */
  project?: string;
  keepsEvidence: boolean;
}

interface Compiler {
  codebase: Codebase;
  reviewSource: typeof reviewSource;
  witness?: Witness;
}

export class FileReviewer {
  private readonly recorder: Recorder | undefined;
  private readonly host: WorkspaceHost;
  private loaded: Compiler | undefined;

  constructor(
    private readonly setup: Setup,
    readBytes: (path: string) => Buffer,
  ) {
    const { project, keepsEvidence } = setup;
    this.recorder = keepsEvidence ? new Recorder(project, readBytes) : undefined;
    this.host = this.recorder?.host ?? createHost({ project, files: diskFiles(readBytes) });
  }

  evidence(): Evidence | undefined {
    return (this.loaded?.witness ?? this.recorder)?.evidence();
  }

  async compiler(): Promise<Compiler> {
    if (this.loaded) return this.loaded;
    const { Codebase, reviewSource, Witness } = await import("./review-source.js");
    const codebase = new Codebase(this.host);
    return (this.loaded = {
      codebase,
      reviewSource,
      witness: this.recorder && new Witness(codebase, this.recorder),
    });
  }

  async review({ path, baseline }: Task): Promise<FileResult> {
    try {
      const { bytes, source } = this.host.readSource(path);
      if (source.notCode)
        return {
          ...emptyResult(path, "passed over"),
          omissions: [{ severity: "warning", message: `passed over: ${source.notCode}` }],
        };
      const { minified = [] } = source.script;
      const lines = new Lines(minified.length > 0 ? source.text : "");
      const omissions = minified.map(({ start }) =>
        locateProblem(
          { severity: "warning", position: start, message: "passed over: this script is minified" },
          lines,
        ),
      );
      if (!needsCompiler(source.script, this.setup.settings))
        return { ...emptyResult(path, "checked"), omissions };
      const { reviewSource, codebase, witness } = await this.compiler();
      const review = (): FileResult => reviewSource(source, { ...this.setup, baseline }, codebase);
      const result = witness ? witness.watch(path, review) : review();
      const digest = result.edits && digestOf(bytes);
      // The clone lets go of the file's text, which every slice of it would keep alive.
      return structuredClone({
        ...result,
        digest,
        omissions,
        configProblems: this.host.configProblems(path),
      });
    } catch (error) {
      return failure(path, causeOf(error));
    }
  }
}
