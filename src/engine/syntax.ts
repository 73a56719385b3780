// Code in a language that only looks like ours is not broken, so it earns a warning and no error.
import type { Script } from "../analysis/project/host.js";

/** Liquid, Jinja, Handlebars, EJS, ERB, PHP and Template Toolkit. In JSX, `style={{…}}` is none. */
const TEMPLATE_TAG =
  /(?<!\w=)\{\{[^]{0,300}?\}\}|\{%[^]{0,300}?%\}|<%[^]{0,300}?%>|\[%.{0,300}?%\]|<\?(?:php|=)/g;

/** What a script that has a syntax error at `position` is written in, if that is not JavaScript or TypeScript. */
export function foreignLanguage({ dialect, component, text }: Script, position: number): string | undefined {
  if (dialect === "js" && /(?:\/\/|\*)\s*@(?:no)?flow\b/.test(text)) return "Flow syntax";
  if (component === "html" && /\{\{|\{%|<%|<\?/.test(text)) return "template tags";
  if (/^---\r?\n(?:[^]*?\n)?---/.test(text)) return "a template's front matter";
  // A tag may parse by chance, as `{{name}}` does, and trip up only what follows it.
  const isAtError = ({ index, 0: tag }: RegExpExecArray): boolean =>
    position < index
      ? !text.slice(position, index).includes("\n")
      : !/\S[^]*\n/.test(text.slice(index + tag.length, position));
  return [...text.matchAll(TEMPLATE_TAG)].some(isAtError) ? "template tags" : undefined;
}
