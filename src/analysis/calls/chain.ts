// Puts a chain of calls into words.
import { basename } from "node:path";
import { ts } from "ts-morph";
import { scriptOf } from "../project/codebase.js";
import { enclosingRoutine, isFunction } from "../project/routines.js";
import { excerpt } from "../project/syntax.js";
import type { Change } from "./summaries.js";

const LONGEST_CHAIN = 5;

/** "line 12", or "lists.ts:12" in another file than `from`. */
export function locationOf(node: ts.Node, from: ts.Node): string {
  const file = node.getSourceFile();
  const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
  return file === from.getSourceFile() ? `line ${line}` : `${basename(scriptOf(file).path)}:${line}`;
}

/** "`this.close(id)` → `this.forget(id)` → `this.open.splice(at, 1)` (line 16)". */
export function chainOf(change: Change, from: ts.Node = change.node): string {
  const { site, depth } = change;
  const calls: string[] = [];
  for (let link = change; link.next && calls.length < LONGEST_CHAIN; link = link.next)
    calls.push(excerpt(link.node));
  if (depth > calls.length) calls.push(`${depth - calls.length} more`);
  const isPlain = depth === 0 && from === change.node;
  return [...calls, isPlain ? excerpt(site) : `${excerpt(site)} (${locationOf(site, from)})`].join(" → ");
}

/** The name of the nearest named function around a node. */
export function functionNameAt(node: ts.Node): string | undefined {
  for (let routine = enclosingRoutine(node); !ts.isSourceFile(routine); routine = enclosingRoutine(routine)) {
    const name = isFunction(routine) ? ts.getNameOfDeclaration(routine) : undefined;
    if (name && ts.isMemberName(name)) return name.text;
  }
  return undefined;
}
