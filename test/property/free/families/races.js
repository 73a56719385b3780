// An `await` between the check and the insert. The bug strikes when two calls for one key overlap.
import fc from "fast-check";
import { any, code, rarely, weighted } from "../grammar.js";

const load = rarely(
  "await load(key)",
  "[await load(key)]",
  "await load(key, cache.size)",
  "(await load(key)) ?? 0",
);
const extra = rarely(
  "",
  'console.log("step", key);',
  "console.log(cache.size);",
  "cache.clear();",
  'await load("other");',
);

const body = weighted(
  [3, code`if (!cache.has(key)) {\n${extra}\ncache.set(key, ${load});\n${extra}\n}\nreturn cache.get(key);`],
  [
    3,
    code`if (cache.has(key)) {\nreturn cache.get(key);\n}\nconst value = ${load};\n${extra}\ncache.set(key, value);\nreturn value;`,
  ],
  [
    2,
    code`let value = cache.get(key);\nif (${any("!value", "value === undefined")}) {\nvalue = ${load};\ncache.set(key, value);\n${extra}\n}\nreturn value;`,
  ],
  [
    2,
    code`if (!cache.has(key)) {\nconst value = ${load};\n${rarely("cache.set(key, value);", "if (value) {\ncache.set(key, value);\n}")}\n}\n${any("return cache.get(key);", "cache.get(key)?.push(key);\nreturn cache.get(key);")}`,
  ],
);

const attempt = rarely(body, code`try {\n${body}\n} catch {\nreturn cache.size;\n}`);

const others = weighted(
  [4, ""],
  [1, "export function peek(key‹: string›) {\nreturn [cache.get(key), cache.size];\n}"],
  [1, "export function forget(key‹: string›) {\ncache.delete(key);\n}"],
);

export const races = {
  // No default form mends a race, so the fixes that `--unsafe` applies are held to the oracles of a repair.
  needsUnsafe: true,
  sources: code`const cache = new Map‹<string, any>›();
    export async function get(key‹: string›, load‹: (key: string, size?: number) => Promise<any>›) {\n${attempt}\n}\n${others}`,
  /** Rounds of calls. The calls of a round start together, and the first load of "flaky" fails. */
  inputs: fc.record({
    values: fc.array(fc.array(any("a", "b", "empty", "flaky"), { minLength: 1, maxLength: 2 }), {
      minLength: 1,
      maxLength: 3,
    }),
    forgets: any("never", "during", "after"),
  }),
  async drive({ get, peek, forget }, { values, forgets }, { log, probe }) {
    let failures = 0;
    // Each load ends in a turn of the event loop of its own, so extra microtasks change no order.
    async function load(key, size) {
      log("load", key, size);
      await new Promise(setImmediate);
      if (key === "flaky" && failures++ === 0) throw new SyntaxError("odd");
      return key === "empty" ? undefined : [key];
    }
    for (const keys of values) {
      probe.strikeIf(new Set(keys).size < keys.length);
      const calls = Promise.all(keys.map((key) => get(key, load).catch((error) => error.name)));
      if (forgets === "during") forget?.(keys[0]);
      log(peek?.(keys[0]));
      log(await calls, peek?.(keys[0]));
      if (forgets === "after") forget?.(keys[0]);
    }
  },
};
