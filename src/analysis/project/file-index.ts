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

/** For a tree that has just been parsed. It also gives each node its parent, which spares the compiler a slower walk. */
export function fillIndex(file: ts.SourceFile): void {
  const index: FileIndex = { calls: [], loops: [], ifs: [], assignments: [], names: new Map() };
  const { forEachChild } = ts;
  let parent: ts.Node = file;

  function visit(node: ts.Node): void {
    const outer = ((node as { parent: ts.Node }).parent = parent);
    switch (node.kind) {
      case Kind.Identifier:
      case Kind.PrivateIdentifier:
        return addTo(index.names, (node as ts.MemberName).text, node as ts.MemberName);
      case Kind.CallExpression:
        index.calls.push(node as ts.CallExpression);
        break;
      case Kind.BinaryExpression:
        if (isAssignment(node)) index.assignments.push(node);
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
    parent = node;
    forEachChild(node, visit);
    parent = outer;
  }

  forEachChild(file, visit);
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
