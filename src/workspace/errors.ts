/** A fault in what the user gave us. Its message is shown as it is, with no stack trace. */
export class InputError extends Error {}

const causes: Record<string, string> = {
  EACCES: "permission denied",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EISDIR: "it is a folder",
  ELOOP: "its symbolic links form a loop",
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "no such file or folder",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
};

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? "";

export const causeOf = (error: unknown): string =>
  causes[codeOf(error)] ?? (error instanceof Error ? error.message : String(error));

/** For what may fail without that being anyone's concern. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Puts a file's or a key's name before the message of any InputError. */
export function concerning<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}
