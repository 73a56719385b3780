/** Its constructor hands back its argument, so a subclass adds its private fields to any object. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class
class Carrier {
  constructor(carrier: object) {
    return carrier;
  }
}

interface Note {
  readonly topic: unknown;
  value: unknown;
  next: Note | undefined;
}

/**
 * Notes live on the object that they are about. In a WeakMap, a value that leads back to its key outlives
 * every quick collection, and so would each syntax tree.
 */
class Notes extends Carrier {
  #first: Note | undefined;

  /** A file has dozens of notes, so the one that is asked for moves to the front. */
  static find(key: object, topic: unknown): Note | undefined {
    if (!(#first in key)) return undefined;
    const first = key.#first;
    if (!first || first.topic === topic) return first;
    let before = first;
    while (before.next && before.next.topic !== topic) before = before.next;
    const note = before.next;
    if (!note) return undefined;
    before.next = note.next;
    note.next = first;
    return (key.#first = note);
  }

  static add(key: object, topic: unknown, value: unknown): Note {
    const notes = #first in key ? key : new Notes(key);
    return (notes.#first = { topic, value, next: notes.#first });
  }
}

/** Stands in for a WeakMap. Its values last as long as their keys, so make one for the whole run. */
export class Attachment<K extends object, V> {
  get(key: K): V | undefined {
    return Notes.find(key, this)?.value as V | undefined;
  }

  set(key: K, value: V): void {
    (Notes.find(key, this) ?? Notes.add(key, this, value)).value = value;
  }
}

/** Remembers a function's answers for as long as its argument lives. */
export function memo<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  return function question(key) {
    return (Notes.find(key, question) ?? Notes.add(key, question, compute(key))).value as V;
  };
}

/** The same for a question that may lead back to itself, which then gets `onCycle`. */
export function memoRecursive<K extends object, V>(onCycle: V, compute: (key: K) => V): (key: K) => V {
  return function question(key) {
    const known = Notes.find(key, question);
    if (known) return known.value as V;
    const note = Notes.add(key, question, onCycle);
    return (note.value = compute(key));
  };
}

/** A question that is not remembered, since it has further arguments, and that gets `onCycle` if it leads back to itself. */
export function withoutCycles<K extends object, A extends unknown[], V>(
  onCycle: V,
  compute: (key: K, ...rest: A) => V,
): (key: K, ...rest: A) => V {
  // Few are open at once, and a Set would be rehashed again and again.
  const open: K[] = [];
  return (key, ...rest) => {
    if (open.includes(key)) return onCycle;
    open.push(key);
    try {
      return compute(key, ...rest);
    } finally {
      open.pop();
    }
  };
}

const tablesOf = memo<object, Map<string, unknown>>(() => new Map());

/** Remembers an answer on `owner`, under a key that spells out all else that it depends on. */
export function remembered<V>(owner: object, key: string, compute: () => V): V {
  const table = tablesOf(owner);
  if (!table.has(key)) table.set(key, compute());
  return table.get(key) as V;
}

/** The same as `memo` for a question about a name within something. */
export function memoByName<K extends object, V>(
  compute: (key: K, name: string) => V,
): (key: K, name: string) => V {
  const tableOf = memo<K, Map<string, V>>(() => new Map());
  return (key, name) => {
    const table = tableOf(key);
    let value = table.get(name);
    if (value === undefined && !table.has(name)) table.set(name, (value = compute(key, name)));
    return value as V;
  };
}

let lastId = 0;

/** A number that stands for an object in a string key. */
export const idOf = memo<object, number>(() => ++lastId);
