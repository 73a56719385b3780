// `// iterfix-ignore <rules> -- reason` and `// iterfix-ignore-file`. With no rule named, all are meant.
import { ts } from "ts-morph";
import { ruleNames, type RuleName } from "../transforms/catalog.js";
import type { Finding } from "../transforms/rule.js";
import type { Problem } from "./findings.js";
import { unknownName } from "./suggest.js";

interface Directive {
  isForFile: boolean;
  rules: string[];
}

const DIRECTIVE = /(?:\/\/|\/\*)[\s*/]{0,80}iterfix-ignore(-file)?(?![\w-])(.*?)(?=--|\*\/|$)/gm;

export class IgnoreComments {
  /** By the position at which the comment starts. */
  private readonly directives = new Map<number, Directive>();
  private readonly forFile: Directive[];

  constructor(private readonly file: ts.SourceFile) {
    const matches = file.text.includes("iterfix-ignore") ? file.text.matchAll(DIRECTIVE) : [];
    for (const { index, 1: fileSuffix, 2: names = "" } of matches) {
      if (isInLiteral(file, index)) continue;
      this.directives.set(index, { isForFile: Boolean(fileSuffix), rules: names.match(/[^\s,:]+/g) ?? [] });
    }
    this.forFile = [...this.directives.values()].filter(({ isForFile }) => isForFile);
  }

  get silencesFile(): boolean {
    return this.forFile.some(({ rules }) => rules.length === 0);
  }

  warnings(): Problem[] {
    return [...this.directives].flatMap(([position, { rules }]) =>
      rules
        .filter((name) => !ruleNames.includes(name as RuleName))
        .map((name) => ({
          severity: "warning" as const,
          position,
          message: `an ignore comment names the ${unknownName("rule", name, ruleNames)}`,
        })),
    );
  }

  silences(rule: RuleName, { node, context }: Finding): boolean {
    if (this.directives.size === 0) return false;
    const covers = (directive?: Directive): boolean =>
      directive !== undefined && (directive.rules.length === 0 || directive.rules.includes(rule));
    return (
      this.forFile.some(covers) ||
      [node, context ?? node].some((start) =>
        this.commentsAround(start).some(({ pos }) => covers(this.directives.get(pos))),
      )
    );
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
