// The cache's files. One that is damaged, missing or cannot be written is no error: its work is done again.
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import { attempt } from "./errors.js";
import { statOf } from "./paths.js";
import { digestOf } from "./write.js";

const NEWLINE = 0x0a;
const MOST_RECORDS = 12;
const MOST_BYTES = 256 << 20;
const MOST_IDLE_MS = 30 * 24 * 60 * 60 * 1000;

/** The folder may be one that the user has other files in, so pruning goes by this. */
const RECORD = /^iterfix-[0-9a-f]{24}-\w+\.cache(?:\.tmp)?$/;

function cacheFolder(): string {
  const { ITERFIX_CACHE_DIR, XDG_CACHE_HOME = "", LOCALAPPDATA } = process.env;
  if (ITERFIX_CACHE_DIR) return resolve(ITERFIX_CACHE_DIR);
  if (isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, "iterfix");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "iterfix", "Cache");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "iterfix");
}

/** The records that are stored under one key. */
export class Shelf {
  /** The newest first. */
  readonly names: string[];
  private readonly folder = attempt(cacheFolder);
  private readonly prefix: string;
  private readonly kept = new Set<string>();

  constructor(digest: string) {
    this.prefix = `iterfix-${Buffer.from(digest, "base64").toString("hex", 0, 12)}-`;
    this.names = this.all()
      .filter((name) => name.startsWith(this.prefix) && name.endsWith(".cache"))
      .sort()
      .reverse();
  }

  /** A record's lines of JSON, each parsed when it is asked for. In a damaged one, all are empty lists. */
  read(name: string): (line: number) => unknown {
    const bytes = attempt(() => readFileSync(this.pathOf(name))) ?? Buffer.alloc(0);
    const ends = [bytes.indexOf(NEWLINE)];
    if (bytes.toString("latin1", 0, ends[0]) !== digestOf(bytes.subarray(bytes.indexOf(NEWLINE) + 1)))
      return () => [];
    return (line) => {
      while (ends.length < line + 2) ends.push(bytes.indexOf(NEWLINE, (ends.at(-1) ?? 0) + 1));
      return JSON.parse(bytes.toString("utf8", ends[line], ends[line + 1]));
    };
  }

  /** Marks a record as still of use. */
  keep(name: string): void {
    if (!this.kept.has(name)) attempt(() => utimesSync(this.pathOf(name), new Date(), new Date()));
    this.kept.add(name);
  }

  add(lines: readonly string[]): void {
    const { folder } = this;
    if (folder === undefined) return;
    // One string of all the lines would take twice the room again.
    const json = Buffer.alloc(
      lines.reduce((size, line) => size + Buffer.byteLength(line) + 1, 0),
      NEWLINE,
    );
    lines.reduce((at, line) => at + json.write(line, at) + 1, 0);
    const path = this.pathOf(
      `${this.prefix}${Date.now().toString(36)}${Math.random().toString(36).slice(2)}.cache`,
    );
    attempt(() => {
      // Records quote the user's code.
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeFileSync(`${path}.tmp`, `${digestOf(json)}\n`, { mode: 0o600 });
      appendFileSync(`${path}.tmp`, json);
      renameSync(`${path}.tmp`, path);
    });
    attempt(() => this.prune());
  }

  /** A record is worth more the larger it is, and the more lately it was used. */
  private prune(): void {
    const records = this.all().map((name) => {
      const { size = 0, mtimeMs = 0 } = statOf(this.pathOf(name)) ?? {};
      return { name, size, idle: Math.max(1, Date.now() - mtimeMs) };
    });
    let [count, bytes] = [0, 0];
    for (const { name, size, idle } of records.sort((a, b) => b.size / b.idle - a.size / a.idle)) {
      const isSurplus = name.startsWith(this.prefix) && ++count > MOST_RECORDS;
      if (isSurplus || idle > MOST_IDLE_MS || bytes + size > MOST_BYTES)
        rmSync(this.pathOf(name), { force: true });
      else bytes += size;
    }
  }

  private all(): string[] {
    return (attempt(() => readdirSync(this.folder ?? "")) ?? []).filter((name) => RECORD.test(name));
  }

  private pathOf(name: string): string {
    return join(this.folder ?? "", name);
  }
}
