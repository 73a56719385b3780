// Finds the code in .vue, .svelte, .astro and .html files, and blanks the rest.
import type { ComponentKind, Dialect, Script } from "../analysis/project/host.js";
import type { Span } from "../rewrite/edit.js";
import { isMinified } from "./not-code.js";
import { scriptBlocks, type ScriptBlock } from "./script-blocks.js";

export interface EmbeddedScript extends Script {
  /** Where a component's code lies. No edit may leave its block. */
  blocks?: Span[];
  /** The blocks that were left out for being minified. */
  minified?: Span[];
}

const SCRIPT_TYPE = /^(?:module|(?:text|application)\/(?:x-)?(?:javascript|ecmascript|babel|jsx))?$/;
const TYPESCRIPT_TYPE = /^(?:ts|(?:text|application)\/(?:x-)?typescript)$/;
const languages: Partial<Record<string, Dialect>> = {
  js: "js",
  javascript: "js",
  jsx: "js",
  ts: "ts",
  typescript: "ts",
  tsx: "tsx",
};

export function componentScript(path: string, source: string, component: ComponentKind): EmbeddedScript {
  const all = scriptBlocks(source, component).flatMap((block) => {
    const dialect = dialectOf(block, component);
    return dialect && block.end > block.start ? { ...withoutCommentMarks(source, block), dialect } : [];
  });
  const minified = new Set(all.filter(({ start, end }) => isMinified(source.slice(start, end))));
  const blocks = all.filter((block) => !minified.has(block));
  const dialect = (["tsx", "ts"] as const).find((typed) => blocks.some((block) => block.dialect === typed));
  return {
    path,
    text: only(blocks, source),
    dialect: dialect ?? "js",
    component,
    blocks,
    minified: [...minified],
  };
}

/** The text with all but these blocks blanked. */
export function only(blocks: readonly Span[], source: string): string {
  let text = "";
  let lastLine = "";
  for (const { start, end } of blocks) {
    // Blocks share one tree, so the last statement or comment of one must not run on into the next.
    const stop = text === "" ? "" : lastLine.includes("//") ? "\n;" : ";";
    const code = source.slice(start, end);
    text += stop + blank(source.slice(text.length + stop.length, start)) + code;
    lastLine = code.slice(code.lastIndexOf("\n") + 1);
  }
  return text + blank(source.slice(text.length));
}

const blank = (markup: string): string => markup.replace(/[^\r\n\t]+/g, (run) => " ".repeat(run.length));

/** Old pages wrap their code in `<!--` and `-->`, or in a CDATA section. */
function withoutCommentMarks(source: string, { start, end }: Span): Span {
  const code = source.slice(start, end);
  const opening = /^\s*(?:<!--.*|<!\[CDATA\[)/.exec(code)?.[0].length ?? 0;
  const trimmed = code.trimEnd();
  const isClosed = opening > 0 && trimmed.length - 3 >= opening && /(?:--|\]\])>$/.test(trimmed);
  return { start: start + opening, end: isClosed ? start + trimmed.length - 3 : end };
}

/** Undefined for data, templates and languages other than ours. */
function dialectOf({ attributes }: ScriptBlock, component: ComponentKind): Dialect | undefined {
  const type = attributes.type?.split(";")[0]?.trim() ?? "";
  if (TYPESCRIPT_TYPE.test(type)) return "ts";
  if (!SCRIPT_TYPE.test(type)) return undefined;
  return attributes.lang && component !== "html" ? languages[attributes.lang] : "js";
}
