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
import { falsyHit } from "./falsy-hit.js";
import { eitherBranch, getOrCreate, matchCreation } from "./get-or-create.js";
import { inheritedKey } from "./inherited-key.js";
import { searchesInLoops } from "./list-search.js";
import { nativeAppend, nativeCreation, nativeFromPortable } from "./native.js";
import { needlessHas, refetch } from "./needless-look-ups.js";
import { recordAppend, recordCreation, recordRefill } from "./record.js";
import type { Insert, Site } from "./site.js";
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

function findingAt(access: Access, check: Check | undefined, options: FormOptions): Finding | undefined {
  if (!access.value) return check && needlessHas({ change: access, check });
  const change = access as Insert;
  const fault = inheritedKey(change, check) ?? falsyHit(change, check);
  if (fault || !check) return fault ?? counterInChoice(change) ?? recordRefill(change);
  const site = { change, check };
  if (change.via === "add") return needlessHas(site);
  if (change.via === "=") return recordCreation(site) ?? recordAppend(site) ?? counterInBranches(site);
  return change.via === "set" ? onMap(site, options) : undefined;
}

/** The shortest form that applies. */
function onMap(site: Site, { upsert }: FormOptions): Finding | undefined {
  const short = needlessHas(site) ?? counterInBranches(site) ?? counterAfterStart(site) ?? refetch(site);
  if (short) return short;
  const creation = matchCreation(site);
  const native =
    upsert === "native" &&
    ((creation && nativeCreation(creation)) ?? nativeAppend(site) ?? nativeFromPortable(site));
  return native || (creation ? getOrCreate(creation) : eitherBranch(site));
}
