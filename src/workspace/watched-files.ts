// For a process that outlives edits, such as an editor's: tells whether anything that was looked at has changed.
import { diskFiles, type Files } from "./files.js";
import { statOf } from "./paths.js";

/** A folder's own times change with every file that comes and goes in it, which is no concern here. */
function stampOf(path: string): string {
  const stats = statOf(path);
  return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : String(!!stats);
}

export class WatchedFiles implements Files {
  private readonly disk = diskFiles();
  private readonly stamps = new Map<string, string>();

  readonly read = (path: string): Buffer => this.disk.read(this.watch(path));
  readonly kindOf: Files["kindOf"] = (path) => this.disk.kindOf(this.watch(path));
  readonly realPath = this.disk.realPath;
  readonly glob = this.disk.glob;
  readonly included = this.disk.included;

  watch(path: string): string {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    return path;
  }

  get size(): number {
    return this.stamps.size;
  }

  haveChanged(): boolean {
    for (const [path, stamp] of this.stamps) if (stampOf(path) !== stamp) return true;
    return false;
  }
}
