// Results of earlier runs. Each run adds one record and changes none, so runs at once need no lock.
import { attempt } from "../../workspace/errors.js";
import { createHost } from "../../workspace/host.js";
import { buildDigest } from "../../workspace/own-package.js";
import { diskFiles } from "../../workspace/files.js";
import { cached } from "../../workspace/paths.js";
import { Shelf } from "../../workspace/shelf.js";
import { digestOf } from "../../workspace/write.js";
import type { ReviewPlan } from "../plan.js";
import { emptyResult, type FileResult } from "../results.js";
import type { FileReviewer, Task } from "../file-reviewer.js";
import type { Share } from "../shares.js";
import { digestAt, type Evidence } from "./evidence.js";
import { Verifier, type Present } from "./verifier.js";

/** A result holds only the fields in which it differs from a clean file's. */
interface Entry {
  /** Its index in the evidence. */
  file: number;
  baseline?: string;
  rewrites?: boolean;
  result?: Partial<FileResult>;
}

/** What one thread of one run found. */
interface Batch {
  evidence: Evidence;
  entries: Entry[];
}

/** Edits pile up, and each run would parse them all. Beyond this, what rests on them is reviewed and stored afresh. */
const MOST_EDITED_BYTES = 1_000_000;

const baselineOf = ({ baseline }: Task): string | undefined =>
  baseline?.length ? JSON.stringify(baseline) : undefined;

export class Cache {
  private readonly shelf: Shelf;
  private readonly present: Present;
  private editedBytes = 0;

  constructor(
    { top, settings, config, project }: ReviewPlan,
    private readonly rewrites: boolean,
    readBytes: (path: string) => Buffer,
    reviewer: FileReviewer,
  ) {
    const key = [buildDigest(), top, settings, config, project?.[0]?.path];
    this.shelf = new Shelf(digestOf(JSON.stringify(key)));
    const files = diskFiles(readBytes);
    this.present = {
      files,
      host: createHost({ project: project?.[0]?.path, files }),
      digestAt: cached((path) => digestAt(path, readBytes)),
      witness: async () => (await reviewer.compiler()).witness as never,
      mayParse: cached(
        (path) => (this.editedBytes += attempt(() => readBytes(path).length) ?? 0) <= MOST_EDITED_BYTES,
      ),
    };
  }

  async find(tasks: readonly Task[]): Promise<(FileResult | undefined)[]> {
    const results = tasks.map((): FileResult | undefined => undefined);
    const missing = new Map(tasks.map(({ path }, index) => [path, index]));
    const dearlyKept: number[] = [];
    for (const name of this.shelf.names) {
      if (missing.size === 0) break;
      for (const { evidence, entries } of (this.shelf.read(name) ?? []) as Batch[]) {
        const pathOf = ({ file }: Entry): string => evidence.files[file]?.path ?? "";
        const wanted = entries.filter((entry) => {
          const task = tasks[missing.get(pathOf(entry)) ?? -1];
          return (
            task && entry.baseline === baselineOf(task) && (entry.rewrites ?? this.rewrites) === this.rewrites
          );
        });
        const verifier = new Verifier(evidence, this.present, wanted.length);
        for (const entry of wanted) {
          const [path, verdict] = [pathOf(entry), await verifier.verdictOn(entry.file)];
          const index = missing.get(path);
          if (!verdict || index === undefined) continue;
          if (verdict === "despite edits") dearlyKept.push(index);
          results[index] = { ...emptyResult(path, "checked"), ...entry.result };
          missing.delete(path);
          this.shelf.keep(name);
        }
      }
    }
    if (this.editedBytes > MOST_EDITED_BYTES) for (const index of dearlyKept) results[index] = undefined;
    return results;
  }

  add(shares: readonly Share[], tasks: readonly Task[]): void {
    const batches = shares.flatMap(({ evidence, results }): Batch | [] => {
      const indices = new Map(evidence?.files.map(({ path }, index) => [path, index]));
      const entries = [...results].flatMap(([index, { path, status, known, ...rest }]): Entry | [] => {
        const file = indices.get(path);
        // A failure may be the machine's, and pass.
        if (status === "failed" || file === undefined) return [];
        const filled = Object.entries(rest).filter(([, value]) => value?.length);
        const isClean = filled.length === 0 && status === "checked" && known === 0;
        return {
          file,
          baseline: baselineOf(tasks[index] as Task),
          rewrites: rest.findings.length > 0 ? this.rewrites : undefined,
          result: isClean ? undefined : { status, known, ...Object.fromEntries(filled) },
        };
      });
      return evidence && entries.length > 0 ? { evidence, entries } : [];
    });
    if (batches.length > 0) this.shelf.add(batches);
  }
}
