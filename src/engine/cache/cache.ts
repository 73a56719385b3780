// Results of earlier runs. Each run adds one record and changes none, so runs at once need no lock.
import { attempt } from "../../workspace/errors.js";
import { createHost } from "../../workspace/host.js";
import { buildDigest } from "../../workspace/own-package.js";
import { diskFiles } from "../../workspace/files.js";
import { cached, statOf } from "../../workspace/paths.js";
import { Shelf } from "../../workspace/shelf.js";
import { lendBytes, readBytes } from "../../workspace/sources.js";
import { digestOf } from "../../workspace/write.js";
import type { Inputs } from "../inputs.js";
import type { ReviewPlan } from "../plan.js";
import { emptyResult, type FileResult } from "../results.js";
import type { FileReviewer, Task } from "../file-reviewer.js";
import type { Share } from "../shares.js";
import { digestAt, type Evidence, type Unpack } from "./evidence.js";
import { Verifier, type Present } from "./verifier.js";

type Replies = [key: string, reply: unknown][];

/** A result holds only the fields in which it differs from a clean file's. */
interface Entry {
  /** Its index in the evidence. */
  file: number;
  baseline?: string;
  rewrites?: boolean;
  result?: Partial<FileResult>;
  /** In place of a result: what was asked of an edited file, so that later runs need not parse it. */
  replies?: Replies;
}

/** What one thread of one run found. */
interface Batch {
  evidence: Evidence;
  entries: Entry[];
  /** The line of the record at which the evidence's packs stand. The first holds the batches. */
  firstPack: number;
}

/** Edited files are parsed by one thread, and kept. Beyond this, what rests on them is reviewed again instead. */
const MOST_EDITED_BYTES = 3_000_000;

const baselineOf = ({ baseline }: Task): string | undefined =>
  baseline?.length ? JSON.stringify(baseline) : undefined;

export class Cache {
  private readonly shelf: Shelf;
  private readonly present: Present;
  private readonly repliesAbout = cached(() => new Map<string, unknown>());
  private readonly newReplies = new Map<string, Replies>();
  private editedBytes = 0;

  constructor(
    { top, settings, config, project }: ReviewPlan,
    private readonly rewrites: boolean,
    { readBytes: read, listed }: Inputs,
    reviewer: FileReviewer,
  ) {
    const key = [buildDigest(), top, settings, config, project?.[0]?.path];
    this.shelf = new Shelf(digestOf(JSON.stringify(key)));
    const files = diskFiles(read, listed);
    const isAffordable = cached((path) => (this.editedBytes += statOf(path)?.size ?? 0) <= MOST_EDITED_BYTES);
    this.present = {
      files,
      host: createHost({ project: project?.[0]?.path, files }),
      digestAt: cached((path) => digestAt(path, read === readBytes ? lendBytes : read)),
      reply: async (path, key, ask) => {
        const known = this.repliesAbout(path);
        if (known.has(key) || !isAffordable(path)) return known.get(key) as never;
        const { witness } = await reviewer.compiler();
        const reply = witness && attempt(() => witness.watch(path, () => ask(witness)));
        known.set(key, reply);
        if (reply !== undefined && !this.newReplies.get(path)?.push([key, reply]))
          this.newReplies.set(path, [[key, reply]]);
        return reply;
      },
    };
  }

  async find(tasks: readonly Task[]): Promise<(FileResult | undefined)[]> {
    const results = tasks.map((): FileResult | undefined => undefined);
    const missing = new Map(tasks.map(({ path }, index) => [path, index]));

    for (const name of this.shelf.names) {
      if (missing.size === 0) break;
      const line = this.shelf.read(name);
      for (const { evidence, entries, firstPack } of line(0) as Batch[]) {
        const pathOf = ({ file }: Entry): string => evidence.files[file]?.path ?? "";
        const wanted = entries.filter((entry) => {
          if (entry.replies) return true;
          const task = tasks[missing.get(pathOf(entry)) ?? -1];
          return (
            task && entry.baseline === baselineOf(task) && (entry.rewrites ?? this.rewrites) === this.rewrites
          );
        });
        const unpack: Unpack = (pack) => (pack === undefined ? [] : (line(firstPack + pack) as never));
        const verifier = new Verifier(evidence, unpack, this.present, tasks.length);
        for (const entry of wanted) {
          if (!(await verifier.holdsFor(entry.file))) continue;
          this.shelf.keep(name);
          const path = pathOf(entry);
          for (const [key, reply] of entry.replies ?? []) this.repliesAbout(path).set(key, reply);
          if (entry.replies) continue;
          results[missing.get(path) as number] = { ...emptyResult(path, "checked"), ...entry.result };
          missing.delete(path);
        }
      }
    }

    return results;
  }

  /** The first share is that of this thread. */
  add(shares: readonly Share[], tasks: readonly Task[]): void {
    const packs: string[] = [];
    const batches = shares.flatMap(({ evidence, results }, thread): Batch | [] => {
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
      for (const [path, replies] of thread === 0 ? this.newReplies : [])
        entries.push({ file: indices.get(path) as number, replies });
      if (!evidence || entries.length === 0) return [];
      const firstPack = packs.length + 1;
      for (const pack of evidence.packs) packs.push(pack);
      return { evidence: { ...evidence, packs: [] }, entries, firstPack };
    });
    if (batches.length > 0) this.shelf.add([JSON.stringify(batches), ...packs]);
  }
}
