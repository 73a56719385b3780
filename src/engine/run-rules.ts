import { ts } from "ts-morph";
import type { RuleName } from "../transforms/catalog.js";
import { isFix, type Finding, type Rule } from "../transforms/rule.js";
import { rules } from "../transforms/rules.js";
import type { PlainFinding } from "./findings.js";
import type { IgnoreComments } from "./ignore-comments.js";
import { levels, type Settings } from "./settings.js";

export class RuleCrash extends Error {
  constructor(
    readonly rule: RuleName,
    cause: unknown,
  ) {
    super(`the rule ${rule} crashed`, { cause });
  }
}

export interface RuleResults {
  /** In source order. */
  findings: PlainFinding[];
  /** Those that the settings leave out. A baseline's entries for them must not go to others. */
  unsought: PlainFinding[];
  ignored: Set<PlainFinding>;
}

export function runRules(file: ts.SourceFile, settings: Settings, comments: IgnoreComments): RuleResults {
  const claimed = new Set<ts.Node>();
  const all = new Map<PlainFinding, Finding>();
  // A rule that is switched off still claims its nodes, or a less specific one would speak in its place.
  const lastChosen = rules.findLastIndex(({ name }) => settings.rules.includes(name));
  for (const rule of rules.slice(0, lastChosen + 1)) {
    for (const finding of findWith(rule, file, settings)) {
      if (!claimed.has(finding.node)) all.set(toPlain(rule.name, finding, file), finding);
      claimed.add(finding.node);
    }
  }
  const isSought = ({ rule, level }: PlainFinding): boolean =>
    settings.rules.includes(rule) && levels.indexOf(level) <= levels.indexOf(settings.level);
  const sorted = [...all.keys()].sort((a, b) => a.start - b.start || a.end - b.end);
  return {
    findings: sorted.filter(isSought),
    unsought: sorted.filter((finding) => !isSought(finding)),
    ignored: new Set(comments.silenced(all).filter(isSought)),
  };
}

function findWith(rule: Rule, file: ts.SourceFile, settings: Settings): Finding[] {
  try {
    return rule.find(file, settings);
  } catch (error) {
    throw new RuleCrash(rule.name, error);
  }
}

function toPlain(
  rule: RuleName,
  { level, node, context = node, message, remedy }: Finding,
  file: ts.SourceFile,
): PlainFinding {
  const start = node.getStart(file);
  const statement = ts.findAncestor(node, ts.isStatement) ?? node;
  return {
    rule,
    level,
    start,
    end: node.end,
    message,
    ...(isFix(remedy) ? { fix: remedy } : { fix: null, whyNoFix: remedy.whyNoFix }),
    code: file.text.slice(start, node.end),
    scope: scopeOf(node),
    site: {
      start: Math.min(context.getStart(file), statement.getStart(file)),
      end: Math.max(context.end, statement.end),
    },
  };
}

function scopeOf(node: ts.Node): string {
  const names: string[] = [];
  for (let outer = node.parent; outer; outer = outer.parent) {
    const name =
      ts.isFunctionLike(outer) || ts.isClassLike(outer) ? ts.getNameOfDeclaration(outer) : undefined;
    if (name && ts.isMemberName(name)) names.unshift(name.text);
  }
  return names.join(".");
}
