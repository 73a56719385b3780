import type { Erasure } from "../../analysis/erasures.js";
import type { Edit } from "../../rewrite/edit.js";
import type { Form } from "../rule.js";

export interface Repair {
  form: Form;
  edits: Edit[];
  /** It is likely what was meant, and so `unsafe`. */
  isGuess?: boolean;
}

/** "All of them" and "every other one" are both written with a removal on every turn. */
export const removesOnEveryTurn = ({ cleanTurns, mutations }: Erasure): boolean =>
  cleanTurns.length === 0 && mutations.some(({ at }) => at === "index");
