// Known findings. They are known by their code and the function around it, so lines may move.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { causeOf, InputError } from "../workspace/errors.js";
import { objectOr, readJsonObject, type JsonObject } from "../workspace/json.js";
import { compareNames, isFile, relativeName } from "../workspace/paths.js";
import { writeAtomically } from "../workspace/write.js";
import type { PlainFinding } from "./findings.js";
import { levels, type Settings } from "./settings.js";

const VERSION = 1;
const TEXT_FIELDS = ["file", "rule", "level", "scope", "code"] as const;

/** One known finding; `file` is relative to the baseline's folder. A bug that stands twice is listed twice. */
export type BaselineEntry = Record<(typeof TEXT_FIELDS)[number], string>;

type Traits = Pick<BaselineEntry, "rule" | "level" | "scope" | "code">;

export class Baseline {
  private readonly byFile = new Map<string, BaselineEntry[]>();

  private constructor(
    readonly path: string,
    entries: BaselineEntry[],
  ) {
    for (const entry of entries) {
      const file = resolve(dirname(path), entry.file);
      const siblings = this.byFile.get(file);
      if (siblings) siblings.push(entry);
      else this.byFile.set(file, [entry]);
    }
  }

  /** An error's message does not name the file. */
  static read(path: string, { mayBeMissing }: { mayBeMissing: boolean }): Baseline {
    if (existsSync(path)) return new Baseline(path, entriesIn(readJsonObject(path)));
    if (mayBeMissing) return new Baseline(path, []);
    throw new InputError("the baseline does not exist; create it with --update-baseline");
  }

  entriesFor(path: string): BaselineEntry[] {
    return this.byFile.get(path) ?? [];
  }

  /** Replaces a file's entries, but for those that a run with these settings could not have found. */
  update(path: string, findings: readonly Traits[], { rules, level }: Settings): void {
    const unsought: string[] = levels.slice(levels.indexOf(level) + 1);
    const kept = this.entriesFor(path).filter(
      (entry) => !rules.some((rule) => rule === entry.rule) || unsought.includes(entry.level),
    );
    const file = relativeName(dirname(this.path), path);
    const found = findings.map(({ rule, level, scope, code }) => ({
      file,
      rule,
      level,
      scope,
      code: code.replace(/\s+/g, " "),
    }));
    if (kept.length + found.length > 0) this.byFile.set(path, [...kept, ...found]);
    else this.byFile.delete(path);
  }

  /** Drops the files that are gone, and says how many entries are left. */
  save(): number {
    const sortKey = (entry: BaselineEntry): string => TEXT_FIELDS.map((field) => entry[field]).join("\0");
    const findings = [...this.byFile]
      .flatMap(([path, entries]) => (isFile(path) ? entries : []))
      .sort((a, b) => compareNames(sortKey(a), sortKey(b)));
    try {
      writeAtomically(this.path, Buffer.from(`${JSON.stringify({ version: VERSION, findings }, null, 2)}\n`));
    } catch (error) {
      throw new InputError(`not written: ${causeOf(error)}`);
    }
    return findings.length;
  }
}

function entriesIn(json: JsonObject): BaselineEntry[] {
  const { version, findings } = json;
  if (Object.keys(json).length === 0) return [];
  if (typeof version === "number" && version > VERSION) {
    throw new InputError(`this baseline has version ${version}, which needs a newer iterfix`);
  }
  if (version !== VERSION || !Array.isArray(findings)) {
    throw new InputError(`it is not an iterfix baseline, which has "version": ${VERSION} and "findings"`);
  }
  for (const [index, entry] of findings.entries()) {
    const missing = TEXT_FIELDS.find((field) => typeof objectOr(entry)[field] !== "string");
    if (missing) throw new InputError(`finding ${index + 1} of the baseline has no "${missing}"`);
  }
  return findings as BaselineEntry[];
}

/** Without what a formatter may change: spaces, the kind of quotes, semicolons and trailing commas. */
const essence = (code: string): string =>
  code
    .replace(/[\s;]+/g, "")
    .replace(/['`]/g, '"')
    .replace(/,(?=[)\]}])|\((\w+)\)(?==>)/g, "$1");

/** Each entry excuses one finding: in its own function or, if that has been renamed, in any. */
export function knownAmong(
  findings: readonly PlainFinding[],
  entries: readonly BaselineEntry[],
  text: string,
): Set<PlainFinding> {
  const known = new Set<PlainFinding>();
  if (entries.length === 0) return known;
  const names = new Set(text.match(/[#\p{ID_Continue}$]+/gu));
  const isGone = (scope: string): boolean =>
    scope !== "" && scope.split(".").some((name) => !names.has(name));
  const keyOf = ({ rule, level, code }: Traits, scope: string): string =>
    [rule, level, scope, essence(code)].join();
  const unused = new Map<string, number>();
  for (const entry of entries) {
    const key = keyOf(entry, isGone(entry.scope) ? "*" : entry.scope);
    unused.set(key, (unused.get(key) ?? 0) + 1);
  }
  for (const finding of findings) {
    const key = [keyOf(finding, finding.scope), keyOf(finding, "*")].find((key) => unused.get(key));
    if (key === undefined) continue;
    unused.set(key, (unused.get(key) ?? 0) - 1);
    known.add(finding);
  }
  return known;
}
