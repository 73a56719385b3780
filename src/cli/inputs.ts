// Where a run's code comes from, and where the rewritten code goes: the disk, git's index, or stdin and stdout.
import { readSync } from "node:fs";
import { resolve } from "node:path";
import { editBytes } from "../engine/file-reviewer.js";
import type { FileResult } from "../engine/results.js";
import { decode } from "../workspace/encoding.js";
import { InputError } from "../workspace/errors.js";
import { changedSince, readIndex } from "../workspace/git.js";
import { exclusion } from "../workspace/globs.js";
import { selectFiles, type Selection } from "../workspace/selection.js";
import { isSourceName, readBytes, refuseIfTooLarge } from "../workspace/sources.js";
import { rewriteFile } from "../workspace/write.js";
import { printableLines, stdout, whenReady } from "./output.js";
import type { Plan } from "./plan.js";

export interface Inputs extends Selection {
  readBytes(path: string): Buffer;
  /** Throws if the change cannot be made. */
  save(path: string, change: NonNullable<FileResult["change"]>): void;
  /** Called once, after the last `save`. */
  close?(): void;
}

const saveToDisk: Inputs["save"] = (path, { digest, edits }) =>
  rewriteFile(path, digest, (bytes) => editBytes(bytes, edits));

export function openInputs(plan: Plan): Inputs {
  const { options, cwd, exclude, project } = plan;
  if (options.stdinFilename !== undefined) return fromStdin(resolve(cwd, options.stdinFilename), plan);
  const request = { cwd, paths: options.paths, exclude, project };
  if (!options.staged) {
    const among = options.since === undefined ? undefined : changedSince(cwd, options.since);
    return { ...selectFiles({ ...request, among }), readBytes, save: saveToDisk };
  }
  const index = readIndex(cwd);
  return {
    ...selectFiles({ ...request, among: index.staged }),
    readBytes: index.readBytes,
    save(path, change) {
      if (index.differs(path))
        throw new InputError("it is partly staged; stage or stash its other changes first");
      saveToDisk(path, change);
    },
  };
}

function fromStdin(path: string, { exclude, writes }: Plan): Inputs {
  const input = readStdin();
  let output = input;
  return {
    files: isSourceName(path) && !exclusion(exclude)(path) ? [path] : [],
    failures: [],
    readBytes(wanted) {
      if (wanted !== path) return readBytes(wanted);
      refuseIfTooLarge(input.length);
      return input;
    },
    save(_, { edits }) {
      output = editBytes(input, edits);
    },
    // An editor puts this in place of its buffer, so text that cannot be rewritten comes back as it was.
    close() {
      if (writes) stdout.write(stdout.isTerminal ? printableLines(decode(output).text) : output);
    },
  };
}

/** Fills as much of the buffer as has arrived; 0 at the end. */
export const readFromStdin = (buffer: Buffer): number => whenReady(() => readSync(0, buffer));

function readStdin(): Buffer {
  const chunks: Buffer[] = [];
  const buffer = Buffer.alloc(1 << 16);
  for (let length; (length = readFromStdin(buffer)) > 0;)
    chunks.push(Buffer.from(buffer.subarray(0, length)));
  return Buffer.concat(chunks);
}
