// A repair is applied by default only when all that its form requires is met.
import { collide, type Edit, type Span } from "../../rewrite/edit.js";
import { type Fix, fixWith, type Form, type NoFix } from "../rule.js";

/**
 * A requirement that the code does not meet, as a sentence for the user. It is a `NoFix` where the rewrite would
 * more likely do harm than good, and so is not even offered.
 */
export type Unmet = string | NoFix;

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
export function chooseRepair(candidates: readonly Candidate[], choice: Choice): Fix | NoFix {
  let refusal: NoFix | undefined;
  for (const { form, unmet, edits } of candidates.toSorted((a, b) => Number(!!a.unmet) - Number(!!b.unmet))) {
    const missed = [choice.unmet, unmet];
    const outcome = missed.find((one) => typeof one === "object") ?? edits();
    const whyUnsafe = missed.find((one) => typeof one === "string");
    if (!Array.isArray(outcome)) refusal ??= outcome;
    else if (!collide(outcome))
      return { ...fixWith(form, outcome, "repair", whyUnsafe), extent: choice.extent };
  }
  return refusal ?? { whyNoFix: choice.otherwise };
}
