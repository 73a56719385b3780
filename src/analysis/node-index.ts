// Finds the nodes of a file by kind, name or place, and parses only the function bodies that may hold them.
import type { ts } from "ts-morph";
import { positionsOf } from "./text/scan.js";
import { type Script } from "./host.js";
import { Attachment, memoByName } from "./memo.js";
import { firstIndex } from "./sorted.js";
import { within } from "./syntax.js";
import { type BodySpan } from "./tree/body-spans.js";
import { fill, type Hole, type Nodes, parseScript, type Piece } from "./tree/pieces.js";
import { type Spelling } from "./tree/spellings.js";

interface Index {
  top: Piece;
  /** How much text has been gone through for names. */
  searched: number;
}

/** Parsing a file costs about as much as this many searches of it. */
const MOST_SEARCHES = 200;

const indexes = new Attachment<ts.SourceFile, Index>();
const indexOf = (file: ts.SourceFile): Index => indexes.get(file) as Index;

/** Parses a script, and leaves the bodies in these spans for later. */
export function parseIndexed(script: Script, spans: readonly BodySpan[] = []): ts.SourceFile {
  const { file, piece } = parseScript(script, spans);
  indexes.set(file, { top: piece, searched: 0 });
  return file;
}

export const inSourceOrder = (a: ts.Node, b: ts.Node): number => a.pos - b.pos || b.end - a.end;

function merged<T extends ts.Node>(lists: (T[] | undefined)[]): T[] {
  const filled = lists.filter((list): list is T[] => !!list?.length);
  return filled.length > 1 ? filled.flat().sort(inSourceOrder) : (filled[0] ?? []);
}

const nodesOf = (pieces: Piece[]): Nodes => ({
  calls: merged(pieces.map(({ calls }) => calls)),
  loops: merged(pieces.map(({ loops }) => loops)),
  ifs: merged(pieces.map(({ ifs }) => ifs)),
  assignments: merged(pieces.map(({ assignments }) => assignments)),
});

/** The top of a file and the bodies that overlap a range, as far as `enter` lets the search go down. */
function piecesIn(file: ts.SourceFile, range: ts.TextRange, enter: (hole: Hole) => Piece | false): Piece[] {
  const pieces = [indexOf(file).top];
  for (const { holes } of pieces) {
    for (let at = firstIndex(holes, ({ end }) => end > range.pos); at < holes.length; at++) {
      const hole = holes[at] as Hole;
      if (hole.start >= range.end) break;
      const piece = enter(hole);
      if (piece) pieces.push(piece);
    }
  }
  return pieces;
}

/** Parses whatever was left out. */
export function allNodes(file: ts.SourceFile): Nodes {
  const index = indexOf(file);
  if (index.top.holes.length === 0) return index.top;
  const pieces = piecesIn(file, file, (hole) => fill(hole, []));
  const names = new Map<string, ts.MemberName[]>();
  for (const piece of pieces) {
    for (const [name, namesakes] of piece.names) {
      const all = names.get(name);
      if (all) for (const namesake of namesakes) all.push(namesake);
      else names.set(name, [...namesakes]);
    }
  }
  for (const namesakes of names.values()) namesakes.sort(inSourceOrder);
  index.top = { ...nodesOf(pieces), names, holes: [] };
  return index.top;
}

/** The nodes of the functions around these places, in rising order, and maybe others. */
export function nodesAround(file: ts.SourceFile, positions: readonly number[]): Nodes {
  const isAround = ({ start, end }: Hole): boolean =>
    (positions[firstIndex(positions, (position) => position > start)] ?? Infinity) < end;
  return nodesOf(piecesIn(file, file, (hole) => isAround(hole) && fill(hole)));
}

/** The nodes of the functions whose text has one of these words, and maybe others. */
export const nodesMentioning = (file: ts.SourceFile, words: readonly string[]): Nodes =>
  nodesOf(piecesIn(file, file, (hole) => words.some((word) => hasWord(hole, word)) && fill(hole)));

function hasWord({ script, start, end }: Hole, word: string, fits?: Spelling): boolean {
  const text = script.text.slice(start, end);
  return positionsOf(word, text).some((at) => !fits || fits(text, at, at + word.length));
}

export const callsWithin = (file: ts.SourceFile, range: ts.TextRange): ts.CallExpression[] =>
  merged(piecesIn(file, range, (hole) => fill(hole)).map(({ calls }) => within(calls, range)));

function piecesNaming(file: ts.SourceFile, name: string, range: ts.TextRange, fits?: Spelling): Piece[] {
  const index = indexOf(file);
  if (index.searched > file.end * MOST_SEARCHES) allNodes(file);
  const word = name.replace("#", "");
  return piecesIn(file, range, (hole) => {
    const { start, end, piece } = hole;
    if (piece && start <= range.pos && range.end <= end) return piece;
    index.searched += end - start;
    return piece ?? (hasWord(hole, word, fits) && fill(hole));
  });
}

/** The identifiers and private names of that text in a range: those that `fits` picks, and maybe others. */
export const namesakesWithin = (
  file: ts.SourceFile,
  name: string,
  range: ts.TextRange,
  fits?: Spelling,
): ts.MemberName[] =>
  merged(piecesNaming(file, name, range, fits).map(({ names }) => within(names.get(name) ?? [], range)));

/** The same in a whole file. */
export const namesakesLike = (file: ts.SourceFile, name: string, fits?: Spelling): ts.MemberName[] =>
  merged(piecesNaming(file, name, file, fits).map(({ names }) => names.get(name)));

/** All of them. There is one list for each name, so lists compare with `===`. */
export const namesakesIn = memoByName((file: ts.SourceFile, name: string): readonly ts.MemberName[] =>
  namesakesLike(file, name),
);

/** Those in the functions around a node and at the top of its file, and maybe others; a list for each piece. */
export const namesakesAround = (node: ts.Node, name: string): (readonly ts.MemberName[])[] =>
  piecesIn(node.getSourceFile(), node, (hole) => hole.start <= node.pos && fill(hole))
    .map(({ names }) => names.get(name))
    .filter((namesakes) => namesakes !== undefined);
