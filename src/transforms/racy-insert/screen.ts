// Passes a file only if its text has a look-up, an `await` and an insert of what may be one key, in that order.
import { memo } from "../../analysis/memo.js";
import { type Code } from "../../analysis/text/code.js";
import {
  alike,
  entrySightings,
  FARTHEST,
  leavesBlock,
  methodSightings,
  placesOf,
  type Sighting,
} from "../../analysis/text/sightings.js";

const lookupsFor: Partial<Record<string, RegExp>> = {
  set: /^(?:has|get)$/,
  add: /^has$/,
  push: /^(?:includes|indexOf|some|find|findIndex)$/,
  unshift: /^(?:includes|indexOf|some|find|findIndex)$/,
  "=": /^(?:\[|in)$/,
};

/** A store's value has no closing bracket. It is taken to end at a semicolon that ends a line at its own depth. */
function valueEnd(text: string, { end }: Sighting): number {
  const rest = text.slice(end, end + FARTHEST);
  let depth = 0;
  for (const { 0: mark, index } of rest.matchAll(/[{}]|;(?=\r?$)/gm)) {
    depth += mark === "{" ? 1 : mark === "}" ? -1 : 0;
    if (mark === ";" && depth <= 0) return end + index;
  }
  return end + rest.length;
}

/** `const seen = new Set()` above the insert, with no async function starting between them. */
function isMadeInSameCall(text: string, { holder, start }: Sighting): boolean {
  const above = text.slice(Math.max(0, start - FARTHEST), start);
  if (
    !/^\w+$/.test(holder) ||
    !new RegExp(String.raw`[^\w$.#]${holder}$`).test(above.slice(-holder.length - 1))
  )
    return false;
  const declared = above.lastIndexOf(`const ${holder}`);
  const rest = above.slice(declared + `const ${holder}`.length);
  const isFresh = declared !== -1 && /^(?::[^=]+)? = (?:new |[[{])/.test(rest);
  return isFresh && !/\basync\b/.test(rest) && !leavesBlock(rest, 0, rest.length);
}

/** Where the inserts stand that are worth a closer look. */
export const suspectRaces = memo((source: Code): number[] => {
  const { text } = source;
  if (!text.includes("await") || !text.includes("async")) return [];
  const waitsIn = (start: number, end: number): boolean =>
    /^(?![ \t]*(?:\*|\/\/)).*\bawait\b/m.test(text.slice(start, end));
  const hasRace = (insert: Sighting, at: number, all: readonly Sighting[]): boolean => {
    const isStore = insert.via.endsWith("=");
    const lookups = lookupsFor[isStore ? "=" : insert.via];
    if (!lookups) return false;
    const end = isStore || text[insert.end - 1] === "(" ? valueEnd(text, insert) : insert.end;
    if (isStore && insert.via !== "=") return waitsIn(insert.end, end);
    const inside = alike(all, at, 1).filter(({ start }) => start < end);
    return [...inside, ...alike(all, at, -1)].some(
      ({ via, start }) => lookups.test(via) && waitsIn(start, end) && !leavesBlock(text, start, insert.start),
    );
  };
  const inserts = [methodSightings(source), entrySightings(source)].flatMap((all) =>
    all.filter((insert, at) => hasRace(insert, at, all) && !isMadeInSameCall(text, insert)),
  );
  return placesOf(inserts, source);
});
