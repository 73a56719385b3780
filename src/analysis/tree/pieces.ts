// Parses a script without the bodies of its functions. A body is parsed when its statements are first read, and
// is then what a parse of the whole would have made it. Most are never read.
import { ts } from "ts-morph";
import type { Script } from "../host.js";
import { Attachment } from "../memo.js";
import { isAssignment, isAsync, isFunction, type FunctionNode } from "../syntax.js";
import type { BodySpan } from "./body-spans.js";

/** Every list is in source order. */
export interface Nodes {
  calls: ts.CallExpression[];
  loops: ts.IterationStatement[];
  ifs: ts.IfStatement[];
  assignments: ts.BinaryExpression[];
}

/** What one walk collects from code that was parsed at once, so that no rule walks it again. */
export interface Piece extends Nodes {
  /** Identifiers and private names by their text, whatever role they play. */
  names: Map<string, ts.MemberName[]>;
  /** The bodies that were left out. */
  holes: Hole[];
}

export interface Hole extends BodySpan {
  block: ts.Block;
  script: Script;
  piece?: Piece;
}

/** A body does not parse on its own. Only a parse of the whole script can tell what is wrong, if anything is. */
export class BrokenBody extends Error {
  constructor(readonly script: Script) {
    super(`a function in ${script.path} does not parse`);
  }
}

type Writable<T> = { -readonly [K in keyof T]: T[K] };

const Kind = ts.SyntaxKind;
const scriptKinds = { js: ts.ScriptKind.JSX, ts: ts.ScriptKind.TS, tsx: ts.ScriptKind.TSX };
const holes = new Attachment<ts.Block, Hole>();

/** The public way to these needs a whole program. */
export const parseDiagnostics = (file: ts.SourceFile): ts.DiagnosticWithLocation[] =>
  (file as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;

function parse({ path, dialect }: Script, text: string): ts.SourceFile {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  return ts.createSourceFile(path, text, options, false, scriptKinds[dialect]);
}

/** A stretch of text with nothing between the braces of these spans. */
function hollowed(text: string, from: number, to: number, spans: readonly BodySpan[]): string {
  let kept = "";
  for (const { start, end } of spans) {
    kept += text.slice(from, start + 1);
    from = end - 1;
  }
  return kept + text.slice(from, to);
}

/** If the parser does not agree that the spans are bodies, the script is parsed whole. */
export function parseScript(
  script: Script,
  spans: readonly BodySpan[],
): { file: ts.SourceFile; piece: Piece } {
  const { text } = script;
  const file: Writable<ts.SourceFile> = parse(script, hollowed(text, 0, text.length, spans));
  const piece = adopt(file, file, 0, script, spans);
  if (spans.length > 0 && (piece.holes.length < spans.length || parseDiagnostics(file).length > 0))
    return parseScript(script, []);
  file.text = text;
  file.end = text.length;
  return { file, piece };
}

/** Parses a body that was left out, but for these spans within it. */
export function fill(hole: Hole, spans: readonly BodySpan[] = hole.inner): Piece {
  if (hole.piece) return hole.piece;
  const { block, script, start, end } = hole;
  const routine = block.parent as FunctionNode;
  const header = `${isAsync(routine) ? "async " : ""}function${routine.asteriskToken ? "*" : ""} f()`;
  const source = parse(script, header + hollowed(script.text, start, end, spans));
  const { body } = source.statements[0] as ts.FunctionDeclaration;
  const piece =
    body?.end === source.end && parseDiagnostics(source).length === 0
      ? adopt(body, block, start - header.length, script, spans)
      : undefined;
  if (!body || piece?.holes.length !== spans.length) {
    if (spans.length === 0) throw new BrokenBody(script);
    return fill(hole, []);
  }
  Object.defineProperty(block, "statements", { value: body.statements, writable: true });
  // The checker looks for `import()` only in a file that is flagged as having one.
  (block.getSourceFile() as Writable<ts.SourceFile>).flags |= source.flags;
  return (hole.piece = piece);
}

const deferredStatements = {
  get(this: ts.Block): ts.NodeArray<ts.Statement> {
    fill(holes.get(this) as Hole);
    return this.statements;
  },
};

/**
 * Makes the children of `root` those of `owner`: links them to their parents, which saves the parser a walk of its
 * own, and moves them by `shift` and by what was left out before them.
 */
function adopt(
  root: ts.Node,
  owner: ts.Node,
  shift: number,
  script: Script,
  spans: readonly BodySpan[],
): Piece {
  const piece: Piece = { calls: [], loops: [], ifs: [], assignments: [], names: new Map(), holes: [] };
  const { forEachChild } = ts;
  let parent = owner;

  function visit(node: Writable<ts.Node>): void {
    const { kind } = node;
    node.parent = parent;
    node.pos += shift;
    if (kind === Kind.Identifier || kind === Kind.PrivateIdentifier) {
      const name = node as ts.MemberName;
      const namesakes = piece.names.get(name.text);
      if (namesakes) namesakes.push(name);
      else piece.names.set(name.text, [name]);
    } else if (kind !== Kind.Block || !leaveOut(node as ts.Block)) {
      collect(node, kind, piece);
      const grandparent = parent;
      parent = node;
      forEachChild(node, visit, visitList);
      parent = grandparent;
    }
    node.end += shift;
  }

  function visitList(nodes: ts.NodeArray<ts.Node>): void {
    const range: ts.TextRange = nodes;
    range.pos += shift;
    for (const node of nodes) visit(node);
    range.end += shift;
  }

  function leaveOut(block: ts.Block): boolean {
    const span = spans[piece.holes.length];
    if (!span || block.end + shift !== span.start + 2 || !isFunction(parent)) return false;
    const hole = { start: span.start, end: span.end, inner: span.inner, block, script, piece: undefined };
    piece.holes.push(hole);
    holes.set(block, hole);
    Object.defineProperty(block, "statements", deferredStatements);
    shift += span.end - span.start - 2;
    return true;
  }

  forEachChild(root, visit, visitList);
  return piece;
}

function collect(node: ts.Node, kind: ts.SyntaxKind, nodes: Nodes): void {
  switch (kind) {
    case Kind.CallExpression:
      nodes.calls.push(node as ts.CallExpression);
      break;
    case Kind.BinaryExpression:
      if (isAssignment(node)) nodes.assignments.push(node);
      break;
    case Kind.IfStatement:
      nodes.ifs.push(node as ts.IfStatement);
      break;
    case Kind.ForStatement:
    case Kind.ForOfStatement:
    case Kind.ForInStatement:
    case Kind.WhileStatement:
    case Kind.DoStatement:
      nodes.loops.push(node as ts.IterationStatement);
      break;
  }
}
