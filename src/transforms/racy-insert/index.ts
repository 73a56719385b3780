//   if (!connections.has(host)) {
//     connections.set(host, await connect(host));   // a second call passes the check meanwhile
//   }
import { ts } from "ts-morph";
import { changesIn } from "../../analysis/collections/entries.js";
import { excerpt } from "../../analysis/project/syntax.js";
import type { Finding, NoFix, Rule } from "../rule.js";
import { isForStoredPromise, isSerialised } from "./claims.js";
import { findThenCreate } from "./find-then-create.js";
import { isHarmful } from "./outcome.js";
import { hasOwnKey, isContended } from "./overlap.js";
import { type Race, raceAt } from "./race.js";
import { recheck } from "./recheck.js";
import { sharePromise } from "./share-promise.js";

export const racyInsert: Rule = {
  name: "racy-insert",
  find(file) {
    const reported = new Set<unknown>();
    const races = changesIn(file).flatMap((change) => {
      const race = change.op === "insert" ? raceAt(change) : undefined;
      if (!race || reported.has(race.lookup) || !canStrike(race)) return [];
      reported.add(race.lookup);
      return describe(race);
    });
    return [...races, ...findThenCreate(file)];
  },
};

function canStrike(race: Race): boolean {
  // A local collection, or a helper whose every call is awaited in turn.
  if (
    !isContended(
      (race.check?.lookup ?? race.insert).holder,
      race.check ? { ...race.insert, key: race.check.lookup.key } : race.insert,
    )
  )
    return false;
  // Object.keys(sources).map(async (name) => …)
  if (hasOwnKey(race.insert)) return false;
  // if (loading.has(id)) return; loading.add(id);
  if (isSerialised(race)) return false;
  // await requests[range], which every caller shares.
  if (race.kind === "miss" && race.waits.every(isForStoredPromise)) return false;
  return true;
}

function describe(race: Race): Finding {
  const { kind, insert, lookup, check, waits } = race;
  const [read, write] = [excerpt(lookup), excerpt(insert.node)];
  const wait = waits[0].kind === ts.SyntaxKind.AwaitKeyword ? "the `for await`" : excerpt(waits[0]);
  const outcome =
    insert.family === "list"
      ? "both then add the element"
      : insert.via === "add"
        ? "both do the work"
        : "both do the work, and the later one overwrites the earlier one's entry";
  const message =
    kind === "miss"
      ? `during ${wait} another call can find ${read} a miss too; ${outcome}`
      : `during ${wait} another call can change what ${read} gave, and ${write} then overwrites that change`;
  const remedy = (!race.isDeferred && (sharePromise(race) ?? recheck(race))) || advice(race);
  return {
    level: isHarmful(race) ? "bug" : "slow",
    node: insert.node,
    context: check?.branching,
    message,
    remedy,
  };
}

function advice({ kind, insert }: Race): NoFix {
  if (kind === "update")
    return {
      whyNoFix:
        "The old value is needed before the wait. Read it again after the wait, or queue the calls for each key.",
    };
  if (insert.via === "add")
    return {
      whyNoFix:
        "What a failure should do is a choice. Add the key before the wait, and delete it if the work fails.",
    };
  return {
    whyNoFix:
      "What the second caller should get is a choice. Store the pending promise before the wait, or check again after it.",
  };
}
