/** Its constructor hands back its argument, so a subclass adds its private fields to any object. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class
class Carrier {
  constructor(carrier: object) {
    return carrier;
  }
}

/** Answers live on the object that they are about: WeakMaps over syntax trees keep the collector busy. */
class Answers extends Carrier {
  readonly #answers = new Map<unknown, unknown>();

  static about(key: object): Map<unknown, unknown> {
    return (#answers in key ? key : new Answers(key)).#answers;
  }
}

/** Remembers a function's answers for as long as its argument lives. */
export function memo<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  return function question(key) {
    const answers = Answers.about(key);
    const known = answers.get(question);
    if (known !== undefined || answers.has(question)) return known as V;
    const answer = compute(key);
    answers.set(question, answer);
    return answer;
  };
}

/** The same for a question that may lead back to itself, which then gets `onCycle`. */
export function memoRecursive<K extends object, V>(onCycle: V, compute: (key: K) => V): (key: K) => V {
  return function question(key) {
    const answers = Answers.about(key);
    if (answers.has(question)) return answers.get(question) as V;
    answers.set(question, onCycle);
    const answer = compute(key);
    answers.set(question, answer);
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
