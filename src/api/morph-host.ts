// Shows the analysis a caller's ts-morph Project: its unsaved text, its file system and its compiler options.
import { dirname, resolve } from "node:path";
import type { ts } from "ts-morph";
import type { Host } from "../analysis/project/host.js";
import { diskFiles } from "../workspace/files.js";
import { createHost } from "../workspace/host.js";
import type { MorphProject } from "./types.js";

export function hostOf(project: MorphProject): Host {
  const system = project.getFileSystem();
  const texts = new Map(
    project.getSourceFiles().map((file) => [resolve(file.getFilePath()), file.getFullText()]),
  );
  const folders = new Set([...texts.keys()].map(dirname));
  const options = project.getCompilerOptions() as ts.CompilerOptions;
  const path = typeof options.configFilePath === "string" ? resolve(options.configFilePath) : "";
  return createHost({
    // Without a tsconfig, TypeScript would not know where `paths` start.
    project:
      Object.keys(options).length > 0
        ? { path, options: { pathsBasePath: system.getCurrentDirectory(), ...options } }
        : undefined,
    files: {
      ...diskFiles(),
      read: (path) => Buffer.from(texts.get(path) ?? system.readFileSync(path)),
      kindOf(path) {
        if (texts.has(path) || system.fileExistsSync(path)) return "file";
        return folders.has(path) || system.directoryExistsSync(path) ? "folder" : undefined;
      },
      realPath: (path) => (texts.has(path) ? path : resolve(system.realpathSync(path))),
    },
  });
}
