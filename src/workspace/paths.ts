import { closeSync, existsSync, openSync, readSync, statSync, type Stats } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { attempt } from "./errors.js";

export const withSlashes = (path: string): string => (sep === "/" ? path : path.replaceAll(sep, "/"));

/** Both must be absolute and normalised. */
export const relativeName = (folder: string, path: string): string =>
  withSlashes(path.startsWith(folder + sep) ? path.slice(folder.length + 1) : relative(folder, path));

export function isWithin(folder: string, path: string): boolean {
  const name = relativeName(folder, path);
  return name !== ".." && !name.startsWith("../") && !isAbsolute(name);
}

export const statOf = (path: string): Stats | undefined =>
  attempt(() => statSync(path, { throwIfNoEntry: false }));

export const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false;

/** Computes each answer once. */
export function cached<T>(compute: (key: string) => T): (key: string) => T {
  const answers = new Map<string, T>();
  return (key) => {
    const known = answers.get(key);
    if (known !== undefined || answers.has(key)) return known as T;
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/** Makes a cached search for the first answer that a folder, or one above it, gives. */
export function nearest<T>(look: (folder: string) => T | undefined): (folder: string) => T | undefined {
  const search: (folder: string) => T | undefined = cached(
    (folder) => look(folder) ?? (dirname(folder) === folder ? undefined : search(dirname(folder))),
  );
  return search;
}

/** The top of the git work tree that holds a folder. */
export const repositoryOf = nearest((folder) => (existsSync(join(folder, ".git")) ? folder : undefined));

/** Orders names alike in every locale. */
export const compareNames = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** Reads as much of a file as fits in a buffer, and says where it ends there. */
export function readInto(buffer: Buffer, path: string, start = 0): number {
  const descriptor = openSync(path, "r");
  try {
    let end = start;
    for (let more; (more = readSync(descriptor, buffer, end, buffer.length - end, null)) > 0;) end += more;
    return end;
  } finally {
    closeSync(descriptor);
  }
}
