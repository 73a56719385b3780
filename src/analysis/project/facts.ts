// What the analysis has learnt of a file, in pieces that the cache can check one by one once the file is edited.
// Code that holds a node may read all of the node's unit. To any other part of a file it gets through a question.
import { ts } from "ts-morph";
import { type Answer, Attachment, isTracing, memo, memoByName, restOn, settle, untraced } from "./memo.js";
import { firstIndex } from "./sorted.js";

export interface Fact extends Answer {
  file: ts.SourceFile;
  question: string;
  name: string;
}

type Question<V> = (file: ts.SourceFile, name: string) => V;

/** Two facts are about a file's imports and not its tree: the checker has read them; a word was sought in them. */
export const TYPES_READ = "types";
export const WORDS_SOUGHT = "words";

export const questions = new Map<string, Question<unknown>>();

/**
 * A remembered question about one file, which must give plain data and nodes. What asked it outlasts every edit
 * that leaves the answer, and the units of its nodes, as they were.
 */
export function fileQuestion<V>(
  question: string,
  compute: Question<V>,
): (file: ts.SourceFile, name?: string) => V {
  const ask = memoByName((file: ts.SourceFile, name): V => {
    if (!isTracing()) return compute(file, name);
    const fact = { value: undefined as V, restsOn: undefined, file, question, name };
    settle(fact, compute, file, name);
    restOn(fact);
    return fact.value;
  });
  questions.set(question, ask);
  return (file, name = "") => ask(file, name);
}

/** Makes what is being worked out rest on all of a file. */
export const wholeTextOf = fileQuestion("wholeTextOf", ({ text }) => text);

const lists = new Attachment<ts.Node, unknown>();

/** One getter serves all, since V8 keeps a getter, and all that it closes over, with the shape of its objects. */
function watchedList(this: ts.Node): unknown {
  if (isTracing()) wholeTextOf(this.getSourceFile());
  return lists.get(this);
}

/** The ways from one unit to the others lead through these lists, so whoever takes one rests on the whole file. */
export function watchUnits(file: ts.SourceFile): void {
  function watch<T extends ts.Node>(holder: T, key: keyof T): void {
    lists.set(holder, holder[key]);
    Object.defineProperty(holder, key, { get: watchedList });
  }
  for (const statement of file.statements) if (ts.isClassDeclaration(statement)) watch(statement, "members");
  watch(file, "statements");
}

/** A statement at the top of a file; of a class there, each method and field is a unit of its own. */
export const unitsIn = memo((file: ts.SourceFile): ts.Node[] =>
  untraced(() => file.statements.flatMap((statement) => [statement, ...unitsWithin(statement)])),
);

const membersOf = (node: ts.Node): readonly ts.NamedDeclaration[] =>
  untraced(() => (node as ts.ClassDeclaration).members ?? []);

export const unitsWithin = (unit: ts.Node): ts.Node[] =>
  ts.isClassDeclaration(unit) ? membersOf(unit).filter(({ name }) => name) : [];

/** A constructor or an index signature has no name to ask for, and so is part of its class's unit. */
export const unnamedMembersOf = (node: ts.Node): ts.Node[] => membersOf(node).filter(({ name }) => !name);

/** Whether code that looks at this range, for a node that it holds there, reads no more than it may. */
export function isInOneUnit(file: ts.SourceFile, { pos, end }: ts.TextRange): boolean {
  if (!isTracing()) return true;
  const units = unitsIn(file);
  const at = firstIndex(units, (unit) => unit.pos > pos);
  const [unit, next] = [units[at - 1], units[at]];
  const holder = unit && unit.end <= pos ? unit.parent : unit;
  const limit = Math.min(holder?.end ?? 0, next?.pos ?? end);
  // A file's only statement spans as much as the file, which may get more.
  return holder !== file && end <= limit && end < file.end;
}
