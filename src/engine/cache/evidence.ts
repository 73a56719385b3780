// What a set of results rests on: each file that was read, and each answer that the host gave.
import type { Codebase } from "../../analysis/project/codebase.js";
import type { Outline } from "../../analysis/project/outline.js";
import { attempt } from "../../workspace/errors.js";
import { diskFiles } from "../../workspace/files.js";
import { createHost, type WorkspaceHost } from "../../workspace/host.js";
import { digestOf } from "../../workspace/write.js";

/** Each of these takes the path of the file that it is about as its last argument. */
export type Question = Exclude<keyof WorkspaceHost, "read" | "readBytes">;

export interface FileEvidence {
  digest?: string;
  /** The question, its answer and any other argument, for the questions about this file. */
  answers: [Question, string, ...string[]][];
  outline?: string;
  /** As in the codebase's `Uses`. */
  trees?: string[];
  outlines?: boolean;
  types?: boolean;
}

export interface Evidence {
  files: Record<string, FileEvidence>;
  /** The words that were looked for in outlines. Other words can come and go without changing an answer. */
  words: number[];
}

const UNREADABLE = "unreadable";

export const digestAt = (path: string, readBytes: (path: string) => Buffer): string =>
  attempt(() => digestOf(readBytes(path))) ?? UNREADABLE;

const digests = new WeakMap<object, string>();

/** A path stays as it is, so that it can be followed. */
export function answerText(answer: unknown): string {
  if (typeof answer !== "object" || answer === null) return String(answer ?? "");
  if (!digests.has(answer)) {
    const json = JSON.stringify(answer);
    digests.set(answer, json.length < 44 ? json : digestOf(Buffer.from(json)));
  }
  return digests.get(answer) ?? "";
}

export const outlineText = (outline: Outline | undefined, asked: ReadonlySet<number>): string =>
  answerText(
    outline && [
      outline.specifiers,
      outline.hasStars,
      [...outline.words.filter((word) => word !== 0 && asked.has(word)).sort()],
    ],
  );

/** A host that notes all that passes through it. */
export class Recorder {
  readonly host: WorkspaceHost;
  private readonly files: Evidence["files"] = {};

  constructor(project: string | undefined, readBytes: (path: string) => Buffer) {
    const read = (path: string): Buffer => {
      let digest = UNREADABLE;
      try {
        const bytes = readBytes(path);
        digest = digestOf(bytes);
        return bytes;
      } finally {
        const file = this.about(path);
        file.digest = (file.digest ?? digest) === digest ? digest : "changed during the run";
      }
    };
    const host = createHost({ project, files: diskFiles(read) });
    const asked = new Set<string>();
    // Every method is wrapped, so that a new one cannot be forgotten.
    const questions = Object.keys(host).filter((name) => !name.startsWith("read")) as Question[];
    const noting =
      (question: Question) =>
      (...args: string[]) => {
        const answer = ask(host, question, args);
        const key = [question, ...args].join("\0");
        if (!asked.has(key))
          this.about(args.at(-1) ?? "").answers.push([question, answerText(answer), ...args.slice(0, -1)]);
        asked.add(key);
        return answer;
      };
    this.host = { ...host, ...Object.fromEntries(questions.map((question) => [question, noting(question)])) };
  }

  evidence(codebase: Codebase | undefined): Evidence {
    const words = codebase?.wordsSought ?? new Set();
    for (const [path, { trees, ...others }] of codebase?.uses ?? [])
      Object.assign(this.about(path), others, { trees: [...trees] });
    for (const [path, outline] of codebase?.outlines ?? [])
      this.about(path).outline = outlineText(outline, words);
    return { files: this.files, words: [...words] };
  }

  private about(path: string): FileEvidence {
    return (this.files[path] ??= { answers: [] });
  }
}

export const ask = (host: WorkspaceHost, question: Question, args: string[]): unknown =>
  (host[question] as (...args: string[]) => unknown)(...args);
