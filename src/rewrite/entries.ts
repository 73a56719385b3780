// Spells look-ups and inserts as the code around them does.
import { ts } from "ts-morph";
import type { Entry } from "../analysis/collections/entries.js";
import type { Check } from "../analysis/collections/presence.js";
import { contains } from "../analysis/project/tree.js";
import { type Edit, replace } from "./edit.js";
import { editedText } from "./expressions.js";
import { fits, startsLine } from "./layout.js";

/** `m.method(k, …)`, spelled as the user spelled the holder and the key. */
export const callText = ({ holder, key }: Entry, method: string, ...rest: string[]): string =>
  `${holder.getText()}.${method}${inParentheses([key.getText(), ...rest].join(", "), key)}`;

/** Some code bases write `has( key )` and `[ key ]`. */
const paddingOf = (key: ts.Node): string =>
  /^[([] [^\s/]/.test(key.getSourceFile().text.slice(key.pos - 1, key.pos + 2)) ? " " : "";

/** Padded as the brackets around `key` are. */
export const inParentheses = (text: string, key: ts.Node): string =>
  `(${paddingOf(key)}${text}${paddingOf(key)})`;

export const entryText = ({ holder, key }: Entry): string =>
  `${holder.getText()}[${paddingOf(key)}${key.getText()}${paddingOf(key)}]`;

/** Puts `text` in place of part of a condition. One that was broken over lines is joined again if it now fits. */
export function replaceInCondition({ branching, condition }: Check, part: ts.Node, text: string): Edit {
  const edit = replace(part, text);
  if (!ts.isIfStatement(branching) || !contains(condition, part) || !startsLine(condition)) return edit;
  const joined = editedText(condition, [edit]);
  const end = branching.thenStatement.pos - 1;
  const hasComments = /\/[/*]/.test(condition.getSourceFile().text.slice(condition.pos, end));
  if (hasComments || !fits(`if (${joined}) {`, branching)) return edit;
  return { start: condition.pos, end, text: joined };
}

/** `m.set(k, value)` or `r[k] = value`. */
export const storeText = (entry: Entry, value: string): string =>
  entry.family === "keyed" ? callText(entry, "set", value) : `${entryText(entry)} = ${value}`;
