// One walk of a file's tree fills its index, so that no rule walks the file again.
import { ts } from "ts-morph";
import { fileQuestion, isInOneUnit, wholeTextOf } from "./facts.js";
import { Attachment, isTracing, memo } from "./memo.js";
import { isAssignment } from "./operators.js";
import { methodCall, unwrap } from "./syntax.js";
import { within } from "./tree.js";

/** Every list is in source order. */
export interface FileIndex {
  calls: ts.CallExpression[];
  loops: ts.IterationStatement[];
  ifs: ts.IfStatement[];
  assignments: ts.BinaryExpression[];
  /** Identifiers and private names by their text, whatever role they play. */
  names: Map<string, ts.MemberName[]>;
}

const Kind = ts.SyntaxKind;
const NONE: readonly never[] = [];

function addTo<T>(lists: Map<string, T[]>, name: string, item: T): void {
  const list = lists.get(name);
  if (list) list.push(item);
  else lists.set(name, [item]);
}

const indices = new Attachment<ts.SourceFile, FileIndex>();
const indexOf = (file: ts.SourceFile): FileIndex => indices.get(file) as FileIndex;

function addNode(index: FileIndex, node: ts.Node): void {
  switch (node.kind) {
    case Kind.Identifier:
    case Kind.PrivateIdentifier:
      return addTo(index.names, (node as ts.MemberName).text, node as ts.MemberName);
    case Kind.CallExpression:
      return void index.calls.push(node as ts.CallExpression);
    case Kind.BinaryExpression:
      return void (isAssignment(node) && index.assignments.push(node));
    case Kind.IfStatement:
      return void index.ifs.push(node as ts.IfStatement);
    case Kind.ForStatement:
    case Kind.ForOfStatement:
    case Kind.ForInStatement:
    case Kind.WhileStatement:
    case Kind.DoStatement:
      index.loops.push(node as ts.IterationStatement);
  }
}

/**
 * For a tree that has just been parsed. It also gives each node its parent, which spares the compiler a slower walk.
 * It does not recurse, since the parser takes a chain such as `a + b + …` of any length.
 */
export function fillIndex(file: ts.SourceFile): void {
  const index: FileIndex = { calls: [], loops: [], ifs: [], assignments: [], names: new Map() };
  const [waiting, children]: [ts.Node[], ts.Node[]] = [[file], []];
  const collect = (child: ts.Node): void => void children.push(child);
  for (let node; (node = waiting.pop());) {
    addNode(index, node);
    ts.forEachChild(node, collect);
    for (let child; (child = children.pop()); waiting.push(child))
      (child as { parent: ts.Node }).parent = node;
  }
  indices.set(file, index);
}

export function fileIndex(file: ts.SourceFile): FileIndex {
  if (isTracing()) wholeTextOf(file);
  return indexOf(file);
}

export const inSourceOrder = (a: ts.Node, b: ts.Node): number => a.pos - b.pos || b.end - a.end;

const callsByName = memo((file: ts.SourceFile): Map<string, ts.CallExpression[]> => {
  const byName = new Map<string, ts.CallExpression[]>();
  for (const call of fileIndex(file).calls) {
    const callee = unwrap(call.expression);
    const name = ts.isIdentifier(callee) ? callee.text : methodCall(call)?.name;
    if (name !== undefined) addTo(byName, name, call);
  }
  return byName;
});

/** The calls of a function or method of that name, however spelled: `xs["pop"]()`, `[].pop.call(xs)`. */
export const callsNamed = fileQuestion(
  "callsNamed",
  (file, name): readonly ts.CallExpression[] => callsByName(file).get(name) ?? NONE,
);

export const callsWithin = (file: ts.SourceFile, range: ts.TextRange): ts.CallExpression[] =>
  within((isInOneUnit(file, range) ? indexOf(file) : fileIndex(file)).calls, range);

export const indexedNames = (file: ts.SourceFile, name: string): readonly ts.MemberName[] =>
  indexOf(file).names.get(name) ?? NONE;

/** The identifiers and private names of that text. There is one list for each name, so lists compare with `===`. */
export const namesakesIn = fileQuestion("namesakesIn", indexedNames);

export const isNamedIn = fileQuestion("isNamedIn", (file, name) => indexOf(file).names.has(name));

export const namesakesWithin = (file: ts.SourceFile, name: string, range: ts.TextRange): ts.MemberName[] =>
  within((isInOneUnit(file, range) ? indexedNames : namesakesIn)(file, name), range);
