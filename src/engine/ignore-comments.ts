// `// iterfix-ignore <rules> -- reason` and `// iterfix-ignore-file`. With no rule named, all are meant.
import { ts } from "ts-morph";
import { firstIndex } from "../analysis/project/sorted.js";
import { ruleNames, type RuleName } from "../transforms/catalog.js";
import type { Finding } from "../transforms/rule.js";
import type { PlainFinding, Problem } from "./findings.js";
import { formerNames } from "./former-names.js";
import { unknownName } from "./suggest.js";

interface Directive {
  position: number;
  isForFile: boolean;
  rules: string[];
}

const WORDS = [
  "iterfix-ignore",
  "iterfix-ignore-file",
  "iterfix-ignore-next-line",
  "iterfix-disable-next-line",
];
const DIRECTIVE = /(?:\/\/|\/\*)[\s*/]{0,80}(iterfix(?:-\w+)+)(?![\w-]|\.\w)(.*?)(?=--|\*\/|$)/gm;

const names = ({ rules }: Directive, rule: RuleName): boolean => rules.length === 0 || rules.includes(rule);

export class IgnoreComments {
  readonly warnings: Problem[] = [];
  /** By the position at which the comment starts. */
  private readonly directives = new Map<number, Directive>();
  private readonly forFile: Directive[];

  constructor(private readonly file: ts.SourceFile) {
    const matches = file.text.includes("iterfix-") ? file.text.matchAll(DIRECTIVE) : [];
    for (const { index: position, 1: word = "", 2: list = "" } of matches) {
      if (isInLiteral(file, position)) continue;
      const warn = (message: string): unknown =>
        this.warnings.push({ severity: "warning", position, message });
      if (!WORDS.includes(word)) {
        warn(`this comment has no effect: ${unknownName("directive", word, WORDS)}`);
        continue;
      }
      const rules = (list.match(/[^\s,:]+/g) ?? []).map((name) => name.replace(/^iterfix\//, ""));
      for (const name of rules.filter((name) => !ruleNames.includes(name as RuleName)))
        warn(`an ignore comment names the ${unknownName("rule", name, ruleNames)}`);
      this.directives.set(position, { position, isForFile: word.endsWith("-file"), rules });
    }
    this.forFile = [...this.directives.values()].filter(({ isForFile }) => isForFile);
  }

  get silencesFile(): boolean {
    return this.forFile.some(({ rules }) => rules.length === 0);
  }

  /**
   * A comment silences the rules that it names, and any rule of a later release. One that meets no such finding
   * may have been written when the finding had another rule, or lay elsewhere in its loop or check.
   */
  silenced(findings: ReadonlyMap<PlainFinding, Finding>): PlainFinding[] {
    if (this.directives.size === 0) return [];
    const placed = [...findings].map(([plain, finding]) => ({ plain, over: this.directivesOver(finding) }));
    const used = new Set(placed.flatMap(({ plain, over }) => over.filter((one) => names(one, plain.rule))));
    const idle = [...this.directives.values()].filter((directive) => !used.has(directive));
    const idleFrom = (start: number): number => firstIndex(idle, ({ position }) => position >= start);
    return placed.flatMap(({ plain, over }) => {
      const { rule, site } = plain;
      const former = formerNames[rule];
      const inside = idle.slice(idleFrom(site.start), idleFrom(site.end));
      const covers = (directive: Directive): boolean =>
        names(directive, rule) ||
        (former
          ? !used.has(directive) && former.some((name) => directive.rules.includes(name))
          : !directive.isForFile || !used.has(directive));
      return [...over, ...inside].some(covers) ? [plain] : [];
    });
  }

  private directivesOver({ node, context = node }: Finding): Directive[] {
    const comments = [node, context].flatMap((start) => this.commentsAround(start));
    return [...this.forFile, ...comments.flatMap(({ pos }) => this.directives.get(pos) ?? [])];
  }

  /** The comments above the node and all that holds it within its function, and one that ends its statement's line. */
  private commentsAround(start: ts.Node): ts.CommentRange[] {
    const { text } = this.file;
    const comments: ts.CommentRange[] = [];
    let node = start;
    for (
      ;
      !ts.isSourceFile(node) && !(ts.isBlock(node) && ts.isFunctionLike(node.parent));
      node = node.parent
    ) {
      comments.push(...(ts.getLeadingCommentRanges(text, node.pos) ?? []));
      if (ts.isStatement(node)) comments.push(...(ts.getTrailingCommentRanges(text, node.end) ?? []));
    }
    return comments;
  }
}

function isInLiteral(node: ts.Node, position: number): boolean {
  const child = ts.forEachChild(node, (next) => (position < next.end ? next : undefined));
  if (!child || position < child.pos) return false;
  if (ts.isJsxText(child)) return true;
  if (position < child.getStart()) return false;
  return ts.isLiteralExpression(child) || ts.isTemplateLiteralToken(child) || isInLiteral(child, position);
}
