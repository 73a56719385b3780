// Tells whether all that a stored result rests on is still so.

import type { Files } from "../../workspace/files.js";
import type { WorkspaceHost } from "../../workspace/host.js";
import { answerText, ask, type Call, type Evidence, type FileEvidence, type Unpack } from "./evidence.js";
import type { Witness } from "./witness.js";

/** The files as they are now. */
export interface Present {
  host: WorkspaceHost;
  files: Files;
  digestAt(path: string): string;
  /** What the compiler says of an edited file, in this run or an earlier one; nothing if that is not worth finding out. */
  reply<T>(path: string, key: string, ask: (witness: Witness) => T): Promise<T | undefined>;
}

/** How much of a file matters: its tree, only its outline, or its text as the type checker read it. */
const [TREE, OUTLINE, TYPES, ASPECTS] = [0, 1, 2, 3];
/** An aspect of a file. */
const nodeAt = (file: number, aspect: number): number => file * ASPECTS + aspect;

/** The question by which each aspect leads on to the files that are imported. */
const resolutions = [undefined, "resolveImport", "resolveTypes"] as const;

/** The two forms of a word differ in this bit. */
const WORD = (1 << 29) - 1;

export class Verifier {
  private readonly verdicts = new Map<number, boolean>();
  /** Of the edits that searches have come by: the files in which a word has come or gone, and the facts in doubt. */
  private readonly changedWords = new Map<number, { files: Set<number>; verdicts: Map<number, boolean> }>();
  private readonly doubts = new Map<number, (() => Promise<boolean>)[]>();
  private readonly edited = new Map<number, boolean>();
  private seekers: Map<number, number[]> | undefined;
  private soughtKey: string | undefined;
  private names: string[] | undefined;
  private isHostSame: boolean | undefined;

  constructor(
    private readonly evidence: Evidence,
    private readonly unpack: Unpack,
    private readonly present: Present,
    private readonly filesInRun: number,
  ) {}

  /** Repeating all the host's looks at the disk is quicker than its answers, unless a small run needs few of those. */
  private probesHold(): boolean {
    const { evidence, present } = this;
    const isSame = ([method, answer, ...args]: Call): boolean =>
      answer ===
      (method === "read"
        ? present.digestAt(args[0] as string)
        : answerText(ask(present.files, method, args)));
    return evidence.files.length < 1000 + 10 * this.filesInRun && this.unpack(evidence.probes).every(isSame);
  }

  async holdsFor(at: number): Promise<boolean> {
    const file = this.evidence.files[at] as FileEvidence;
    const starts = [nodeAt(at, TREE), ...(file.types ?? []).map((typed) => nodeAt(typed, TYPES))];
    if (this.isEdited(file) || !(await this.search(starts, this.verdicts))) return false;
    for (const [word, { files, verdicts }] of this.changedWords)
      if (this.seekers?.get(word)?.includes(at) && !(await this.search(starts, verdicts, files)))
        return false;
    for (const holds of this.doubts.get(at) ?? []) if (!(await holds())) return false;
    return true;
  }

  private isEdited({ digest, path }: FileEvidence): boolean {
    return digest !== undefined && digest !== this.present.digestAt(path);
  }

  /** Goes through all that a review led to; or with `avoided`, makes sure that those outlines are not among it. */
  private async search(
    starts: number[],
    verdicts: Map<number, boolean>,
    avoided?: Set<number>,
  ): Promise<boolean> {
    // Each node is kept with the one that led to it.
    const reached = new Map<number, number | undefined>(starts.map((node) => [node, undefined]));
    for (const node of reached.keys()) {
      let verdict = verdicts.get(node);
      if (verdict) continue;
      const [at, aspect] = [Math.floor(node / ASPECTS), node % ASPECTS];
      const file = this.evidence.files[at] as FileEvidence;
      verdict ??= avoided
        ? !avoided.has(node)
        : this.answersHold(file, aspect) && (!this.isEdited(file) || (await this.survives(node, file)));
      if (!verdict) {
        for (let on: number | undefined = node; on !== undefined; on = reached.get(on))
          verdicts.set(on, false);
        return false;
      }
      const goOn = (files: number[] = [], as: number): void => {
        for (const other of files) if (!reached.has(nodeAt(other, as))) reached.set(nodeAt(other, as), node);
      };
      if (aspect === TREE) goOn(file.trees, TREE);
      if (aspect === TYPES) goOn(file.resolveTypes, TYPES);
      else if (aspect === OUTLINE || file.outlines) goOn(file.resolveImport, OUTLINE);
    }
    for (const node of reached.keys()) verdicts.set(node, true);
    return true;
  }

  private answersHold({ answers, path }: FileEvidence, aspect: number): boolean {
    return (
      (this.isHostSame ??= this.probesHold()) ||
      this.unpack(answers).every(
        ([method, answer, ...args]) =>
          method !== (resolutions[aspect] ?? method) ||
          answer === answerText(ask(this.present.host, method, [...args, path])),
      )
    );
  }

  /** Whether an aspect of an edited file holds for some reviews. What decides for which is noted. */
  private async survives(node: number, file: FileEvidence): Promise<boolean> {
    if (node % ASPECTS === TYPES) return false;
    if (!this.edited.has(node))
      this.edited.set(
        node,
        await (node % ASPECTS === TREE ? this.compareTree(file) : this.compareOutline(node, file)),
      );
    return !!this.edited.get(node);
  }

  private async compareOutline(node: number, file: FileEvidence): Promise<boolean> {
    const seekers = (this.seekers ??= new Map(this.unpack(this.evidence.seekers)));
    const key = (this.soughtKey ??= answerText([...seekers.keys()]));
    const { outline, words } =
      (await this.present.reply(file.path, key, (witness) => witness.outlineAt(file.path, seekers))) ?? {};
    const [before, now] = [new Set(this.unpack(file.words)), new Set(words)];
    for (const form of [...before, ...now]) {
      if (before.has(form) && now.has(form)) continue;
      const files = this.changedWords.get(form & WORD)?.files ?? new Set();
      this.changedWords.set(form & WORD, { files: files.add(node), verdicts: new Map() });
    }
    return outline === file.outline;
  }

  private async compareTree({ path, shape, facts }: FileEvidence): Promise<boolean> {
    if (shape === undefined) return true;
    const now = await this.present.reply(path, "shape", (witness) => witness.shapeAt(path));
    if (!now || !isInOrder(this.unpack(shape), now)) return false;
    const names = (this.names ??= this.unpack(this.evidence.names));
    for (const [question, name, answer, users] of this.unpack(facts)) {
      const about = names[name] as string;
      const holds = async (): Promise<boolean> =>
        answer ===
        (await this.present.reply(path, `${question} ${about}`, (witness) =>
          witness.answerAt(path, question, about),
        ));
      for (const user of users) if (!this.doubts.get(user)?.push(holds)) this.doubts.set(user, [holds]);
    }
    return true;
  }
}

/** Whether two shapes start alike, and the units that both have follow each other alike. */
function isInOrder(before: string[], now: string[]): boolean {
  const among = (units: string[], others: Set<string>): string =>
    units.filter((unit) => others.has(unit)).join();
  return before[0] === now[0] && among(before, new Set(now)) === among(now, new Set(before));
}
