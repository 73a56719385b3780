// Shows that rewrites add no type error. Programs are checked in batches, since starting the checker is slow.
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { host } from "../../support/review.js";
import { typeErrors } from "../../support/type-errors.js";

const BATCH = 250;

/** Where a generated program is taken to lie. The tsconfig there is strict, and the package depends on no Vue. */
export const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

export class TypeLedger {
  #pending = [];
  #faults = [];

  add(before, after) {
    if (this.#pending.push({ before, after }) === BATCH) this.#check();
  }

  /** Fails with the shortest program whose rewrite has more errors than it had. */
  settle() {
    this.#check();
    const [shortest] = this.#faults.sort((a, b) => a.length - b.length);
    expect(shortest, `${this.#faults.length} rewrites add a type error`).toBeUndefined();
  }

  #check() {
    const pairs = this.#pending.splice(0);
    const errorsOf = (texts) => {
      const files = new Map(texts.map((text, at) => [pathOf(`program-${at}.ts`), text]));
      return [...typeErrors(files, host.configFor(pathOf("program.ts")).options).values()];
    };
    const afterwards = errorsOf(pairs.map(({ after }) => after));
    const suspects = pairs
      .map((pair, at) => ({ ...pair, errors: afterwards[at] }))
      .filter(({ errors }) => errors.length > 0);
    const earlier = errorsOf(suspects.map(({ before }) => before));
    for (const [at, { before, after, errors }] of suspects.entries()) {
      if (errors.length > earlier[at].length)
        this.#faults.push(`${errors.join("\n")}\n\n${before}\n→\n${after}`);
    }
  }
}
