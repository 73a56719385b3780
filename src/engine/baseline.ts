// Known findings. They are known by their code and the function around it, so lines may move.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { groupBy } from "../analysis/project/sorted.js";
import type { RuleName } from "../transforms/catalog.js";
import { causeOf, InputError } from "../workspace/errors.js";
import { objectOr, readJsonObject, type JsonObject } from "../workspace/json.js";
import { compareNames, isFile, relativeName } from "../workspace/paths.js";
import { writeAtomically } from "../workspace/write.js";
import { overlap, type PlainFinding } from "./findings.js";
import { formerNames } from "./former-names.js";
import { levels, type Settings } from "./settings.js";

const VERSION = 1;
/** In place of a scope that is no longer there. */
const ANY = "*";
const TEXT_FIELDS = ["file", "rule", "level", "scope", "code"] as const;

/** One known finding; `file` is relative to the baseline's folder. A bug that stands twice is listed twice. */
export type BaselineEntry = Record<(typeof TEXT_FIELDS)[number], string>;

type Traits = Pick<BaselineEntry, "rule" | "level" | "scope" | "code">;

export class Baseline {
  private readonly byFile: Map<string, BaselineEntry[]>;

  private constructor(
    readonly path: string,
    entries: BaselineEntry[],
  ) {
    this.byFile = groupBy(entries, ({ file }) => resolve(dirname(path), file));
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

/**
 * Each entry excuses one place: in its own function or, if that has been renamed, in any. The closest matches are
 * made first, since another version may have given the place another level, rule or span.
 */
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
  const unused = new Set(
    entries.map((entry) => ({ ...entry, scope: isGone(entry.scope) ? ANY : entry.scope })),
  );
  const open = (): PlainFinding[] => findings.filter((finding) => !known.has(finding));
  function excuse(finding: PlainFinding, entry: BaselineEntry | undefined): void {
    if (entry && unused.delete(entry)) known.add(finding);
  }

  for (const fields of [["rule", "level"], ["rule"], []] as const) {
    const keyOf = (traits: Traits, scope = traits.scope): string =>
      [...fields.map((field) => traits[field]), scope, essence(traits.code)].join();
    const byKey = groupBy(unused, keyOf);
    for (const finding of open())
      excuse(finding, byKey.get(keyOf(finding))?.pop() ?? byKey.get(keyOf(finding, ANY))?.pop());
  }

  const moved = [...unused].map((entry) => ({ entry, code: essence(entry.code) }));
  for (const finding of moved.length > 0 ? open() : []) {
    const [flagged, site] = [
      essence(finding.code),
      essence(text.slice(finding.site.start, finding.site.end)),
    ];
    const match = moved.find(
      ({ entry, code }) =>
        unused.has(entry) &&
        (entry.scope === ANY || entry.scope === finding.scope) &&
        (site.includes(code) || code.includes(flagged)),
    );
    excuse(finding, match?.entry);
  }

  // A rule that is newer than the baseline has nothing to add to a place that is known.
  const isNewer = (rule: RuleName): boolean =>
    !(rule in formerNames) && !entries.some((entry) => entry.rule === rule);
  const places = [...known];
  for (const finding of open().filter(({ rule }) => isNewer(rule))) {
    if (places.some(({ site }) => overlap(site, finding.site))) known.add(finding);
  }
  return known;
}
