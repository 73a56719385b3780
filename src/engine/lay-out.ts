// Adds Prettier's layout to a file's change. It follows the review, whose answer thus depends on no Prettier config.
import { applyEdits, type Edit } from "../rewrite/edit.js";
import { attempt } from "../workspace/errors.js";
import { loadDiff } from "../workspace/libraries.js";
import { formatterFor, optionsToTry } from "../workspace/prettier.js";
import type { Source } from "../workspace/sources.js";
import { Layouts } from "./cache/layouts.js";
import { Lines } from "./lines.js";
import { composeEdits, spanMapper } from "./merge.js";
import { locateFinding, type FileResult } from "./results.js";

export function laidOut(result: FileResult, source: Source, layouts?: Layouts): FileResult {
  const { path } = result;
  if (!result.edits) return result;
  const rough = new Lines(applyEdits(source.text, result.edits));
  const candidates = attempt(() => optionsToTry(path, source.text)) ?? [];
  function make(): Edit[] | undefined {
    const text = formatterFor(path, source.text, candidates)(rough.text);
    return text === undefined ? undefined : editsBetween(rough.text, text);
  }
  const layout = layouts ? layouts.recall([path, candidates, source.text, rough.text], make) : make();
  if (!layout?.length) return result;

  const neat = new Lines(applyEdits(rough.text, layout));
  const edits = composeEdits(result.edits, layout, neat.text);
  const move = spanMapper(layout);
  const remaining = result.remaining.map((finding) => {
    const start = rough.startOf(finding.line - 1) + finding.column - 1;
    const end = rough.startOf(finding.endLine - 1) + finding.endColumn - 1;
    const span = move({ start, end });
    return { ...locateFinding({ ...finding, ...span, site: span, fix: null }, neat), fix: finding.fix };
  });
  return { ...result, remaining, edits };
}

/** Sorted edits of whole lines. */
export function editsBetween(before: string, after: string): Edit[] {
  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  const edits: Edit[] = [];
  let at = 0;
  for (const { value, added, removed } of loadDiff().diffArrays(linesOf(before), linesOf(after))) {
    const text = value.join("");
    const end = added ? at : at + text.length;
    if (added || removed) edits.push({ start: at, end, text: added ? text : "" });
    at = end;
  }
  return edits;
}
