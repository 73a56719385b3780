import { ts } from "ts-morph";
import { memo } from "./memo.js";

/** What one walk over a file collects, so that no rule walks it again. Every list is in source order. */
export interface NodeIndex {
  calls: ts.CallExpression[];
  loops: ts.IterationStatement[];
  ifs: ts.IfStatement[];
  /** Identifiers and private names by their text, whatever role they play. */
  names: Map<string, ts.MemberName[]>;
}

/** Also links each node to its parent, which saves the parser a walk of its own. */
export const indexNodes = memo((file: ts.SourceFile): NodeIndex => {
  const index: NodeIndex = { calls: [], loops: [], ifs: [], names: new Map() };
  const { forEachChild, SyntaxKind: Kind } = ts;
  let parent: ts.Node = file;

  function visit(node: ts.Node): void {
    (node as { parent: ts.Node }).parent = parent;
    switch (node.kind) {
      case Kind.Identifier:
      case Kind.PrivateIdentifier: {
        const name = node as ts.MemberName;
        const namesakes = index.names.get(name.text);
        if (namesakes) namesakes.push(name);
        else index.names.set(name.text, [name]);
        return;
      }
      case Kind.CallExpression:
        index.calls.push(node as ts.CallExpression);
        break;
      case Kind.IfStatement:
        index.ifs.push(node as ts.IfStatement);
        break;
      case Kind.ForStatement:
      case Kind.ForOfStatement:
      case Kind.ForInStatement:
      case Kind.WhileStatement:
      case Kind.DoStatement:
        index.loops.push(node as ts.IterationStatement);
        break;
    }
    const grandparent = parent;
    parent = node;
    forEachChild(node, visit);
    parent = grandparent;
  }

  forEachChild(file, visit);
  return index;
});

export const namesakesIn = (file: ts.SourceFile, name: string): readonly ts.MemberName[] =>
  indexNodes(file).names.get(name) ?? [];
