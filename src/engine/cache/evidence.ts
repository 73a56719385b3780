// What a set of results rests on: each file that was read, each answer that the host gave, and each fact that was used.
import { attempt } from "../../workspace/errors.js";
import { diskFiles, type Files } from "../../workspace/files.js";
import { createHost, type WorkspaceHost } from "../../workspace/host.js";
import { digestOf } from "../../workspace/write.js";

/** The index of a list among the `packs`. It is parsed only if it is needed, which most are not. */
export type Packed<T> = number & { holds?: T };
export type Unpack = <T>(pack: Packed<T[]> | undefined) => T[];

/** A method of the host or of its files, what it gave, and its arguments. */
export type Call = [method: string, answer: string, ...args: unknown[]];

/** A question about a file, its name as an index of `names`, its answer, and the files whose review used it. */
export type UsedFact = [question: string, name: number, answer: string, users: number[]];

/** Files are named by their index. */
export interface FileEvidence {
  path: string;
  digest?: string;
  /** The host's answers about it, without the last argument, which is its path; and the files that they led to. */
  answers?: Packed<Call[]>;
  resolveImport?: number[];
  resolveTypes?: number[];
  /** As in the codebase's `Uses`. */
  trees?: number[];
  outlines?: boolean;
  /** The files whose imports the type checker read for this one's review. */
  types?: number[];
  outline?: string;
  /** Those of the words in its outline that were sought. */
  words?: Packed<number[]>;
  /** Missing if no other file's review has used its tree; empty if it had none. */
  shape?: Packed<string[]>;
  facts?: Packed<UsedFact[]>;
}

export interface Evidence {
  files: FileEvidence[];
  packs: string[];
  /** The looks at the disk from which the host's answers follow. */
  probes: Packed<Call[]>;
  names?: Packed<string[]>;
  /** Each word that was sought in outlines, with the files whose review sought it. */
  seekers?: Packed<[word: number, users: number[]][]>;
}

const UNREADABLE = "unreadable";

export const digestAt = (path: string, readBytes: (path: string) => Buffer): string =>
  attempt(() => digestOf(readBytes(path))) ?? UNREADABLE;

export const shortened = (text: string): string => (text.length < 22 ? text : digestOf(text).slice(0, 22));

const digests = new WeakMap<object, string>();

/** A path stays as it is, so that it can be followed. */
export function answerText(answer: unknown): string {
  if (typeof answer !== "object" || answer === null) return String(answer ?? "");
  if (!digests.has(answer)) digests.set(answer, shortened(JSON.stringify(answer)));
  return digests.get(answer) ?? "";
}

export const ask = (subject: object, method: string, args: unknown[]): unknown =>
  (subject as Record<string, (...args: unknown[]) => unknown>)[method]?.(...args);

/** Every method but those that read is wrapped, so that a new one cannot be forgotten. */
function noting<T extends object>(subject: T, note: (call: Call) => void, around = ask): T {
  const wrapped = Object.keys(subject)
    .filter((method) => !method.startsWith("read"))
    .map((method) => [
      method,
      (...args: unknown[]) => {
        const answer = around(subject, method, args);
        note([method, answerText(answer), ...args]);
        return answer;
      },
    ]);
  return { ...subject, ...Object.fromEntries(wrapped) };
}

/** A host that notes all that passes through it. */
export class Recorder {
  readonly host: WorkspaceHost;
  readonly files: FileEvidence[] = [];
  private readonly indices = new Map<string, number>();
  private readonly answers = new Map<string, Set<string>>();
  /** As JSON, which takes less room. */
  private readonly probes = new Set<string>();
  private readonly packs: string[] = [];

  constructor(project: string | undefined, readBytes: (path: string) => Buffer) {
    let isAnswering = false;
    const read = (path: string): Buffer => {
      let digest = UNREADABLE;
      try {
        const bytes = readBytes(path);
        digest = digestOf(bytes);
        return bytes;
      } finally {
        if (isAnswering) this.probes.add(JSON.stringify(["read", digest, path]));
        else
          this.about(path).digest =
            (this.about(path).digest ?? digest) === digest ? digest : "changed during the run";
      }
    };
    const files: Files = noting(diskFiles(read), (call) => this.probes.add(JSON.stringify(call)));
    const noteAnswer = (call: Call): void => {
      const path = call.pop() as string;
      const [method, to] = call;
      const text = JSON.stringify(call);
      const known = this.answers.get(path) ?? new Set();
      if (known.has(text)) return;
      this.answers.set(path, known.add(text));
      if (to && (method === "resolveImport" || method === "resolveTypes"))
        (this.about(path)[method] ??= []).push(this.indexOf(to));
    };
    this.host = noting(createHost({ project, files }), noteAnswer, (...question) => {
      isAnswering = true;
      const answer = ask(...question);
      isAnswering = false;
      return answer;
    });
  }

  evidence(): Evidence {
    const joined = (calls: Set<string>): number => this.packs.push(`[${[...calls].join()}]`) - 1;
    for (const [path, calls] of this.answers) this.about(path).answers = joined(calls);
    return { files: this.files, packs: this.packs, probes: joined(this.probes) };
  }

  pack<T>(list: T[]): Packed<T[]> {
    return this.packs.push(JSON.stringify(list)) - 1;
  }

  indexOf(path: string): number {
    if (!this.indices.has(path)) this.indices.set(path, this.files.push({ path }) - 1);
    return this.indices.get(path) as number;
  }

  about(path: string): FileEvidence {
    return this.files[this.indexOf(path)] as FileEvidence;
  }
}
