// One file, from its bytes to its result. The compiler is loaded for the first file that needs it.
import type { Codebase } from "../analysis/project/codebase.js";
import { causeOf } from "../workspace/errors.js";
import type { WorkspaceHost } from "../workspace/host.js";
import { sourceOf } from "../workspace/sources.js";
import { digestOf } from "../workspace/write.js";
import { Lines } from "./lines.js";
import { emptyResult, failure, locateProblem, type FileResult } from "./results.js";
import type { FileTask } from "./review-source.js";

export class FileReviewer {
  private codebase: Codebase | undefined;

  constructor(private readonly host: WorkspaceHost) {}

  async review(path: string, task: FileTask): Promise<FileResult> {
    try {
      const bytes = this.host.readBytes(path);
      const source = sourceOf(path, bytes);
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
      const { reviewSource } = await import("./review-source.js");
      this.codebase ??= new (await import("../analysis/project/codebase.js")).Codebase(this.host);
      const result = reviewSource(source, task, this.codebase);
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
