// Draws programs from all the families, and the inputs to run them on.
import fc from "fast-check";
import { layOut, layouts } from "../support/layout.js";
import { hasHoles } from "./elements.js";
import { arrayWalks } from "./families/array-walks.js";
import { keyedWalks } from "./families/keyed-walks.js";
import { listeners } from "./families/listeners.js";
import { domWalks, pairWalks } from "./families/live-walks.js";
import { races } from "./families/races.js";
import { savedIndices } from "./families/saved-indices.js";
import { searches } from "./families/searches.js";
import { accumulators, listUpserts, seededUpserts, uniqueFilters, upserts } from "./families/upserts.js";
import { rarely, weighted, withoutProbes } from "./grammar.js";

const INPUTS = 28;

const families = [
  [9, arrayWalks("numbers")],
  [9, arrayWalks("objects")],
  [2, listeners],
  [2, keyedWalks],
  [2, domWalks],
  [2, pairWalks],
  [2, searches("numbers")],
  [2, searches("objects")],
  [2, savedIndices("numbers")],
  [2, savedIndices("objects")],
  [5, upserts],
  [1, listUpserts("any")],
  [2, listUpserts("string")],
  [2, seededUpserts],
  [1, uniqueFilters],
  [3, accumulators],
  [3, races],
];

const PLAIN = { indent: "  ", eol: "\n", comments: [] };

const programs = fc.record({
  drawn: weighted(
    ...families.map(([weight, family]) => [weight, family.sources.map((source) => ({ family, source }))]),
  ),
  language: weighted([3, "js"], [1, "ts"]),
  layout: rarely(PLAIN, layouts),
});

/** Short inputs come first and holes last, so that a fault is shown on the plainest input that has it. */
const oddness = ({ values }) => values.length + (hasHoles(values) ? 100 : 0);

export function drawBatch(size, seed) {
  const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns, unbiased: true });
  const inputsOf = ({ inputs, inputCount = INPUTS }) => {
    const distinct = new Map(sample(inputs, inputCount).map((input) => [fc.stringify(input), input]));
    return [...distinct.values()].sort((a, b) => oddness(a) - oddness(b));
  };
  return {
    programs: sample(programs, size).map(({ drawn, language, layout }) => ({
      ...drawn,
      language,
      text: layOut(withoutProbes(drawn.source, language), layout),
    })),
    inputs: new Map(families.map(([, family]) => [family, inputsOf(family)])),
  };
}
