// Writes one program in the many ways that people do. The input has braces, semicolons and a statement a line.
import fc from "fast-check";
import { ts } from "ts-morph";
import { applyEdits } from "../../../src/rewrite/edit.js";

const sometimes = fc.nat(3).map((draw) => draw === 0);

export const layouts = fc.record({
  isUnbraced: fc.boolean(),
  lacksSemicolons: sometimes,
  indent: fc.constantFrom("  ", "  ", "    ", "\t"),
  eol: fc.constantFrom("\n", "\n", "\n", "\r\n"),
  /** Each is a place, as a share of the tokens that may take a comment. */
  comments: fc.array(fc.record({ place: fc.nat(999), isLine: fc.boolean() }), { maxLength: 3 }),
});

/** The lines between these two marks get the comments; without the marks, all lines do. */
export const FOCUS = { start: '"focus";', end: '"unfocus";' };

export function layOut(code, { isUnbraced, lacksSemicolons, indent, eol, comments }) {
  let text = indented(code, indent);
  if (isUnbraced) text = edited(text, withoutBraces);
  if (lacksSemicolons) text = edited(text, withoutSemicolons);
  text = withComments(text, comments);
  return text.replace(/^[ \t]*"(?:un)?focus";?\n/gm, "").replaceAll("\n", eol);
}

function indented(code, unit) {
  let depth = 0;
  const lines = code
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const shifted = lines.map((line) => {
    if (line.startsWith("}")) depth--;
    const result = unit.repeat(depth) + line;
    if (line.endsWith("{")) depth++;
    return result;
  });
  return `${shifted.join("\n")}\n`;
}

const parse = (text) => ts.createSourceFile("program.ts", text, ts.ScriptTarget.Latest, true);

function edited(text, editsFor) {
  const edits = [];
  const visit = (node) => {
    edits.push(...editsFor(node, text));
    ts.forEachChild(node, visit);
  };
  visit(parse(text));
  return applyEdits(text, edits);
}

function withoutBraces(node) {
  const isBody =
    ts.isBlock(node) && (ts.isIfStatement(node.parent) || ts.isIterationStatement(node.parent, false));
  const [only, ...rest] = isBody ? node.statements : [];
  const isSimple =
    only &&
    (ts.isExpressionStatement(only) || ts.isReturnStatement(only) || ts.isBreakOrContinueStatement(only));
  if (!isSimple || rest.length > 0) return [];
  const isFollowed = node.parent.end > node.end;
  return [
    { start: node.getStart(), end: only.getStart(), text: "" },
    isFollowed
      ? { start: node.end - 1, end: node.end + 1, text: "" }
      : { start: only.end, end: node.end, text: "" },
  ];
}

function withoutSemicolons(node, text) {
  const { end } = node;
  const isStatement =
    ts.isExpressionStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isBreakOrContinueStatement(node);
  if (!isStatement || text[end - 1] !== ";" || text[end] !== "\n") return [];
  // A line that starts with a bracket would continue this one, also once a mark between them is gone.
  return /^\s*(?:"(?:un)?focus";\s*)*[([`+\-/]/.test(text.slice(end))
    ? []
    : [{ start: end - 1, end, text: "" }];
}

function withComments(text, comments) {
  const [from, to] = [text.indexOf('"focus"'), text.indexOf('"unfocus"')];
  const [start, end] =
    from === -1 ? [0, text.length] : [text.indexOf("\n", from), text.lastIndexOf("\n", to)];
  const ends = [];
  const visit = (node) => {
    if (node.end <= start || node.pos >= end) return;
    const children = node.getChildren();
    if (children.length === 0 && node.end > node.pos) ends.push(node.end);
    if (!ts.isTemplateExpression(node)) children.forEach(visit);
  };
  if (comments.length > 0) visit(parse(text));
  const lineEnds = ends.filter((position) => text[position] === "\n");
  const edits = new Map();
  for (const [number, { place, isLine }] of comments.entries()) {
    const places = isLine ? lineEnds : ends;
    const position = places[Math.floor((place / 1000) * places.length)];
    const comment = isLine ? ` // note ${number}` : ` /* note ${number} */`;
    if (position !== undefined) edits.set(position, { start: position, end: position, text: comment });
  }
  return applyEdits(text, [...edits.values()]);
}
