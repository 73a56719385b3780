// A repair is applied by default only when all that its form requires is met.
import type { Edit, Span } from "../../rewrite/edit.js";
import type { Fix, Form, NoFix } from "../rule.js";

/** A requirement that the code does not meet. */
export interface Unmet {
  /** A sentence for the user. */
  why: string;
  /** The rewrite would more likely do harm than good, so it is not even offered. */
  rulesOut?: boolean;
}

export interface Candidate {
  form: Form;
  unmet?: Unmet;
  /** Nothing, or a reason, where the form cannot be written. Called only if needed, since it reserves names. */
  edits(): Edit[] | NoFix | undefined;
}

interface Choice {
  /** What every candidate requires. */
  unmet?: Unmet;
  /** Why there is no fix, if no candidate says. */
  otherwise: string;
  extent?: Span;
}

/** The first candidate whose requirements hold; failing that the first that can be written, as `unsafe`. */
export function chooseRepair(
  candidates: readonly Candidate[],
  { unmet: shared, otherwise, extent }: Choice,
): Fix | NoFix {
  let whyNoFix: string | undefined;
  for (const candidate of candidates.toSorted((a, b) => Number(!!a.unmet) - Number(!!b.unmet))) {
    const { form } = candidate;
    const unmet = [shared, candidate.unmet].find((one) => one?.rulesOut) ?? shared ?? candidate.unmet;
    const edits = unmet?.rulesOut ? { whyNoFix: unmet.why } : candidate.edits();
    if (Array.isArray(edits) && !overlap(edits))
      return unmet
        ? { safety: "unsafe", whyUnsafe: unmet.why, form, edits, extent }
        : { safety: "repair", form, edits, extent };
    if (edits && !Array.isArray(edits)) whyNoFix ??= edits.whyNoFix;
  }
  return { whyNoFix: whyNoFix ?? otherwise };
}

/** Code that is written very tightly can leave no room between two edits. */
function overlap(edits: readonly Edit[]): boolean {
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  return sorted.some((edit, position) => edit.start < (sorted[position - 1]?.end ?? 0));
}
