// Where the <script> elements of a page or a component lie, by the parser of its own language.
import type { DefaultTreeAdapterTypes as Html } from "parse5";
import type { AST as Svelte } from "svelte/compiler";
import type { Node as AstroNode } from "@astrojs/compiler/types";
import type { ComponentKind } from "../analysis/project/host.js";
import type { Span } from "../rewrite/edit.js";
import { loadAstro, loadHtml, loadSvelte, loadVue } from "./libraries.js";

export interface ScriptBlock extends Span {
  attributes: Partial<Record<string, string>>;
}

/** In source order. */
export function scriptBlocks(source: string, component: ComponentKind): ScriptBlock[] {
  if (!/<script/i.test(source) && !(component === "astro" && source.includes("---"))) return [];
  let blocks: ScriptBlock[];
  try {
    blocks = { html: inHtml, vue: inVue, svelte: inSvelte, astro: inAstro }[component](source);
  } catch {
    // Svelte's parser refuses a whole file for Sass, Pug or one slip in the markup. HTML's refuses nothing.
    blocks = inHtml(source).filter(({ start }) =>
      /(?:^|[>\n])[ \t]*$/.test(source.slice(0, source.lastIndexOf("<script", start)).slice(-80)),
    );
  }
  return blocks.sort((a, b) => a.start - b.start);
}

/** Without recursion, since pages nest deeply. */
function descendants<T>(roots: readonly T[], childrenOf: (node: T) => readonly T[]): T[] {
  const nodes = [...roots];
  for (let at = 0; at < nodes.length; at++) for (const child of childrenOf(nodes[at] as T)) nodes.push(child);
  return nodes;
}

const byName = (attributes: readonly { name: string; value: string }[]): ScriptBlock["attributes"] =>
  Object.fromEntries(attributes.map(({ name, value }) => [name.toLowerCase(), value.trim().toLowerCase()]));

function inHtml(source: string): ScriptBlock[] {
  const document = loadHtml().parse(source, { sourceCodeLocationInfo: true });
  const childrenOf = (node: Html.Node): Html.Node[] =>
    "content" in node ? [node.content] : "childNodes" in node ? node.childNodes : [];
  return descendants<Html.Node>([document], childrenOf).flatMap((node) => {
    if (!("tagName" in node) || node.tagName !== "script") return [];
    const { startTag, endTag } = node.sourceCodeLocation ?? {};
    return startTag && endTag
      ? { start: startTag.endOffset, end: endTag.startOffset, attributes: byName(node.attrs) }
      : [];
  });
}

function inVue(source: string): ScriptBlock[] {
  const { baseParse, NodeTypes } = loadVue();
  // A slip in the template is for Vue to report.
  return baseParse(source, { parseMode: "sfc", onError() {} }).children.flatMap((node) => {
    if (node.type !== NodeTypes.ELEMENT || node.tag !== "script" || !node.innerLoc) return [];
    const attributes = node.props.flatMap((prop) =>
      prop.type === NodeTypes.ATTRIBUTE ? { name: prop.name, value: prop.value?.content ?? "" } : [],
    );
    return {
      start: node.innerLoc.start.offset,
      end: node.innerLoc.end.offset,
      attributes: byName(attributes),
    };
  });
}

function inSvelte(source: string): ScriptBlock[] {
  const { module, instance, fragment } = loadSvelte().parse(source, { modern: true });
  const attributesOf = (node: Svelte.Script | Svelte.RegularElement): ScriptBlock["attributes"] =>
    byName(
      node.attributes.flatMap((attribute) => {
        if (attribute.type !== "Attribute") return [];
        const [first] = Array.isArray(attribute.value) ? attribute.value : [];
        return { name: attribute.name, value: first?.type === "Text" ? first.data : "" };
      }),
    );
  // Elements and blocks keep their children under several names: `fragment`, `body`, `alternate`…
  const childrenOf = (node: object): Svelte.Fragment["nodes"] =>
    Object.values(node).flatMap((value?: Svelte.Fragment) => (value?.type === "Fragment" ? value.nodes : []));
  const nested = descendants(fragment.nodes, childrenOf).flatMap((node) => {
    if (node.type !== "RegularElement" || node.name !== "script") return [];
    return node.fragment.nodes.map(({ start, end }) => ({ start, end, attributes: attributesOf(node) }));
  });
  const own = [module, instance].flatMap((script) => {
    const content = script?.content as Span | undefined;
    return script && content
      ? { start: content.start, end: content.end, attributes: attributesOf(script) }
      : [];
  });
  return [...own, ...nested];
}

function inAstro(source: string): ScriptBlock[] {
  const { ast } = loadAstro().parse(source, { position: true });
  const bytes = Buffer.from(source);
  return descendants<AstroNode>([ast], (node) => ("children" in node ? node.children : [])).flatMap(
    (node) => {
      const isScript = node.type === "element" && node.name === "script";
      const code = isScript ? node.children[0] : node.type === "frontmatter" ? node : undefined;
      if (!code || !("value" in code)) return [];
      // Its offsets count bytes, and only the starts can be trusted. Its text has lost the CRs.
      const from = bytes.toString("utf8", 0, code.position?.start.offset).length;
      const start = isScript ? from : source.indexOf("---", from) + 3;
      let end = start;
      for (const character of code.value)
        end += character.length + Number(character === "\n" && source.startsWith("\r\n", end));
      const attributes = isScript ? byName(node.attributes) : {};
      // Astro compiles a script as TypeScript unless it has attributes.
      return { start, end, attributes: Object.keys(attributes).length === 0 ? { lang: "ts" } : attributes };
    },
  );
}
