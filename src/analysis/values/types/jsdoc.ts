// Files are parsed without their JSDoc, which is slow; the few comments that matter are read here.
import { ts } from "ts-morph";
import { isTypeScript } from "../../project/codebase.js";
import { fileQuestion } from "../../project/facts.js";
import { Attachment, memo, memoByName } from "../../project/memo.js";
import { isBinary } from "../../project/operators.js";
import { parseAlone } from "../../project/parse.js";

const anchors = new Attachment<ts.SourceFile, ts.Node>();

/** The place in the real file whose scope gives meaning to the names in a type. */
export const anchorOf = (node: ts.Node): ts.Node => anchors.get(node.getSourceFile()) ?? node;

function parseType(text: string, anchor: ts.Node): ts.TypeNode | undefined {
  const source = `type T = ${text
    .replace(/\n\s*\*/g, " ")
    .replaceAll(".<", "<")
    .replace(/^(.*)=$/, "$1 | undefined")}`;
  const file = parseAlone({ path: "jsdoc.ts", text: source, dialect: "ts" });
  anchors.set(file, anchor);
  const [alias] = file.statements;
  return file.statements.length === 1 && alias && ts.isTypeAliasDeclaration(alias) ? alias.type : undefined;
}

/** The `{type}` of each `@tag` in some text, with the name that follows it. */
function* tagsIn(text: string, tag: RegExp): Generator<{ type: string; name: string; optional: boolean }> {
  for (const match of text.matchAll(tag)) {
    const start = match.index + match[0].length;
    let end = start;
    for (let depth = 1; end < text.length; end++) {
      depth += text[end] === "{" ? 1 : text[end] === "}" ? -1 : 0;
      if (depth === 0) break;
    }
    const [, bracket, name = ""] = /^\s*(\[?)([\w$.]*)/.exec(text.slice(end + 1, end + 100)) ?? [];
    yield { type: text.slice(start, end), name, optional: bracket === "[" };
  }
}

/** The comment before a declaration, or before the statement or property that it is the value of. */
function commentOf(node: ts.Node): string {
  for (let host = node; ; host = host.parent) {
    const trivia = node.getSourceFile().text.slice(host.pos, host.getStart());
    if (trivia.includes("/**")) return trivia.slice(trivia.lastIndexOf("/**"));
    const { parent } = host;
    const sharesComment =
      (ts.isVariableDeclarationList(parent) && parent.declarations[0] === host) ||
      ts.isVariableStatement(parent) ||
      ts.isExpressionStatement(parent) ||
      ts.isVariableDeclaration(parent) ||
      ts.isPropertyAssignment(parent) ||
      ts.isPropertyDeclaration(parent) ||
      isBinary(parent, "=");
    if (!sharesComment) return "";
  }
}

/** The `@type` of a variable, field or assignment, the `@param` of a parameter, the `@returns` of a function. */
export const documentedType = memo((node: ts.Node): ts.TypeNode | undefined => {
  if (anchorOf(node) !== node || isTypeScript(node)) return undefined;
  if (ts.isParameter(node)) {
    const tag = [...tagsIn(commentOf(node.parent), /@param\s*\{/g)].find(
      ({ name }) => name === node.name.getText(),
    );
    if (tag)
      return parseType(tag.optional && !node.initializer ? `(${tag.type}) | undefined` : tag.type, node);
  }
  const [tag] = tagsIn(commentOf(node), ts.isFunctionLike(node) ? /@returns?\s*\{/g : /@type\s*\{/g);
  return tag && parseType(tag.type, node);
});

const typedefsIn = memo(
  (file: ts.SourceFile): Map<string, string> =>
    new Map([...tagsIn(file.text, /@typedef\s*\{/g)].map(({ name, type }) => [name, type])),
);

const typedefText = fileQuestion("typedefText", (file, name) => typedefsIn(file).get(name));

export const typedefNamed = memoByName((file: ts.SourceFile, name: string): ts.TypeNode | undefined => {
  const text = isTypeScript(file) ? undefined : typedefText(file, name);
  return text === undefined ? undefined : parseType(text, file);
});
