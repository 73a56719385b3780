// Where a run's code comes from, and where the rewritten code goes: the disk, git's index, or stdin and stdout.
import { readSync } from "node:fs";
import { resolve } from "node:path";
import { findInputs, type Inputs } from "../engine/inputs.js";
import type { FileResult } from "../engine/results.js";
import { applyEdits } from "../rewrite/edit.js";
import { decode, encode } from "../workspace/encoding.js";
import { InputError } from "../workspace/errors.js";
import { exclusion } from "../workspace/globs.js";
import { readBytes, sourceOf, whyNotSource } from "../workspace/sources.js";
import { rewriteFile } from "../workspace/write.js";
import { printableLines, stdout, whenReady } from "./output.js";
import type { Plan } from "./plan.js";

export interface Store extends Inputs {
  /** Throws if the result's edits cannot be made. */
  save(result: FileResult): void;
  /** Called once, after the last `save`. */
  close?(): void;
}

function edited(bytes: Buffer, { path, edits = [] }: FileResult): Buffer {
  const { text, encoding } = sourceOf(path, bytes);
  return encode({ text: applyEdits(text, edits), encoding });
}

export function openStore(plan: Plan): Store {
  const { options, cwd } = plan;
  if (options.stdinFilename !== undefined) return fromStdin(resolve(cwd, options.stdinFilename), plan);
  const inputs = findInputs(plan, options);
  return {
    ...inputs,
    save(result) {
      if (inputs.index?.differs(result.path))
        throw new InputError("it is partly staged; stage or stash its other changes first");
      rewriteFile(result.path, result.digest ?? "", (bytes) => edited(bytes, result));
    },
  };
}

function fromStdin(path: string, { exclude, writes }: Plan): Store {
  const input = readStdin();
  let output = input;
  const why = exclusion(exclude)(path) ? "it is excluded" : whyNotSource(path);
  return {
    files: why ? [] : [path],
    named: new Set([path]),
    remarks: why ? [{ path, severity: "note", message: `passed over: ${why}` }] : [],
    readBytes: (wanted) => (wanted === path ? input : readBytes(wanted)),
    save(result) {
      output = edited(input, result);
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
