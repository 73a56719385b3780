// Replaces a file whole or not at all. write-file-atomic would do, but that it takes a short write,
// as on a full disk, for a whole one, and cannot look at the old file again just before the swap.
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { dirname, join } from "node:path";
import { attempt, InputError } from "./errors.js";
import { statOf } from "./paths.js";

export const digestOf = (content: Uint8Array | string): string =>
  process.getBuiltinModule("node:crypto").hash("sha256", content, "base64");

/** Rewrites a file, unless its content is no longer the one with this digest. */
export function rewriteFile(path: string, digest: string, rewrite: (bytes: Buffer) => Buffer): void {
  function readUnchanged(): Buffer {
    const bytes = readFileSync(path);
    if (digestOf(bytes) !== digest) throw new InputError("it changed after it was read; run iterfix again");
    return bytes;
  }
  writeAtomically(path, rewrite(readUnchanged()), readUnchanged);
}

/** Keeps the mode, the owner and any symbolic link. `beforeSwap` may throw to call it off. */
export function writeAtomically(path: string, bytes: Buffer, beforeSwap?: () => void): void {
  const old = statOf(path);
  const target = old ? realpathSync.native(path) : path;
  // A rename would replace a read-only file too.
  if (old) accessSync(target, constants.W_OK);
  const temporary = join(
    dirname(target),
    `.iterfix-${process.getBuiltinModule("node:crypto").randomBytes(6).toString("hex")}.tmp`,
  );
  const descriptor = openSync(temporary, "wx", old ? 0o600 : 0o666);
  try {
    try {
      writeFileSync(descriptor, bytes);
      if (old) copyPermissions(old, descriptor);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    beforeSwap?.();
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

function copyPermissions({ uid, gid, mode }: Stats, descriptor: number): void {
  // Only root may give a file away; for anyone else it becomes their own, as with any editor.
  attempt(() => fchownSync(descriptor, uid, gid));
  fchmodSync(descriptor, mode & 0o7777);
}
