// Results of earlier runs. Each run adds one record and changes none, so runs at once need no lock.
import { createHost } from "../../workspace/host.js";
import { buildDigest } from "../../workspace/own-package.js";
import { diskFiles } from "../../workspace/files.js";
import { cached } from "../../workspace/paths.js";
import { Shelf } from "../../workspace/shelf.js";
import { digestOf } from "../../workspace/write.js";
import type { Codebase } from "../../analysis/project/codebase.js";
import type { ReviewPlan } from "../plan.js";
import { emptyResult, type FileResult } from "../results.js";
import type { Task } from "../file-reviewer.js";
import type { Share } from "../shares.js";
import { digestAt, type Evidence } from "./evidence.js";
import { Verifier, type Present } from "./verifier.js";

/** What one thread of one run found. A result holds only the fields in which it differs from a clean file's. */
interface Batch {
  evidence: Evidence;
  entries: Record<string, { baseline?: string; rewrites?: boolean; result?: Partial<FileResult> }>;
}

const baselineOf = ({ baseline }: Task): string | undefined =>
  baseline?.length ? JSON.stringify(baseline) : undefined;

export class Cache {
  private readonly shelf: Shelf;
  private readonly present: Present;

  private readonly batchesIn = cached((name) =>
    ((this.shelf.read(name) ?? []) as Batch[]).map(({ evidence, entries }) => ({
      entries,
      verifier: new Verifier(evidence, this.present),
    })),
  );

  constructor(
    { top, settings, config, project }: ReviewPlan,
    private readonly rewrites: boolean,
    readBytes: (path: string) => Buffer,
  ) {
    const key = [buildDigest(), top, settings, config, project?.[0]?.path];
    this.shelf = new Shelf(digestOf(Buffer.from(JSON.stringify(key))));
    const host = createHost({ project: project?.[0]?.path, files: diskFiles(readBytes) });
    let codebase: Codebase | undefined;
    this.present = {
      host,
      digestAt: cached((path) => digestAt(path, readBytes)),
      outlineAt: async (path) =>
        (codebase ??= new (await import("../../analysis/project/codebase.js")).Codebase(host)).outlineAt(
          path,
        ),
    };
  }

  async find(task: Task): Promise<FileResult | undefined> {
    const { path } = task;
    for (const name of this.shelf.names) {
      for (const { entries, verifier } of this.batchesIn(name)) {
        const entry = entries[path];
        if (
          !entry ||
          entry.baseline !== baselineOf(task) ||
          (entry.rewrites ?? this.rewrites) !== this.rewrites
        )
          continue;
        if (!(await verifier.holdsFor(path))) continue;
        this.shelf.keep(name);
        return { ...emptyResult(path, "checked"), ...entry.result };
      }
    }
    return undefined;
  }

  add(shares: readonly Share[], tasks: readonly Task[]): void {
    const batches = shares.flatMap(({ evidence, results }): Batch | [] => {
      const entries: Batch["entries"] = {};
      for (const [index, { path, status, known, ...rest }] of results) {
        // A failure may be the machine's, and pass.
        if (status === "failed") continue;
        const filled = Object.entries(rest).filter(([, value]) => value?.length);
        const isClean = filled.length === 0 && status === "checked" && known === 0;
        entries[path] = {
          baseline: baselineOf(tasks[index] as Task),
          rewrites: rest.findings.length > 0 ? this.rewrites : undefined,
          result: isClean ? undefined : { status, known, ...Object.fromEntries(filled) },
        };
      }
      return evidence && Object.keys(entries).length > 0 ? { evidence, entries } : [];
    });
    if (batches.length > 0) this.shelf.add(batches);
  }
}
