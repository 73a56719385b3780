// Watches the original program run, and says whether its bug struck. In doubt it says yes, since that only
// asks less of a repair.

const ARRAY_CHANGES = ["splice", "shift", "unshift", "pop", "push", "reverse"];

export class Probe {
  #struck = false;
  #array = [];
  /** One token for each element of the array, moved as it moves, since equal values cannot be told apart. */
  #slots = [];
  #cursor = -1;
  #visited = new Set();
  #passedOver = new Set();
  #saved = [];
  #unmet = [];
  #met = new Set();
  #hasMissed = () => false;

  get struck() {
    return this.#struck || this.#passedOver.size > 0 || this.#hasMissed();
  }

  strikeIf(condition) {
    if (condition) this.#struck = true;
  }

  /** Passes on the result of a search. */
  found(index) {
    this.strikeIf(index === -1);
    return index;
  }

  /** Follows the elements of `array`, for `visit`, `save` and `use`. */
  follow(array) {
    this.#array = array;
    if (Object.isFrozen(array)) return;
    for (const name of ARRAY_CHANGES) {
      Object.defineProperty(array, name, { value: (...args) => this.#change(name, args) });
    }
  }

  /** A turn of the loop starts at `index`; by default, at the next one. */
  visit(index = this.#cursor + 1) {
    const slot = this.#slotAt(index);
    this.strikeIf(slot === undefined || this.#visited.has(slot));
    this.#cursor = index;
    this.#visited.add(slot);
    this.#passedOver.delete(slot);
  }

  /** `index` is kept for later, and means the element that is there now. */
  save(index) {
    this.#saved.push({ index, slot: this.#slotAt(index) });
    return index;
  }

  use(index) {
    const slot = this.#slotAt(index);
    this.strikeIf(this.#saved.some((saved) => saved.index === index && saved.slot !== slot));
    return index;
  }

  /** For collections that are not followed by position: a walk should `meet` each of `members()` once. */
  expect(members) {
    this.#struck = this.struck;
    const atStart = [...members()];
    this.#unmet = [...atStart];
    this.#met = new Set();
    this.#hasMissed = () => {
      const now = [...members()];
      const hasChanged = now.length !== atStart.length || now.some((member, at) => member !== atStart[at]);
      const hasLostOne = [...this.#met].some((member) => !now.includes(member));
      return (
        (hasChanged && this.#unmet.length > 0) || (hasLostOne && now.some((member) => !this.#met.has(member)))
      );
    };
  }

  meet(member) {
    const at = this.#unmet.indexOf(member);
    if (at === -1) this.strikeIf(member === undefined || this.#met.has(member));
    else this.#unmet.splice(at, 1);
    this.#met.add(member);
  }

  #slotAt(index) {
    // A write to `length`, or past the end, calls no method.
    while (this.#slots.length < this.#array.length) this.#slots.push({});
    this.#slots.length = this.#array.length;
    return this.#slots[index];
  }

  #change(name, args) {
    const current = this.#slotAt(this.#cursor);
    const ahead = this.#slots.slice(this.#cursor + 1);
    const places = name === "splice" ? 2 : 0;
    this.#slots[name](...args.map((arg, at) => (at < places ? arg : {})));
    for (const slot of this.#slots.slice(0, this.#cursor + 1)) {
      if (ahead.includes(slot) && !this.#visited.has(slot)) this.#passedOver.add(slot);
    }
    // What is appended after a removal may land where the loop has been.
    if (name === "push" && this.#slots.length - args.length <= this.#cursor) this.#struck = true;
    // An insert that pushes the current element on sets it in the loop's way again.
    this.strikeIf(current && this.#slots.indexOf(current) > this.#cursor);
    return Array.prototype[name].apply(this.#array, args);
  }
}
