// The .gitignore files that apply in a folder. No repository is needed, and git is not run.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Ignore } from "ignore";
import { decode } from "./encoding.js";
import { loadIgnore } from "./libraries.js";
import { isFile, relativeName, repositoryOf } from "./paths.js";

interface Layer {
  folder: string;
  text: string;
}

export class Gitignore {
  private readonly top: string;
  private readonly rules: Ignore | undefined;

  /** Outermost first. */
  private constructor(private readonly layers: Layer[]) {
    this.top = layers[0]?.folder ?? "";
    if (layers.length === 0) return;
    const patterns = layers.flatMap(({ folder, text }) => rebase(text, relativeName(this.top, folder)));
    this.rules = loadIgnore()({ ignorecase: false, allowRelativePaths: true }).add(patterns);
  }

  /** What a folder inherits. One that is itself ignored was asked for by name, and inherits nothing. */
  static above(folder: string, cwd: string): Gitignore {
    const top = repositoryOf(folder) ?? (relativeName(cwd, folder).startsWith("..") ? folder : cwd);
    const layers: Layer[] = [];
    for (let inner = folder; inner !== top && inner !== dirname(inner); inner = dirname(inner)) {
      layers.unshift(...layerOf(dirname(inner)));
    }
    const inherited = new Gitignore([...layerOf(top, ".git/info/exclude"), ...layers]);
    return folder !== top && inherited.ignores(folder, true) ? new Gitignore([]) : inherited;
  }

  /** With the folder's own .gitignore added. */
  enter(folder: string): Gitignore {
    return new Gitignore([...this.layers, ...layerOf(folder)]);
  }

  ignores(path: string, isFolder: boolean): boolean {
    return this.rules?.ignores(relativeName(this.top, path) + (isFolder ? "/" : "")) ?? false;
  }
}

function layerOf(folder: string, name = ".gitignore"): Layer[] {
  const path = join(folder, name);
  try {
    const text = isFile(path) ? decode(readFileSync(path)).text : "";
    return /^[^#\s]/m.test(text) ? [{ folder, text }] : [];
  } catch {
    // Git, too, goes on without a file that it cannot read.
    return [];
  }
}

/** Rewrites a subfolder's patterns as the top folder would put them, so that they can override its own. */
function rebase(text: string, subfolder: string): string[] {
  const patterns = text.split(/\r?\n/).filter((line) => line.trim() !== "" && !line.startsWith("#"));
  if (subfolder === "") return patterns;
  const prefix = subfolder.replace(/[\\*?[\]]/g, "\\$&");
  return patterns.map((line) => {
    const [, negation = "", pattern = ""] = /^(!?)(.*)/s.exec(line) ?? [];
    const isAnchored = pattern.trimEnd().slice(0, -1).includes("/");
    return `${negation}/${prefix}/${isAnchored ? pattern.replace(/^\//, "") : `**/${pattern}`}`;
  });
}
