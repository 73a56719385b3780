// Finds the nodes above, below and beside a node.
import { ts } from "ts-morph";
import { firstIndex } from "./sorted.js";
import { wrapped } from "./syntax.js";

export const isLoop = (node: ts.Node): node is ts.IterationStatement => ts.isIterationStatement(node, false);

/** The statement that consists of this expression and nothing else. */
export function asStatement(expression: ts.Node): ts.ExpressionStatement | undefined {
  const { parent } = wrapped(expression);
  return ts.isExpressionStatement(parent) ? parent : undefined;
}

/** Both nodes must be of one file. A node contains itself. */
export const contains = (outer: ts.Node, inner: ts.Node): boolean =>
  outer.pos <= inner.pos && inner.end <= outer.end;

/** The node's ancestors, nearest first, up to but without `limit`. */
export function ancestors(node: ts.Node, limit?: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  if (node === limit) return found;
  for (let current = node.parent; current && current !== limit; current = current.parent) found.push(current);
  return found;
}

/** The part of a list in source order that lies inside `outer`. */
export function within<T extends ts.Node>(nodes: readonly T[], outer: ts.TextRange): T[] {
  const found: T[] = [];
  for (let at = firstFrom(nodes, outer.pos); at < nodes.length; at++) {
    const node = nodes[at] as T;
    if (node.pos >= outer.end) break;
    if (node.end <= outer.end) found.push(node);
  }
  return found;
}

/** Where the first node that starts at or after `position` stands in a list in source order. */
export const firstFrom = (nodes: readonly ts.Node[], position: number): number =>
  firstIndex(nodes, ({ pos }) => pos >= position);

/** `root` and the nodes below it that pass `test`. `enter` says which nodes' children are searched. */
export function findAll<T extends ts.Node>(
  root: ts.Node,
  test: (node: ts.Node) => node is T,
  enter?: (node: ts.Node) => boolean,
): T[];
export function findAll(
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  enter?: (node: ts.Node) => boolean,
): ts.Node[];
export function findAll(
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  enter?: (node: ts.Node) => boolean,
): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    if (test(node)) found.push(node);
    if (!enter || enter(node)) ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

/** A block's statements, or the lone statement that stands in for a block. */
export const statementsOf = (node: ts.Statement): readonly ts.Statement[] =>
  ts.isBlock(node) ? node.statements : [node];

/** The list that a statement stands in; none for an unbraced body. */
export function siblingsOf(statement: ts.Node): ts.NodeArray<ts.Statement> | undefined {
  const { parent } = statement;
  const isList =
    ts.isBlock(parent) ||
    ts.isSourceFile(parent) ||
    ts.isModuleBlock(parent) ||
    ts.isCaseOrDefaultClause(parent);
  return isList ? parent.statements : undefined;
}

/** The statement `distance` places after this one in its list. */
export function siblingOf(statement: ts.Node, distance: number): ts.Statement | undefined {
  const siblings = siblingsOf(statement);
  return siblings?.[firstFrom(siblings, statement.pos) + distance];
}

export const nodesOf = <T extends ts.Node>(records: readonly { node: T }[]): T[] =>
  records.map(({ node }) => node);

export const isEnumeration = (node: ts.Node): node is ts.ForInOrOfStatement =>
  ts.isForOfStatement(node) || ts.isForInStatement(node);
