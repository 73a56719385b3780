// Puts a chain of calls into words.
import { basename } from "node:path";
import type { ts } from "ts-morph";
import { scriptOf } from "../project/codebase.js";
import { wholeTextOf } from "../project/facts.js";
import { excerpt } from "../project/syntax.js";
import type { Change } from "./changes.js";

const LONGEST_CHAIN = 5;

/** "line 12", or "lists.ts:12" in another file than `from`. */
export function locationOf(node: ts.Node, from: ts.Node): string {
  const file = node.getSourceFile();
  // A line's number rests on all that is above it.
  wholeTextOf(file);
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
