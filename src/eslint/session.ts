// What lasts from one check to the next: the configs and the trees of imported files, until the disk changes.
import { dirname, extname, join } from "node:path";
import { Codebase } from "../analysis/project/codebase.js";
import type { Script } from "../analysis/project/host.js";
import { knownAmong } from "../engine/baseline.js";
import { CONFIG_FILES, findConfig } from "../engine/config.js";
import type { PlainFinding } from "../engine/findings.js";
import { planReview, type ReviewPlan } from "../engine/plan.js";
import { reviewScript } from "../engine/review.js";
import { levels } from "../engine/settings.js";
import type { Level } from "../transforms/rule.js";
import { exclusion, type PathTest } from "../workspace/globs.js";
import { createHost } from "../workspace/host.js";
import { isMinified } from "../workspace/not-code.js";
import { cached, nearest } from "../workspace/paths.js";
import { toScript } from "../workspace/sources.js";
import { WatchedFiles } from "../workspace/watched-files.js";

export interface Verdict {
  /** Of every level, since a rule's option may ask for more than the config does. */
  findings: PlainFinding[];
  level: Level;
}

/** Up to this many paths are looked at again before every check. */
const FEW_PATHS = 1000;
/** With more, a run through a repository does so once in this many files, or else it would be quadratic. */
const FILES_BETWEEN_LOOKS = 200;
const PAUSE_MS = 100;

class Session {
  private readonly files = new WatchedFiles();
  private readonly checked = new Set<string>();
  private lastCheck = 0;

  private readonly watchConfigs = nearest((folder) => {
    for (const name of CONFIG_FILES) this.files.watch(join(folder, name));
  });

  private readonly configFolderOf = cached((folder) => {
    this.watchConfigs(folder);
    const config = findConfig(folder);
    return Object.keys(config).length > 1 ? config.folder : "";
  });

  private readonly codebaseFor = cached(
    (project) => new Codebase(createHost({ files: this.files, project: project || undefined })),
  );

  private readonly planAt = cached((folder): ReviewPlan & { isExcluded: PathTest } => {
    const plan = planReview({}, folder);
    if (plan.baseline) this.files.watch(plan.baseline.path);
    return { ...plan, isExcluded: exclusion(plan.exclude) };
  });

  isStale(path: string): boolean {
    const isInLongRun =
      this.files.size > FEW_PATHS &&
      !this.checked.has(path) &&
      this.checked.size % FILES_BETWEEN_LOOKS !== 0 &&
      performance.now() - this.lastCheck < PAUSE_MS;
    return !isInLongRun && this.files.haveChanged();
  }

  check(path: string, text: string): Verdict {
    const { settings, baseline, project, isExcluded } = this.planAt(
      this.configFolderOf(dirname(path)) || dirname(path),
    );
    const codebase = this.codebaseFor(project?.[0]?.path ?? "");
    const { level } = settings;
    const script = scriptIn(path, text, codebase);
    if (isExcluded(path) || isMinified(script.text)) return { findings: [], level };
    // A syntax error is for ESLint's own parser to report.
    const { findings } = reviewScript(script, { ...settings, level: levels[2], unsafe: true }, codebase, {
      known: (found) => knownAmong(found, baseline?.entriesFor(path) ?? [], text),
      revise: (draft) => draft.verify(),
    });
    // Other files import this one as it is saved.
    if (codebase.host.read(path)?.text !== script.text) codebase.release(path);
    this.checked.add(path);
    this.lastCheck = performance.now();
    return { findings, level };
  }
}

/** ESLint's parsers for components pass the whole file; oxlint and processors pass only a script out of it. */
function scriptIn(path: string, text: string, { host }: Codebase): Script {
  const script = toScript(path, text);
  const isWhole =
    !script.component ||
    script.blocks?.length ||
    /^\s*</.test(text) ||
    (extname(path) === ".astro" && text.startsWith("---"));
  return isWhole
    ? script
    : { path, text, component: script.component, dialect: host.read(path)?.dialect ?? "js" };
}

let session = new Session();

export function check(path: string, text: string): Verdict {
  if (session.isStale(path)) session = new Session();
  return session.check(path, text);
}
