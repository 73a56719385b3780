// The files as TypeScript is shown them. A workspace's packages seem installed, whether or not they are.
import { join, normalize } from "node:path";
import type { ts } from "ts-morph";
import { decode } from "./encoding.js";
import { attempt } from "./errors.js";
import type { Files } from "./files.js";
import type { Packages } from "./packages.js";
import { withSlashes } from "./paths.js";

const IN_MODULES = /^(.*)\/node_modules(?:\/((?:@[^/]+\/)?[^/]+))?\/?$/;
const IN_PACKAGE = /^(.*)\/node_modules\/((?:@[^/]+\/)?[^/@][^/]*)(\/.*)?$/;

/** `substitute` may put another file in the place of one that is asked for, or none. */
export function compilerFiles(
  files: Files,
  packages: Packages,
  substitute: (path: string) => string | undefined = (path) => path,
): ts.ModuleResolutionHost & { realpath(path: string): string } {
  function linked(path: string): string {
    const [, root, name, rest = ""] = IN_PACKAGE.exec(withSlashes(path)) ?? [];
    const member = root === undefined ? undefined : packages.membersOf(normalize(root || "/")).get(name);
    return member ? join(member, rest) : normalize(path);
  }
  function locate(path: string): string | undefined {
    const found = substitute(linked(path));
    return found !== undefined && files.kindOf(found) === "file" ? found : undefined;
  }
  return {
    fileExists: (path) => locate(path) !== undefined,
    // This only spares TypeScript its many guesses within a package that is not there.
    directoryExists(path) {
      const [, root, name] = IN_MODULES.exec(withSlashes(path)) ?? [];
      if (root === undefined || files.kindOf(linked(path)) === "folder") return true;
      return (!name || name.startsWith("@")) && packages.membersOf(normalize(root || "/")).size > 0;
    },
    realpath: (path) => files.realPath(locate(path) ?? linked(path)),
    readFile: (path) => attempt(() => decode(files.read(linked(path))).text),
  };
}
