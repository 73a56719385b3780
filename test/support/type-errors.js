import { dirname, join } from "node:path";
import { createRequire } from "node:module";
import { ts } from "ts-morph";

// ts-morph's compiler comes without library files on disk.
const libraries = dirname(createRequire(import.meta.url).resolve("typescript"));
const parsed = new Map();

/** The type errors of files that are given as a Map of path to text, by path. */
export function typeErrors(files, options) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile, fileExists } = host;
  host.getDefaultLibLocation = () => libraries;
  host.getDefaultLibFileName = () => join(libraries, ts.getDefaultLibFileName(options));
  host.fileExists = (path) => files.has(path) || fileExists(path);
  host.getSourceFile = (path, language) => {
    if (files.has(path)) return ts.createSourceFile(path, files.get(path), language);
    if (!parsed.has(path)) parsed.set(path, getSourceFile(path, language));
    return parsed.get(path);
  };
  const program = ts.createProgram([...files.keys()], { ...options, noEmit: true }, host);
  const describe = ({ code, messageText }) =>
    `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
  return new Map(
    [...files.keys()].map((path) => [
      path,
      program.getSemanticDiagnostics(program.getSourceFile(path)).map(describe),
    ]),
  );
}
