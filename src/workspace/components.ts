// Finds the code in .vue, .svelte, .astro and .html files, and blanks the rest.
import type { ComponentKind, Dialect, Script } from "../analysis/project/host.js";
import type { Span } from "../rewrite/edit.js";

export interface EmbeddedScript extends Script {
  /** Where a component's code lies. No edit may leave its block. */
  blocks?: Span[];
}

interface Block extends Span {
  dialect: Dialect;
}

const FRONTMATTER = /^(\s*---[ \t]*(?=\r?\n))([^]*?\n)---/;
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
const SCRIPT_TYPE = /^(?:module|(?:text|application)\/(?:x-)?(?:javascript|ecmascript|babel|jsx))?$/;
const TYPESCRIPT_TYPE = /^(?:ts|(?:text|application)\/(?:x-)?typescript)$/;
/** Elements whose content is not markup, so that a `<script>` in them is only text. */
const RAW_TEXT = new Set(["script", "style", "textarea", "title", "xmp"]);
const languages: Partial<Record<string, Dialect>> = {
  js: "js",
  javascript: "js",
  jsx: "js",
  ts: "ts",
  typescript: "ts",
  tsx: "tsx",
};

export function componentScript(path: string, source: string, component: ComponentKind): EmbeddedScript {
  const blocks = findBlocks(source, component);
  let text = "";
  let previous = "";
  for (const { start, end } of blocks) {
    // Blocks share one tree, so the last statement or comment of one must not run on into the next.
    const stop = text === "" ? "" : /\/\/.*$/.test(previous) ? "\n;" : ";";
    text += stop + blank(source.slice(text.length + stop.length, start));
    previous = source.slice(start, end);
    text += previous;
  }
  text += blank(source.slice(text.length));
  const dialect = (["tsx", "ts"] as const).find((typed) => blocks.some((block) => block.dialect === typed));
  return { path, text, dialect: dialect ?? "js", component, blocks };
}

const blank = (markup: string): string => markup.replace(/[^\r\n\t]+/g, (run) => " ".repeat(run.length));

function findBlocks(source: string, component: ComponentKind): Block[] {
  const blocks: Block[] = [];
  const markup = /<!--[^]*?(?:-->|$)|<([a-z][^\s/<>]*)((?:=\s*"[^"]*"|=\s*'[^']*'|[^<>])*?)(\/?)[<>]/gi;
  const [frontmatter, fence, code] = (component === "astro" && FRONTMATTER.exec(source)) || [];
  if (frontmatter && fence && code) {
    blocks.push({ start: fence.length, end: fence.length + code.length, dialect: "ts" });
    markup.lastIndex = frontmatter.length;
  }
  for (let tag; (tag = markup.exec(source));) {
    const [whole, spelled = "", attributes = "", selfClosing] = tag;
    const name = component === "html" ? spelled.toLowerCase() : spelled;
    if (whole.endsWith("<")) markup.lastIndex--;
    if (!whole.endsWith(">") || (selfClosing && component !== "html")) continue;
    // The <docs> block of a .vue file holds Markdown, often with samples of code.
    if (!RAW_TEXT.has(name) && !(component === "vue" && name === "docs")) continue;
    // {@html `<script>${code}</script>`} is a string, in an expression of the template.
    if (component !== "html" && /[`'"]\s*$/.test(source.slice(Math.max(0, tag.index - 80), tag.index)))
      continue;
    const closer = new RegExp(`</${name}[\\s/>]`, "gi");
    const start = (closer.lastIndex = markup.lastIndex);
    const end = closer.exec(source)?.index;
    if (end === undefined) break;
    const dialect = name === "script" ? dialectOf(attributes, component) : undefined;
    if (dialect && end > start) blocks.push({ ...withoutCommentMarks(source, start, end), dialect });
    markup.lastIndex = end;
  }
  return blocks;
}

/** Old pages wrap their code in `<!--` and `-->`, or in a CDATA section. */
function withoutCommentMarks(source: string, start: number, end: number): Span {
  const code = source.slice(start, end);
  const opening = /^\s*(?:<!--.*|<!\[CDATA\[)/.exec(code)?.[0].length ?? 0;
  const trimmed = code.trimEnd();
  const isClosed = opening > 0 && trimmed.length - 3 >= opening && /(?:--|\]\])>$/.test(trimmed);
  return { start: start + opening, end: isClosed ? start + trimmed.length - 3 : end };
}

/** Undefined for data, templates and languages other than ours. */
function dialectOf(attributeText: string, component: ComponentKind): Dialect | undefined {
  const attributes = new Map<string, string>();
  for (const [, name = "", double, single, bare] of attributeText.matchAll(ATTRIBUTE)) {
    attributes.set(name.toLowerCase(), (double ?? single ?? bare ?? "").trim().toLowerCase());
  }
  const type = attributes.get("type")?.replace(/\s*;.*/, "") ?? "";
  if (TYPESCRIPT_TYPE.test(type)) return "ts";
  if (!SCRIPT_TYPE.test(type)) return undefined;
  const language = attributes.get("lang");
  if (language && component !== "html") return languages[language];
  // Astro compiles a script as TypeScript unless it has attributes.
  return component === "astro" && attributes.size === 0 ? "ts" : "js";
}
