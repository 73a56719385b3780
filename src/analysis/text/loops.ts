// The loops of a script, as far as its text shows them.
import { memo } from "../memo.js";
import { type Code } from "./code.js";
import {
  afterCloser,
  calledNames,
  chainBefore,
  isLead,
  isOnCommentLine,
  isWordAt,
  matchesOf,
  namesBehind,
  positionsOf,
} from "./scan.js";

const NEARBY = 1000;

export class TextLoop {
  private walkedNames: Set<string> | undefined;
  private called: string[] | undefined;

  constructor(
    private readonly text: string,
    readonly at: number,

    /** The loop's head, or the receiver and first argument of a `forEach`. */
    readonly head: string,
    /** The body, or the arguments of a `forEach`. */
    readonly body: string,
    /** Set for `xs.forEach(callback)`, where the callback is not written in place. */
    private readonly callbackName?: string,
  ) {}

  /** Whether a name of the collection is that of a property, read in the head or just before it. */
  isProperty(name: string): boolean {
    const { head, text, at } = this;
    const near = text.slice(Math.max(0, at - NEARBY), at) + head;
    return (
      near.includes(`.${name}`) ||
      (near.includes("} =") &&
        positionsOf(name, near).some((use) => /^[\w$\s,:]*\} =/.test(near.slice(use, use + 100))))
    );
  }

  /** The names that a turn calls. */
  get leads(): string[] {
    const { body, callbackName } = this;
    return (this.called ??= callbackName ? [callbackName].filter(isLead) : [...calledNames(body)]);
  }

  /** The names that the walked collection may go by. */
  get names(): Set<string> {
    return (this.walkedNames ??= namesBehind(this.head.replace(counter, ""), this.text, this.at));
  }
}

/** The parts of a head that name the index or the element. */
const counter =
  /^\(\s*(?:const|let|var)\s+(?:[\w$]+|\[[^\]]*\]|\{[^}]*\})\s+(?:of|in)\s|(?<![\w$])[\w$]+\s*(?:\+\+|--|[+-]?=(?![=>])|<=?)|(?:\+\+|--)[\w$]+/g;
const loopStart =
  /(?:for(?:Each| await)?|while|each|map|flatMap|filter|some|every|find(?:Index)?|reduce)(?:[!?]?\.call)?[ \t]*(?:<[^()\n]{1,80}>|\?\.)?\(|do\s*\{/g;
const namedCallback = /([\w$]+)(?:\.bind\([^()]*\))?\s*(?:,\s*[\w$]+\s*)?,?\s*\)$/;
/** A callback's own name for the collection. */
const thirdParameter = /^\(\s*(?:async\s*)?(?:function\b[^(]*)?\([^(),]*,[^(),]*,\s*([\w$]+)/;
const LONGEST_STATEMENT = 1000;

/** An unbraced body ends at a semicolon or an empty line, unless a block or an `else` follows. */
function statementAt(text: string, start: number): string {
  const region = text.slice(start, start + LONGEST_STATEMENT);
  const end = /\{|;(?!\s*else\b)|\n\s*\n|\n\s*\}/.exec(region);
  if (!end) return region;
  if (end[0] !== "{") return region.slice(0, end.index);
  const closed = afterCloser(text, start + end.index);
  const isBlock = region.slice(0, end.index).trim() === "";
  return text.slice(start, isBlock ? closed : closed + LONGEST_STATEMENT / 4);
}

export const loopsIn = memo(({ text }: Code): TextLoop[] => {
  const loops: TextLoop[] = [];
  for (const { 0: start, index } of matchesOf(loopStart, text)) {
    if (isWordAt(text, index - 1) || isOnCommentLine(text, index)) continue;
    const open = index + start.length - 1;
    const close = afterCloser(text, open);
    const inside = text.slice(open, close);
    if (/^(?:for\b|while|do)/.test(start)) {
      const after = statementAt(text, close);
      const [head, body] = start.endsWith("{") ? [after, inside] : [inside, after];
      loops.push(new TextLoop(text, index, head, body));
    } else {
      const receiver = text[index - 1] === "." ? chainBefore(text, index - 1) : "";
      const firstArgument =
        /^\((?!\s*(?:\(|function\b|async\b|[\w$]+\s*=>))([^,]{1,200}),/.exec(inside)?.[1] ?? "";
      const self = thirdParameter.exec(inside)?.[1] ?? "";
      const callbackName = /=>|\bfunction\b/.test(inside) ? undefined : namedCallback.exec(inside)?.[1];
      loops.push(new TextLoop(text, index, `${receiver} , ${firstArgument} , ${self}`, inside, callbackName));
    }
  }
  return loops;
});
