import type { ts } from "ts-morph";
import type { Codebase } from "../analysis/project/codebase.js";
import { firstSyntaxError } from "../analysis/project/parse.js";
import { firstIndex } from "../analysis/project/sorted.js";
import { directiveUpsetBy } from "../rewrite/directives.js";
import { applyEdits, sortEdits, type Edit, type Span } from "../rewrite/edit.js";
import type { Fix } from "../transforms/rule.js";
import type { EmbeddedScript } from "../workspace/components.js";
import { PLEASE_REPORT, willApply, withdrawFix, type PlainFinding, type Problem } from "./findings.js";
import { IgnoreComments } from "./ignore-comments.js";
import { compatibleFixes, composeEdits, fixKey, spanMapper } from "./merge.js";
import { runRules } from "./run-rules.js";
import type { Settings } from "./settings.js";

const MAX_PASSES = 25;
/** How often a batch of fixes that does not parse is halved, in search of those at fault. */
const MAX_HALVINGS = 6;

/** A finding that must stay as it is, followed from pass to pass. */
interface Hold extends Span, Pick<PlainFinding, "code" | "rule"> {
  /** Why it has no fix. Without a reason it is not reported at all. */
  why?: string;
}

interface Version {
  script: EmbeddedScript;
  file: ts.SourceFile;
  edits: Edit[];
}

/** A script on its way from the original text to the output. */
export class Draft {
  /** What stands in the current text. */
  findings: PlainFinding[] = [];
  /** What stands there too, but is of a rule or a level that was not asked for. */
  unsought: PlainFinding[] = [];
  /** From the original text to the current one; sorted. */
  edits: Edit[] = [];
  readonly problems: Problem[] = [];
  private holds: Hold[] = [];

  constructor(
    private script: EmbeddedScript,
    file: ts.SourceFile,
    private readonly settings: Settings,
    private readonly codebase: Codebase,
  ) {
    this.inspect(file);
  }

  get text(): string {
    return this.script.text;
  }

  get fixable(): PlainFinding[] {
    return this.findings.filter(({ fix }) => willApply(fix, this.settings));
  }

  /** From now on these findings are neither reported nor fixed. */
  silence(silenced: ReadonlySet<PlainFinding>): void {
    for (const finding of silenced) this.hold(finding);
    this.dropSilenced(silenced);
  }

  /** From now on this finding, and any that shares its fix, is reported without one. */
  refuse(fixes: readonly Fix[], why: string): PlainFinding[] {
    const refused = this.sharing(fixes);
    for (const finding of refused) {
      this.hold(finding, why);
      withdrawFix(finding, why);
    }
    return refused;
  }

  /** Applies fixes, pass after pass, until none is left. */
  finish(): void {
    for (let pass = 0; this.fixable.length > 0; pass++) {
      if (pass === MAX_PASSES) {
        const message = `fixes were still coming after ${MAX_PASSES} passes; run iterfix again for the rest`;
        this.problems.push({ severity: "warning", message });
        return;
      }
      this.apply(compatibleFixes(this.fixable.flatMap(({ fix }) => fix ?? [])));
    }
  }

  /** One pass. If the result does not parse, nothing is applied and the fixes at fault are refused. */
  apply(fixes: Fix[]): void {
    const next = this.attempt(fixes);
    if (!next) return this.refuseFaulty(fixes);
    const move = spanMapper(next.edits);
    this.holds = this.holds.map((hold) => ({ ...hold, ...move(hold) }));
    this.edits = composeEdits(this.edits, next.edits, next.script.text);
    this.script = next.script;
    this.inspect(next.file);
  }

  /** Applies nothing, but refuses the fixes whose result would not parse. */
  verify(): void {
    let untried = [
      ...new Map(this.fixable.flatMap(({ fix }) => (fix ? [[fixKey(fix), fix] as const] : []))).values(),
    ];
    while (untried.length > 0) {
      const batch = new Set(compatibleFixes(untried));
      if (!this.attempt([...batch])) this.refuseFaulty([...batch]);
      untried = untried.filter((fix) => !batch.has(fix));
    }
  }

  private refuseFaulty(fixes: Fix[]): void {
    const refused = this.refuse(this.atFault(fixes, MAX_HALVINGS), "The rewritten code would not parse.");
    for (const rule of new Set(refused.map((finding) => finding.rule))) {
      const message = `a fix from ${rule} would break the syntax, and was dropped. ${PLEASE_REPORT}`;
      this.problems.push({ severity: "warning", message });
    }
  }

  private attempt(fixes: Fix[]): Version | undefined {
    const edits = sortEdits(fixes.flatMap((fix) => fix.edits));
    if (edits.some((edit, index) => edit.start < (edits[index - 1]?.end ?? 0))) return undefined;
    const move = spanMapper(edits);
    // A block is followed by its delimiters, so that text inserted at its very edge stays inside.
    const blocks = this.script.blocks
      ?.map(({ start, end }) => move({ start: start - 1, end: end + 1 }))
      .map(({ start, end }) => ({ start: start + 1, end: end - 1 }));
    const script = { ...this.script, text: applyEdits(this.text, edits), blocks };
    // The files that import this one must go on seeing its original text.
    const file = this.codebase.parseAside(script);
    return firstSyntaxError(file) ? undefined : { script, file, edits };
  }

  private atFault(fixes: Fix[], halvings: number): Fix[] {
    if (fixes.length === 1 || halvings === 0) return fixes;
    const middle = fixes.length >> 1;
    const broken = [fixes.slice(0, middle), fixes.slice(middle)].filter((half) => !this.attempt(half));
    return broken.length === 0 ? fixes : broken.flatMap((half) => this.atFault(half, halvings - 1));
  }

  private inspect(file: ts.SourceFile): void {
    const { findings, unsought, ignored } = runRules(file, this.settings, new IgnoreComments(file));
    this.findings = findings;
    this.unsought = unsought;
    const silenced = new Set(ignored);
    for (const hold of this.holds) {
      for (const finding of this.heldBy(hold)) {
        if (hold.why === undefined) silenced.add(finding);
        else withdrawFix(finding, hold.why);
      }
    }
    for (const finding of ignored) this.hold(finding);
    this.dropSilenced(silenced);
    const leaving = this.findings.filter(({ fix }) => fix?.edits.some((edit) => !this.isInBlock(edit)));
    this.withdraw(leaving, "The rewrite would reach outside its <script> block.");
    this.mindDirectives();
  }

  /** A repair is worth a linter's complaint, but not a build that fails. */
  private mindDirectives(): void {
    const why = "The rewrite changes a line that the comment above it exempts from a check.";
    const needless: PlainFinding[] = [];
    for (const finding of this.findings) {
      const { fix } = finding;
      const upset = fix?.edits.flatMap((edit) => directiveUpsetBy(this.text, edit) ?? []) ?? [];
      if (fix?.safety === "safe" && upset.length > 0) needless.push(finding);
      else if (fix?.safety === "repair" && upset.some((name) => name.startsWith("@ts-")))
        finding.fix = { ...fix, safety: "unsafe", whyUnsafe: why };
    }
    this.withdraw(needless, why);
  }

  private hold({ start, end, code, rule }: PlainFinding, why?: string): void {
    this.holds.push({ start, end, code, rule, why });
  }

  /** Where another fix rewrote the held code, its span has grown; then all of its rule in there are held. */
  private heldBy(hold: Hold): PlainFinding[] {
    const from = (position: number): number => firstIndex(this.findings, ({ start }) => start >= position);
    const within = this.findings.slice(from(hold.start), from(hold.end)).filter(({ end }) => end <= hold.end);
    const same = within.filter(({ code }) => code === hold.code);
    return same.length > 0 ? same : within.filter(({ rule }) => rule === hold.rule);
  }

  private dropSilenced(silenced: ReadonlySet<PlainFinding>): void {
    if (silenced.size === 0) return;
    this.findings = this.findings.filter((finding) => !silenced.has(finding));
    const twins = this.sharing([...silenced].flatMap(({ fix }) => fix ?? []));
    this.withdraw(twins, "The rewrite would also change a place that is ignored or in the baseline.");
  }

  /** Code that is merely untidy is reported only together with a rewrite. */
  private withdraw(findings: PlainFinding[], why: string): void {
    for (const finding of findings) withdrawFix(finding, why);
    const moot = new Set(findings.filter(({ level }) => level === "tidy"));
    this.findings = this.findings.filter((finding) => !moot.has(finding));
  }

  private sharing(fixes: readonly Fix[]): PlainFinding[] {
    const keys = new Set(fixes.map(fixKey));
    return this.findings.filter(({ fix }) => fix && keys.has(fixKey(fix)));
  }

  private isInBlock({ start, end }: Edit): boolean {
    return this.script.blocks?.some((block) => block.start <= start && end <= block.end) ?? true;
  }
}
