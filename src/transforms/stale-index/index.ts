// An index that is used after the array has shifted.
//
//   for (const index of blank) rows.splice(index, 1);   →   for (const index of blank.slice().reverse()) rows.splice(index, 1);
import type { ts } from "ts-morph";
import { mayBeArray, shrinks, splicesIn } from "../../analysis/collections/mutations.js";
import type { Finding, Rule } from "../rule.js";
import { indexOfCopy } from "./copied-index.js";
import { indexLists } from "./index-list.js";
import { savedIndex } from "./saved-index.js";
import { storedIndex } from "./stored-index.js";

export const staleIndex: Rule = { name: "stale-index", find };

function find(file: ts.SourceFile): Finding[] {
  const splices = splicesIn(file).filter((mutation) => shrinks(mutation) && mayBeArray(mutation));
  return [
    ...indexLists(splices),
    ...splices.flatMap(
      (splice) =>
        indexOfCopy(splice) ?? savedIndex(splice) ?? (splice.removes === 1 ? storedIndex(splice) : []),
    ),
  ];
}
