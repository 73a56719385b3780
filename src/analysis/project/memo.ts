// Remembers answers and, for the cache, what each of them rests on.

/** An answer, and the others that were used to work it out. Those that rest on nothing are left out. */
export interface Answer<V = unknown> {
  value: V;
  restsOn: Answer[] | undefined;
}

/** The answers used so far by the questions that are open; none unless `traced` is running. */
let trail: Answer[] | undefined;
let outermost: Answer | undefined;

/** Stands for what an answer will rest on, until it is complete. */
const UNSETTLED: Answer[] = [];

export const isTracing = (): boolean => !!trail;

/** The same, but also during `untraced` work. */
export const isWithinTrace = (): boolean => !!outermost;

export function restOn(answer: Answer): void {
  if (trail && trail[trail.length - 1] !== answer) trail.push(answer);
}

function recall<V>(answer: Answer<V>): V {
  if (trail && answer.restsOn) restOn(answer);
  return answer.value;
}

/** Most answers only hand on what another rests on, and can share its list. */
function compacted(used: Answer[]): Answer[] {
  const shared = used[0]?.restsOn;
  if (shared && shared !== UNSETTLED && used.every((other) => "topic" in other && other.restsOn === shared))
    return shared;
  return used.length > 2 ? [...new Set(used)] : used;
}

export function settle<K, N, V>(answer: Answer<V>, compute: (key: K, name: N) => V, key: K, name: N): V {
  if (!trail) return (answer.value = compute(key, name));
  const start = trail.length;
  // What the question uses must show after `start`, even if it is the last thing that was used before.
  trail.push(answer);
  answer.restsOn = UNSETTLED;
  answer.value = compute(key, name);
  answer.restsOn = trail.length > start + 1 ? compacted(trail.splice(start + 1)) : undefined;
  if (!answer.restsOn) trail.pop();
  return answer.value;
}

/** Runs some analysis, and notes what it rests on. All the work on a codebase is traced, or none. */
export function traced<V>(work: () => V): Answer<V> {
  const whole = (outermost = { value: undefined as V, restsOn: undefined });
  trail = [];
  try {
    settle(whole, work, undefined, undefined);
    return whole;
  } finally {
    trail = outermost = undefined;
  }
}

/** For work whose users say for themselves what they rest on. */
export function untraced<V>(work: () => V): V {
  const outer = trail;
  trail = undefined;
  try {
    return work();
  } finally {
    trail = outer;
  }
}

interface Note extends Answer {
  readonly topic: unknown;
  next: Note | undefined;
}

/** Its constructor hands back its argument, so a subclass adds its private fields to any object. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class
class Carrier {
  constructor(carrier: object) {
    return carrier;
  }
}

/** Every node has this field, which only the emitter uses. A new one would double the shapes that V8 must tell apart. */
interface WithSpareField {
  emitNode?: Notebook;
}

/** Most objects have a note or two, in a chain. A file has dozens. */
type Notebook = Note | Map<unknown, Note>;
const LONGEST_CHAIN = 8;

function withNote(notebook: Notebook | undefined, note: Note): Notebook {
  if (notebook instanceof Map) return notebook.set(note.topic, note);
  note.next = notebook;
  let length = 0;
  for (let older = notebook; older; older = older.next) length++;
  if (length < LONGEST_CHAIN) return note;
  const table = new Map<unknown, Note>();
  for (let each: Note | undefined = note; each; each = each.next)
    if (!table.has(each.topic)) table.set(each.topic, each);
  return table;
}

/**
 * Notes live on the object that they are about. In a WeakMap, a value that leads back to its key outlives
 * every quick collection, and so would each syntax tree.
 */
class Notes extends Carrier {
  #notebook: Notebook | undefined;

  static find(key: WithSpareField, topic: unknown): Note | undefined {
    const notebook = key.emitNode ?? (#notebook in key ? key.#notebook : undefined);
    if (notebook instanceof Map) return notebook.get(topic);
    let note = notebook;
    while (note && note.topic !== topic) note = note.next;
    return note;
  }

  static add(key: WithSpareField, note: Note): Note {
    if ("emitNode" in key) key.emitNode = withNote(key.emitNode, note);
    else {
      const notes = #notebook in key ? key : new Notes(key);
      notes.#notebook = withNote(notes.#notebook, note);
    }
    return note;
  }
}

const noteOn = (topic: unknown, value?: unknown): Note => ({
  topic,
  value,
  restsOn: undefined,
  next: undefined,
});

/** Stands in for a WeakMap. Its values last as long as their keys, so make one for the whole run. */
export class Attachment<K extends object, V> {
  get(key: K): V | undefined {
    return Notes.find(key, this)?.value as V | undefined;
  }

  set(key: K, value: V): void {
    (Notes.find(key, this) ?? Notes.add(key, noteOn(this))).value = value;
  }
}

/** Remembers a function's answers for as long as its argument lives. */
export function memo<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  return function question(key) {
    const known = Notes.find(key, question);
    if (known) return recall(known) as V;
    const note = noteOn(question);
    settle(note, compute, key, undefined);
    return Notes.add(key, note).value as V;
  };
}

/** The same for a question that may lead back to itself, which then gets `onCycle`. */
export function memoRecursive<K extends object, V>(onCycle: V, compute: (key: K) => V): (key: K) => V {
  return function question(key) {
    const known = Notes.find(key, question);
    return (
      known ? recall(known) : settle(Notes.add(key, noteOn(question, onCycle)), compute, key, undefined)
    ) as V;
  };
}

/** The same for a question without arguments. */
export function lazy<V>(compute: () => V, onCycle?: V): () => V {
  let note: Note | undefined;
  return () => (note ? recall(note) : settle((note = noteOn(compute, onCycle)), compute, 0, 0)) as V;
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

function answerIn<K, V>(
  table: Map<string, Answer>,
  compute: (key: K, name: string) => V,
  key: K,
  name: string,
): V {
  const known = table.get(name);
  if (known) return recall(known) as V;
  const note = noteOn(name);
  settle(note, compute, key, name);
  table.set(name, note);
  return note.value as V;
}

const newTable = (): Map<string, Answer> => new Map();
const tableOf = memo<object, Map<string, Answer>>(newTable);

/** Remembers an answer on `owner`, under a key that spells out all else that it depends on. */
export const remembered = <V>(owner: object, key: string, compute: () => V): V =>
  answerIn(tableOf(owner), compute, owner, key);

/** The same as `memo` for a question about a name within something. */
export function memoByName<K extends object, V>(
  compute: (key: K, name: string) => V,
): (key: K, name: string) => V {
  const own = memo<K, Map<string, Answer>>(newTable);
  return (key, name) => answerIn(own(key), compute, key, name);
}

/** The same for a question about a name alone. */
export function lazyByName<V>(compute: (name: string) => V): (name: string) => V {
  const table = newTable();
  return (name) => answerIn(table, compute, name, name);
}

/** The same for a table that its users fill. Whoever takes it rests on all that each of them has used. */
export function storeOn<V>(owner: object, key: string, create: () => V): V {
  const store = remembered(owner, key, (): Answer<V> => ({ value: create(), restsOn: [] }));
  if (outermost && store.restsOn?.at(-1) !== outermost) store.restsOn?.push(outermost);
  return recall(store);
}

let lastId = 0;

/** A number that stands for an object in a string key. */
export const idOf = memo<object, number>(() => ++lastId);
