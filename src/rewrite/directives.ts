// Comments such as `// @ts-expect-error`, which exempt the line below them from a check.
import type { ts } from "ts-morph";
import { memo } from "../analysis/project/memo.js";
import type { Edit } from "./edit.js";
import { lineEnd, lineStart } from "./layout.js";

const NEXT_LINE =
  /(?:\/\/|\/\*)\s*(@ts-(?:ignore|expect-error)|(?:es|ox)lint-disable-next-line|biome-ignore)\b/;

/** The directive that an edit would part from its code, or leave without the error that it expects. */
export function directiveUpsetBy(text: string, { start, end, text: written }: Edit): string | undefined {
  const line = lineStart(text, start);
  const directive = line > 0 ? NEXT_LINE.exec(text.slice(lineStart(text, line - 1), line))?.[1] : undefined;
  if (!directive || text.slice(start, lineEnd(text, start)).trim() === "") return undefined;
  const movesLines = (written + text.slice(start, end)).includes("\n");
  return movesLines || directive === "@ts-expect-error" ? directive : undefined;
}

const expectedErrorsIn = memo(({ text }: ts.SourceFile): number[] =>
  Array.from(text.matchAll(/@ts-expect-error/g), ({ index }) => index),
);

export const expectsErrorIn = (file: ts.SourceFile, { pos, end }: ts.TextRange): boolean =>
  expectedErrorsIn(file).some((position) => pos <= position && position < end);
