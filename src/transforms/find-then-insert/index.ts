//   if (!byInitial.has(initial)) byInitial.set(initial, []);
//   byInitial.get(initial).push(word);
// →
//   let words = byInitial.get(initial);
//   if (words === undefined) {
//     words = [];
//     byInitial.set(initial, words);
//   }
//   words.push(word);
import { type Access, changesIn } from "../../analysis/collections/entries.js";
import { type Check, guardOf } from "../../analysis/collections/presence.js";
import type { Finding, FormOptions, Rule } from "../rule.js";
import { copiesInLoops } from "./accumulators.js";
import { counterAfterStart, counterInBranches, counterInChoice } from "./counter.js";
import { eitherBranch } from "./either-branch.js";
import { falsyHit } from "./falsy-hit.js";
import { getOrCreate, matchCreation } from "./get-or-create.js";
import { inheritedKey } from "./inherited-key.js";
import { searchesInLoops } from "./list-search.js";
import { nativeAppend, nativeCreation, nativeFromPortable } from "./native.js";
import { needlessHas } from "./needless-has.js";
import { recordAppend, recordCreation, recordRefill } from "./record.js";
import { refetch } from "./refetch.js";
import type { Site } from "./site.js";
import { uniqueFilters } from "./unique-filter.js";

export const findThenInsert: Rule = {
  name: "find-then-insert",
  find(file, options) {
    const reported = new Set<Check>();
    const keyed = changesIn(file).flatMap((change) => {
      if (change.family === "list") return [];
      const check = guardOf(change);
      const finding = check && reported.has(check) ? undefined : findingAt(change, check, options);
      if (check && finding) reported.add(check);
      return finding ?? [];
    });
    return [...keyed, ...searchesInLoops(file), ...uniqueFilters(file), ...copiesInLoops(file)];
  },
};

function findingAt(change: Access, check: Check | undefined, options: FormOptions): Finding | undefined {
  const inherited = inheritedKey(change, check);
  if (inherited) return inherited;
  if (!check) return falsyHit(change, undefined) ?? counterInChoice(change) ?? recordRefill(change);
  const site = { change, check, options };
  if (change.op === "delete") return needlessHas(site);
  return falsyHit(change, check) ?? (change.family === "record" ? onRecord(site) : onMapOrSet(site));
}

const onRecord = (site: Site): Finding | undefined =>
  recordCreation(site) ?? recordAppend(site) ?? counterInBranches(site);

/** The shortest form that applies. */
function onMapOrSet(site: Site): Finding | undefined {
  const short = needlessHas(site) ?? counterInBranches(site) ?? counterAfterStart(site) ?? refetch(site);
  if (short) return short;
  const creation = matchCreation(site);
  const native =
    site.options.upsert === "native"
      ? ((creation && nativeCreation(creation)) ?? nativeAppend(site) ?? nativeFromPortable(site))
      : undefined;
  return native ?? (creation ? getOrCreate(creation) : eitherBranch(site));
}
