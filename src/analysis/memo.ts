/** Remembers a function's answers for as long as its argument lives. */
export function memo<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const answers = new WeakMap<K, V>();
  return (key) => {
    if (answers.has(key)) return answers.get(key) as V;
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/** The same for a question that may lead back to itself, which then gets `onCycle`. */
export function memoRecursive<K extends object, V>(onCycle: V, compute: (key: K) => V): (key: K) => V {
  const answers = new WeakMap<K, V>();
  return (key) => {
    if (answers.has(key)) return answers.get(key) as V;
    answers.set(key, onCycle);
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/** The same for a question about a name within something. */
export function memoByName<K extends object, V>(
  compute: (key: K, name: string) => V,
): (key: K, name: string) => V {
  const tableOf = memo<K, Map<string, V>>(() => new Map());
  return (key, name) => {
    const table = tableOf(key);
    if (table.has(name)) return table.get(name) as V;
    const answer = compute(key, name);
    table.set(name, answer);
    return answer;
  };
}

let lastId = 0;

/** A number that stands for an object in a string key. */
export const idOf = memo<object, number>(() => ++lastId);
